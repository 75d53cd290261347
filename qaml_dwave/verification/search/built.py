"""A problem's Hamiltonian on its own, to export, embed, tune or diagonalise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import dimod

from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.logic.columns import BoolArray


@dataclass(frozen=True, eq=False)
class Built:
    """A BQM, and each variable's role: "input", "output", "ancilla", or "weight" in training.

    A testing BQM also has its `hamiltonian`, which gives it at other penalties, and `useful`, which
    says of each row of a sample set's record whether its input is one on which the sides differ.
    """

    bqm: dimod.BinaryQuadraticModel
    roles: Mapping[str, str]
    hamiltonian: Hamiltonian | None = None
    useful: Callable[[dimod.SampleSet], BoolArray] | None = None
    notices: tuple[str, ...] = ()
