"""The testing Hamiltonian of a vote of rules over the columns of a table.

A column is cut into cells, on each of which every condition is constant, and is encoded as a
domain wall: bit ``i`` says "in cell ``i + 1`` or a later one". A condition is then linear in the
bits, so a rule of two conditions is quadratic as it stands. Longer rules get ancillas that take
their right values in the minimum, and so need no penalty.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import dimod
import numpy as np
from numpy.typing import NDArray

from qaml_dwave.hamiltonians.penalties import add_product
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.hamiltonians.testing import SAFETY_MARGIN, Hamiltonian
from qaml_dwave.logic.columns import BoolArray

CellTest = tuple[int, BoolArray]
"""A column, and whether each of its cells passes."""

_Form = list[tuple[str | None, float]]
"""A sum of multiples of variables, where None stands for 1."""

_ONE: _Form = [(None, 1.0)]


@dataclass(frozen=True, eq=False)
class Term:
    """Adds `weight` where all its tests pass or, if `exclusive`, where one of its two does."""

    weight: float
    tests: tuple[CellTest, ...]
    exclusive: bool = False


def ensemble_hamiltonian(cell_counts: Sequence[int], terms: Iterable[Term]) -> Hamiltonian:
    """On legal bits, the Hamiltonian's minimum over the ancillas is the sum of `terms`."""
    walls = [_wall(column, count) for column, count in enumerate(cell_counts)]
    objective, constraints = (dimod.BinaryQuadraticModel("BINARY") for _ in range(2))
    ancillas: list[str] = []
    for number, term in enumerate(terms):
        forms = [_linear_form(walls[column], passes) for column, passes in term.tests]
        if len(forms) > 2:
            ancillas += _add_long_product(objective, term.weight, forms, f"rule {number}")
        elif term.exclusive:
            _add(objective, term.weight, forms[0] + forms[1])
            _add(objective, -2 * term.weight, *forms)
        else:
            _add(objective, term.weight, *forms)
    for wall in walls:
        for lower, upper in pairwise(wall):
            add_product(constraints, 1, (lower, True), (upper, False))
    inputs = tuple(bit for wall in walls for bit in wall)
    objective.add_linear_from((bit, 0.0) for bit in inputs)
    # Repairing one wall changes only the terms that read it.
    gain = max((sum(stake(objective, bit) for bit in wall) for wall in walls), default=0.0)
    return Hamiltonian(objective, constraints, inputs, (), tuple(ancillas), gain + SAFETY_MARGIN)


def stake(bqm: dimod.BinaryQuadraticModel, variable: str) -> float:
    """Return the most by which flipping one variable can change the energy."""
    return float(abs(bqm.linear[variable]) + sum(map(abs, bqm.adj[variable].values())))


def read_cells(samples: dimod.SampleSet, cell_counts: Sequence[int]) -> NDArray[np.intp]:
    """Return each read's cells, in shape (reads, columns). Counting also reads a broken wall."""
    cells = np.zeros((len(samples), len(cell_counts)), dtype=np.intp)
    for column, count in enumerate(cell_counts):
        cells[:, column] = read_bits(samples, _wall(column, count)).sum(axis=1)
    return cells


def _wall(column: int, count: int) -> list[str]:
    return [f"column {column} >= cell {cell}" for cell in range(1, count)]


def _linear_form(wall: list[str], passes: BoolArray) -> _Form:
    steps = np.diff(passes.astype(float), prepend=0)
    return [(bit, step) for bit, step in zip([None, *wall], steps.tolist(), strict=True) if step]


def _add(bqm: dimod.BinaryQuadraticModel, scale: float, a: _Form, b: _Form = _ONE) -> None:
    for left, left_times in a:
        for right, right_times in b:
            factors = (left, left is None), (right, right is None)
            add_product(bqm, scale * left_times * right_times, *factors)


def _add_long_product(
    bqm: dimod.BinaryQuadraticModel, weight: float, forms: list[_Form], name: str
) -> list[str]:
    failures = [[(None, 1.0), *((bit, -times) for bit, times in form)] for form in forms]
    if weight < 0:
        # The ancilla claims the reward, and pays it back once for each test that fails.
        claim = f"{name} holds"
        bqm.add_linear(claim, weight)
        for failure in failures:
            _add(bqm, -weight, [(claim, 1.0)], failure)
        return [claim]
    # The weight is refunded to a witness of a failed test; a second witness gains nothing more.
    witnesses = [f"{name} fails test {index}" for index in range(len(forms))]
    bqm.offset += weight
    bqm.add_quadratic_from((a, b, weight) for a, b in combinations(witnesses, 2))
    for witness, failure in zip(witnesses, failures, strict=True):
        _add(bqm, -weight, [(witness, 1.0)], failure)
    return witnesses
