"""Cells: small constraints, with quadratic penalties that are 0 if they hold, else at least 1."""

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import dimod
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

Factor = tuple[str | None, bool]
"""A variable and whether it is complemented; no variable stands for the constant 0."""

Term = tuple[int, int, float]
"""Two positions and the bias on the product of their spins. Position 0 is a spin fixed at +1."""


@dataclass(frozen=True, eq=False)
class CellType:
    """A penalty over `inputs` variables, then `outputs`, then auxiliaries up to `size` in all."""

    name: str
    inputs: int
    outputs: int
    size: int
    terms: tuple[Term, ...]

    def energy(self, bits: Sequence[int]) -> float:
        spins = [1, *(2 * bit - 1 for bit in bits)]
        return sum(bias * spins[i] * spins[j] for i, j, bias in self.terms)


class Cell(NamedTuple):
    """One penalty of a Hamiltonian. `label` says what it computes, by a signal's name if it can.

    >>> cell = Cell(AND, (("a", False), ("b", True), ("z", False)), "z")
    >>> cell.type.name, cell.variables
    ('and', ('a', 'b', 'z'))
    """

    type: CellType
    factors: tuple[Factor, ...]
    label: str

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables that the penalty couples: inputs, then outputs, then auxiliaries."""
        return tuple(dict.fromkeys(name for name, _ in self.factors if name is not None))


def cell_type(
    name: str, inputs: int, outputs: int, size: int, penalty: Callable[..., dimod.BQM]
) -> CellType:
    """Define a cell by its penalty, a function of `size` binary variables."""
    model = penalty(*dimod.Binaries(range(1, size + 1))).change_vartype("SPIN", inplace=False)
    terms = [
        (0, 0, model.offset),
        *((0, i, bias) for i, bias in model.linear.items()),
        *((i, j, bias) for (i, j), bias in model.quadratic.items()),
    ]
    return CellType(name, inputs, outputs, size, tuple((i, j, float(b)) for i, j, b in terms if b))


def _zero_or_one(total: dimod.BQM) -> dimod.BQM:
    return total * (total - 1) / 2


def _and4(*bits: dimod.BQM) -> dimod.BQM:
    *inputs, z, many = bits
    false = 4 - sum(inputs)
    return _zero_or_one(false + z - 1 - 2 * many) + z * false


def _multiplexer(*bits: dimod.BQM) -> dimod.BQM:
    """``z = a if s else b``, with ``w = s and not a``. No such penalty has a lower mean."""
    s, a, b, z, w = bits
    return s * (2 - a + b - 2 * z) + (b - z) ** 2 + 2 * w * (1 - 2 * s + a - b + 2 * z)


AND = cell_type("and", 2, 1, 3, lambda a, b, z: a * b - 2 * (a + b) * z + 3 * z)
AND4 = cell_type("and4", 4, 1, 6, _and4)
MAJORITY = cell_type("majority", 3, 1, 4, lambda a, b, c, z: _zero_or_one(a + b + c - 2 * z))
MULTIPLEXER = cell_type("multiplexer", 3, 1, 5, _multiplexer)
# An XOR is an adder whose carry nothing else reads.
HALF_ADDER = cell_type("half adder", 2, 2, 4, lambda a, b, s, k: (a + b - s - 2 * k) ** 2)
FULL_ADDER = cell_type("full adder", 3, 2, 5, lambda a, b, c, s, k: (a + b + c - s - 2 * k) ** 2)

HOLDS = cell_type("holds", 1, 0, 1, lambda a: 1 - a)
NOT_BOTH = cell_type("not both", 2, 0, 2, lambda a, b: a * b)
EQUAL = cell_type("equal", 2, 0, 2, lambda a, b: (a - b) ** 2)
SELECTED = cell_type("selected", 3, 0, 3, lambda s, a, b: s * (1 - a) + (1 - s) * (1 - b))


@functools.cache
def one_hot(size: int) -> CellType:
    terms = [(0, 0, (size / 2 - 1) ** 2 + size / 4)]
    terms += [(0, i, size / 2 - 1) for i in range(1, size + 1)]
    terms += [(i, j, 0.5) for j in range(1, size + 1) for i in range(1, j)]
    return CellType("one-hot", size, 0, size, tuple(terms))


def spin_terms(cells: Iterable[Cell], positions: dict[str, int]) -> Iterator[tuple[int, *Term]]:
    """Yield each term after its cell's number. New variables join `positions`, counting from 1."""
    for number, cell in enumerate(cells):
        places, signs = [0], [1]
        for name, complemented in cell.factors:
            places.append(0 if name is None else positions.setdefault(name, len(positions) + 1))
            signs.append(-1 if complemented == (name is not None) else 1)
        for i, j, bias in cell.type.terms:
            u, v = places[i], places[j]
            low, high = (0, 0) if u == v else (u, v) if u < v else (v, u)
            yield number, low, high, bias * signs[i] * signs[j]


def total_penalty(cells: Iterable[Cell]) -> dimod.BinaryQuadraticModel:
    """Return the sum of these cells' penalties, over binary variables."""
    positions: dict[str, int] = {}
    terms = np.array(list(spin_terms(cells, positions))).reshape(-1, 4)
    low, high = terms[:, 1:3].astype(np.intp).T
    return ising(low, high, terms[:, 3], len(positions), [*positions]).change_vartype("BINARY")


def ising(
    low: Indices, high: Indices, biases: Floats, size: int, labels: Sequence[Hashable] | None
) -> dimod.BinaryQuadraticModel:
    """Return the sum of terms on `size` spins, of which each `low` is at most its `high`."""
    coupled = low > 0
    fields = np.bincount(high[~coupled], biases[~coupled], size + 1).astype(float)
    couplings = low[coupled] - 1, high[coupled] - 1, biases[coupled]
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        fields[1:], couplings, fields[0], "SPIN", variable_order=labels
    )
