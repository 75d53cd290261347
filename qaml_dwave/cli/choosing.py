"""The Hamiltonian that a command's flags choose."""

from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.embedding.defaults import DEFAULT_WINDOW

if TYPE_CHECKING:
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
