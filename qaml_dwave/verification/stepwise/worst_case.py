"""The learned Hamiltonian of a numeric difference, on its own."""

from dataclasses import dataclass, field

import dimod
import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed
from qaml_dwave.hamiltonians.error_model import error_hamiltonian
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.results.worst_case import WorstCase
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.stepwise.confirmer import Confirmer
from qaml_dwave.verification.stepwise.hamiltonians import ProblemHamiltonian
from qaml_dwave.verification.worst_case.answer import worst_case_of
from qaml_dwave.verification.worst_case.loop import ErrorSearch
from qaml_dwave.verification.worst_case.spins import InputSpins


@dataclass(frozen=True, eq=False, repr=False)
class WorstCaseHamiltonian(ProblemHamiltonian):
    """A learned Hamiltonian whose lowest states are the inputs with the largest predicted error.

    Attributes:
        bqm: A `dimod.BinaryQuadraticModel` of spins. Its energy is minus the predicted error.
        roles: "input" for every variable, since it has no ancilla.
        worst_case: The largest error among the runs that it was learned from.
        notices: What a reader should know about it.

    >>> import qaml_dwave as qaml
    >>> inputs = {"a": (0, 7), "b": (0, 7)}
    >>> sides = qaml.load_problem(lambda a, b: a + b, lambda a, b: a | b, inputs=inputs)
    >>> learned = qaml.worst_case_hamiltonian(sides)
    >>> list(learned.bqm.variables)[:3], learned.worst_case.error
    (['a bit 0', 'a bit 1', 'a bit 2'], 7)
    """

    worst_case: WorstCase
    _spins: InputSpins = field(repr=False)
    _worst_input: tuple[int, ...] = field(repr=False)
    _confirmer: Confirmer = field(repr=False)

    def confirm(self, samples: dimod.SampleSet, *, budget: int | None = None) -> list[Finding]:
        """Run the reads' inputs on the real sides, and return those that pass the tolerance.

        Args:
            samples: Reads of `bqm`, binary or spin, from any sampler.
            budget: The most new inputs to run, lowest energy first. By default all are run.

        Returns:
            The distinct bugs. Without a tolerance, any difference is one.

        >>> import dimod, qaml_dwave as qaml
        >>> inputs = {"a": (0, 7), "b": (0, 7)}
        >>> sides = qaml.load_problem(lambda a, b: a + b, lambda a, b: a | b, inputs=inputs)
        >>> learned = qaml.worst_case_hamiltonian(sides)
        >>> learned.confirm(dimod.ExactSolver().sample(learned.bqm).truncate(1))
        [<Finding a=7, b=7: result is 7, not 14>]
        """
        known = samples.variables if isinstance(samples, dimod.SampleSet) else ()
        if absent := [name for name in self._spins.names if name not in known]:
            raise InputError(
                f"The samples lack the variables {listed(map(repr, absent), 4)}. Give a SampleSet "
                "of this Hamiltonian's bqm; unembed any that came straight from a chip."
            )
        bits = read_bits(samples, self._spins.names)[np.argsort(samples.record.energy)]
        return self._confirmer.findings(self._spins.decode(bits, self._worst_input), budget)


def learned_hamiltonian(session: Session, search: ErrorSearch) -> WorstCaseHamiltonian:
    """Return the Hamiltonian of the output that differs most, in the direction that it does."""
    worst = worst_case_of(session, search, is_exhaustive=False)
    if worst is None or not worst.error:
        raise InputError(
            f"{session.problem.name}: no run showed a numeric difference, so there is none to "
            "learn. `verify` searches harder."
        )
    model, key = search.model_of(worst.output), list(session.executor.runs)[worst.execution - 1]
    spins, scale = model.spins, (model.unit or 1.0) * (1 if worst.is_above else -1)
    reference = spins.encode(session.executor.codes([key]))[0]
    bqm = error_hamiltonian(scale * model.posterior.mean, spins.names, spins.walls, reference)
    if model.unit is None:
        session.notices.append("The errors range widely, so the energy follows their logarithm.")
    return WorstCaseHamiltonian(
        session.problem.name,
        f"the worst-case Hamiltonian of {worst.output}",
        bqm,
        dict.fromkeys(spins.names, "input"),
        tuple(session.notices),
        worst,
        spins,
        key,
        Confirmer(session, None),
    )
