from itertools import product

import dimod
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from qaml_dwave.hamiltonians.ensemble import Term, ensemble_hamiltonian, read_cells

CELL_COUNTS = (4, 3, 2, 1)


@st.composite
def cell_tests(draw):
    column = draw(st.integers(0, len(CELL_COUNTS) - 1))
    return column, np.array([draw(st.booleans()) for _ in range(CELL_COUNTS[column])])


@st.composite
def terms(draw):
    tests = tuple(draw(st.lists(cell_tests(), min_size=1, max_size=4)))
    return Term(draw(st.integers(-5, 5)), tests, len(tests) == 2 and draw(st.booleans()))


def vote(some, cells):
    passed = [[passes[cells[column]] for column, passes in term.tests] for term in some]
    holds = [sum(p) == 1 if t.exclusive else all(p) for t, p in zip(some, passed, strict=True)]
    return sum(term.weight for term, held in zip(some, holds, strict=True) if held)


@given(st.lists(terms(), max_size=4))
def test_the_lowest_energy_of_each_input_is_its_vote(some):
    hamiltonian = ensemble_hamiltonian(CELL_COUNTS, some)
    assume(len(hamiltonian.variables) <= 14)
    states = dimod.ExactSolver().sample(hamiltonian.bqm())
    energies, legal = states.record.energy, ~hamiltonian.broken(states)
    read = read_cells(states, CELL_COUNTS)
    for cells in product(*map(range, CELL_COUNTS)):
        assert energies[legal & (read == cells).all(axis=1)].min() == pytest.approx(
            vote(some, cells)
        )
    assert energies[~legal].min() > energies.min()


def test_rules_of_two_conditions_need_no_ancilla():
    tests = (0, np.array([True, False, True, False])), (1, np.array([False, True, False]))
    assert not ensemble_hamiltonian(CELL_COUNTS, [Term(1, tests), Term(2, tests, True)]).ancillas
