"""The Hamiltonians along an anneal, as sparse matrices."""

from collections.abc import Hashable
from functools import cached_property

import dimod
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.phrasing import phrased

MOST_QUBITS = 18
_SAME_ENERGY = 1e-9

Floats = NDArray[np.float64]


class AnnealPath:
    """The Hamiltonian at each point of an anneal.

    ``H(s) = (1 - s) (I - sum X) + s H_F / scale``, with s from 0 to 1 as D-Wave has it.

    H_F is the model's energy. With `rescale`, `scale` is its largest Ising coefficient, much as a
    QPU rescales it; otherwise it is 1. Variables in no term are `idle`, and left out: they would
    only repeat every level. Bit ``i`` of a state's number is the value of ``variables[i]``.

    Args:
        bqm: H_F.
        rescale: Whether to divide it by its largest Ising coefficient.

    >>> AnnealPath(dimod.BinaryQuadraticModel.from_ising({"a": 1, "b": 0}, {})).idle
    ('b',)
    """

    def __init__(self, bqm: dimod.BinaryQuadraticModel, *, rescale: bool = True) -> None:
        spins = bqm.change_vartype("SPIN", inplace=False)
        sizes = np.abs([*spins.linear.values(), *spins.quadratic.values()])
        if not np.isfinite([*sizes, spins.offset]).all():
            raise InputError("The Hamiltonian has a coefficient that is NaN or infinite.")
        largest = float(sizes.max(initial=0))
        self.idle = _idle(spins, largest * _SAME_ENERGY)
        spins.remove_variables_from(self.idle)
        self.variables: tuple[Hashable, ...] = tuple(spins.variables)
        _check_size(len(self.variables))
        self.scale = largest if rescale else 1.0
        self.final = _energies(spins) / self.scale
        lowest = self.final.min() + _SAME_ENERGY * largest / self.scale
        self.ground = np.flatnonzero(self.final <= lowest)

    @property
    def qubits(self) -> int:
        return len(self.variables)

    @cached_property
    def flips(self) -> sparse.csr_array:
        """``sum X``: a 1 between every two states that differ in one bit."""
        states = np.arange(len(self.final), dtype=np.int32)
        neighbours = (states[:, None] ^ (1 << np.arange(self.qubits, dtype=np.int32))).ravel()
        starts = np.arange(len(states) + 1, dtype=np.int32) * self.qubits
        return sparse.csr_array((np.ones(len(neighbours)), neighbours, starts))

    def diagonal(self, s: float) -> Floats:
        return (1 - s) + s * self.final

    def apply(self, s: float, states: Floats) -> Floats:
        """Return ``H(s) @ states`` for real states of shape (2**qubits, count)."""
        result: Floats = self.flips @ states
        result *= s - 1
        result += self.diagonal(s)[:, None] * states
        return result


def _idle(spins: dimod.BinaryQuadraticModel, negligible: float) -> tuple[Hashable, ...]:
    coupled = {
        variable
        for pair, bias in spins.quadratic.items()
        if abs(bias) > negligible
        for variable in pair
    }
    return tuple(
        variable
        for variable, bias in spins.linear.items()
        if variable not in coupled and abs(bias) <= negligible
    )


def _check_size(qubits: int) -> None:
    if not qubits:
        raise InputError(
            "Every state of this Hamiltonian has the same energy, so it has no gap. A testing "
            "Hamiltonian is flat when its two classifiers cancel."
        )
    if qubits > MOST_QUBITS:
        raise TooLargeError(
            f"This Hamiltonian has {qubits:,} qubits, and a spectrum can be computed for up to "
            f"{MOST_QUBITS}: each qubit doubles the time and the memory. Try a pinned "
            + phrased(
                "or a training Hamiltonian.",
                "Hamiltonian (--pinned), a training window (--phase training), or the bundled "
                "example interlock.",
            )
        )


def _energies(spins: dimod.BinaryQuadraticModel) -> Floats:
    states = np.arange(2**spins.num_variables)
    values = np.empty((len(states), spins.num_variables), dtype=np.int8)
    for bit in range(spins.num_variables):
        values[:, bit] = 2 * (states >> bit & 1) - 1
    return np.asarray(spins.energies((values, list(spins.variables))), dtype=float)
