"""The Hamiltonian that a command's flags choose."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.embedding.defaults import DEFAULT_WINDOW

if TYPE_CHECKING:
    import dimod

    from qaml_dwave.cli.options import ProblemArguments
    from qaml_dwave.programs.problem import Problem
    from qaml_dwave.verification.stepwise.hamiltonians import ProblemHamiltonian


def chosen_hamiltonian(
    problem: "Problem",
    phase: str,
    *,
    side: str = "impl",
    window: int = DEFAULT_WINDOW,
    ancilla_penalty: float | None = None,
    pinned: bool = False,
    form: str = "gates",
    worst_case: bool = False,
    **training: Any,
) -> "ProblemHamiltonian":
    """Return the training or the testing Hamiltonian. The classifiers are trained locally."""
    from qaml_dwave.api.hamiltonians import train, training_hamiltonian

    if worst_case:
        from qaml_dwave.api.worst_case import worst_case_hamiltonian

        if phase == "training" or pinned or ancilla_penalty or training["method"] == "paper":
            raise click.UsageError(
                "--worst-case names a Hamiltonian of its own, which has no ancilla. Leave out "
                "--phase, --method, --pinned and --ancilla-penalty."
            )
        return worst_case_hamiltonian(problem, seed=training["seed"], progress=training["progress"])
    if phase == "training":
        return training_hamiltonian(problem, side, window=window, **training)
    return train(problem, **training).testing_hamiltonian(ancilla_penalty, pinned=pinned, form=form)


def lone_circuit(
    problem: "ProblemArguments", phase: str, form: str, pinned: bool, worst_case: bool, **_: Any
) -> "tuple[dimod.BinaryQuadraticModel, str, list[str]] | None":
    """Return the penalties of one netlist, with its name and notices, or None if it is not one."""
    from qaml_dwave.hamiltonians.cells import total_penalty
    from qaml_dwave.hamiltonians.compiler import FORMS
    from qaml_dwave.programs.circuits.formats import SUFFIXES, read_netlist, split_top

    file, top = split_top(problem.sources[0])
    path = Path(file)
    kind = SUFFIXES.get(path.suffix.lower())
    if kind is None:
        return None
    if kind == "pla" or phase == "training" or pinned or worst_case or problem.frames:
        raise click.UsageError(
            f"{file}: a PLA, --phase training, --pinned, --worst-case and --frames each need two "
            "sides. Give SPEC IMPL."
        )
    genlib = Path(problem.genlib) if problem.genlib else None
    circuit = read_netlist(path, kind, top or problem.top, genlib)
    penalties = FORMS[form](circuit.network, circuit.network.inputs)
    penalties.add_gates([*circuit.outputs.values(), *(each.next for each in circuit.registers)])
    if not penalties.cells:
        raise click.UsageError(f"{file} has no gate, so there is nothing to embed.")
    notice = "This is one circuit: its ground states are the consistent values of its nets."
    return total_penalty(penalties.cells), path.stem, [*circuit.notices, notice]
