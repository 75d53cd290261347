"""The testing Hamiltonian of a vote of rules over the columns of a table.

A column is cut into cells, on each of which every condition is constant, and is encoded as a
domain wall: bit ``i`` says "in cell ``i + 1`` or a later one". A condition is then linear in the
bits, so a rule of two conditions is quadratic as it stands. Longer rules get ancillas that take
their right values in the minimum, and so need no penalty.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations

import dimod
import numpy as np

from qaml_dwave.hamiltonians.cell_builder import add_product
from qaml_dwave.hamiltonians.cells import total_penalty
from qaml_dwave.hamiltonians.gates_form import GatePenalties
from qaml_dwave.hamiltonians.testing import SAFETY_MARGIN, Hamiltonian
from qaml_dwave.logic.conditions import Condition, Conjunction
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.network import Network

Term = tuple[float, Conjunction]
"""A weight, and the cells in which it is added."""

_Form = list[tuple[str | None, float]]
"""A sum of multiples of variables, where None stands for 1."""

_ONE: _Form = [(None, 1.0)]


def cell_encoding(cell_counts: Sequence[int]) -> Encoding:
    """Return an integer field for each column, with a bit for every cell but its first."""
    fields = [Field.integer(f"column {at}", 0, count - 1) for at, count in enumerate(cell_counts)]
    bits = (Condition(at, cell) for at, count in enumerate(cell_counts) for cell in range(1, count))
    return Encoding(fields, bits)


def ensemble_hamiltonian(encoding: Encoding, terms: Iterable[Term]) -> Hamiltonian:
    """Return the Hamiltonian whose minimum over the ancillas, on legal bits, is the sum of `terms`.

    `encoding` comes from `cell_encoding`.
    """
    walls: list[list[str]] = [[] for _ in encoding.fields]
    for bit, name in zip(encoding.bits, encoding.names, strict=True):
        walls[bit.column].append(name)
    objective = dimod.BinaryQuadraticModel(dict.fromkeys(encoding.names, 0.0), {}, 0.0, "BINARY")
    ancillas: list[str] = []
    for number, (weight, conditions) in enumerate(terms):
        forms = [_linear_form(walls[each.column], each) for each in conditions]
        if len(forms) > 2:
            ancillas += _add_long_product(objective, weight, forms, f"rule {number}")
        else:
            _add(objective, weight, *forms)
    legality = GatePenalties(Network(), encoding.names)
    legality.add_legality(encoding)
    # Repairing one wall changes only the terms that read it.
    gain = max((sum(stake(objective, bit) for bit in wall) for wall in walls), default=0.0)
    safe = gain + SAFETY_MARGIN
    return Hamiltonian(
        objective, total_penalty(legality.cells), encoding.names, (), tuple(ancillas), safe
    )


def stake(bqm: dimod.BinaryQuadraticModel, variable: str) -> float:
    """Return the most by which flipping one variable can change the energy."""
    return float(abs(bqm.linear[variable]) + sum(map(abs, bqm.adj[variable].values())))


def _linear_form(wall: list[str], condition: Condition) -> _Form:
    passes = condition.admits(np.arange(len(wall) + 1))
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
