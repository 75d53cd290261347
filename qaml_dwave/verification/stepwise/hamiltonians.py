"""A problem's Hamiltonians on their own: to sample, export, embed, tune or diagonalise."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import dimod
import numpy as np

from qaml_dwave.display import Displayed
from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed
from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.phrasing import counted
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.search.subproblem import Subproblem
from qaml_dwave.verification.settings import check_positive
from qaml_dwave.verification.stepwise.confirmer import Confirmer

# As many reads as a QPU job can have.
_MOST_REPEATS = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class ProblemHamiltonian(Displayed):
    """A Hamiltonian of the problem called `problem`, as `embed` and `tune` take it."""

    _display = "hamiltonian"

    problem: str
    title: str
    bqm: dimod.BinaryQuadraticModel
    roles: Mapping[str, str]
    notices: tuple[str, ...]

    def __repr__(self) -> str:
        size = counted(self.bqm.num_variables, "variable")
        couplings = counted(self.bqm.num_interactions, "coupling")
        return f"<{type(self).__name__} of {self.problem!r}: {size}, {couplings}>"


@dataclass(frozen=True, eq=False, repr=False)
class TrainingHamiltonian(ProblemHamiltonian):
    """The first QUBO of one side's training, whose low states are good choices of rules.

    Attributes:
        bqm: A `dimod.BinaryQuadraticModel`, with one variable for each candidate rule.
        roles: "weight" for every variable.
        notices: What a reader should know about it.

    >>> import qaml_dwave as qaml
    >>> set(qaml.training_hamiltonian("triplex").roles.values())
    {'weight'}
    """


@dataclass(frozen=True, eq=False, repr=False)
class TestingHamiltonian(ProblemHamiltonian):
    """A Hamiltonian whose lowest states are inputs on which the two classifiers differ.

    Attributes:
        bqm: A `dimod.BinaryQuadraticModel`, at `ancilla_penalty`.
        roles: Each variable's part: "input", "output" or "ancilla".
        ancilla_penalty: The cost of breaking one ancilla.
        title: Which one this is: the whole Hamiltonian, or a pinned one's target.
        notices: What a reader should know about it.

    >>> import qaml_dwave as qaml
    >>> testing = qaml.train("triplex").testing_hamiltonian()
    >>> testing
    <TestingHamiltonian of 'triplex': 26 variables, 54 couplings>
    >>> testing.roles["x1"], testing.roles["x7"], testing.roles["x1 & x3"]
    ('input', 'output', 'ancilla')
    """

    # pytest would take a class of this name for a suite of tests.
    __test__ = False

    ancilla_penalty: float
    _subproblem: Subproblem = field(repr=False)
    _confirmer: Confirmer = field(repr=False)

    @property
    def terms(self) -> Hamiltonian:
        """The `objective` and the unit `constraints` apart, each as a BQM."""
        return self._subproblem.hamiltonian

    @property
    def safe_penalty(self) -> float:
        """The ancilla penalty from which no ground state breaks an ancilla."""
        return self.terms.safe_penalty

    @property
    def form(self) -> str:
        """Which ancillas it has: "gates" for one a two-input gate, or "cells" if it is compiled."""
        return self.terms.form

    @property
    def fixed(self) -> Mapping[str, bool]:
        """The input bits that pinning fixed, which are not variables."""
        return self._subproblem.fixed or {}

    def with_penalty(self, ancilla_penalty: float | None) -> "TestingHamiltonian":
        """Return this Hamiltonian at another ancilla penalty, or with None at the safe one."""
        check_positive("ancilla_penalty", ancilla_penalty)
        penalty = ancilla_penalty or self.safe_penalty
        return replace(self, bqm=self.terms.bqm(penalty), ancilla_penalty=penalty)

    def confirm(self, samples: dimod.SampleSet, *, budget: int | None = None) -> list[Finding]:
        """Run the reads' inputs on the real sides, and return those on which they differ.

        Only a read's input bits are believed, so a broken ancilla or chain gives no false bug.
        What a read leaves open is drawn at random, and an input that breaks `assume` is repaired.
        An empty list says that these reads hold no bug, not that the programs have none.

        Args:
            samples: Reads of `bqm`, binary or spin, from any sampler.
            budget: The most new inputs to run, those on which the classifiers differ first.
                By default every distinct input is run.

        Returns:
            The distinct bugs. If a side is only a log they are suspects, each with a `score`.

        >>> import qaml_dwave as qaml
        >>> from dwave.samplers import SimulatedAnnealingSampler
        >>> testing = qaml.train("triplex").testing_hamiltonian()
        >>> samples = SimulatedAnnealingSampler().sample(testing.bqm, num_reads=500, seed=1)
        >>> len(testing.confirm(samples))
        9
        """
        self._check(samples)
        return self._confirmer.findings(self._inputs(_one_row_a_read(samples)), budget)

    def useful(self, samples: dimod.SampleSet) -> BoolArray:
        """Return, for each row of the record, whether the classifiers differ on its input.

        The paper's classifiers cannot say, so with them the programs are run.
        """
        self._check(samples)
        return self._confirmer.differ(self._inputs(samples))

    def _check(self, samples: dimod.SampleSet) -> None:
        if not isinstance(samples, dimod.SampleSet):
            raise InputError(
                f"A {type(samples).__name__} is not a SampleSet. Give what a sampler returned, or "
                "dimod.SampleSet.from_samples_bqm(reads, bqm)."
            )
        absent = [name for name in self.terms.inputs if name not in samples.variables]
        if absent and len(samples):
            raise InputError(
                f"The samples lack the input variables {listed(map(repr, absent), 4)}. Give reads "
                "of this Hamiltonian's bqm; unembed any that came straight from a chip."
            )

    def _inputs(self, samples: dimod.SampleSet) -> Codes:
        rng = np.random.default_rng(self._confirmer.seed)
        return self._confirmer.repaired(self._subproblem.decode(samples, rng), rng)


def _one_row_a_read(samples: dimod.SampleSet) -> dimod.SampleSet:
    """Undo aggregation, lowest energy first: each read draws its open inputs anew."""
    record = samples.record[np.argsort(samples.record.energy, kind="stable")]
    repeats = np.clip(record.num_occurrences, 1, _MOST_REPEATS).astype(int)
    return dimod.SampleSet(record.repeat(repeats), samples.variables, {}, samples.vartype)
