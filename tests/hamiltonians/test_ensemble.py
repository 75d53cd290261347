from itertools import product

import dimod
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from qaml_dwave.hamiltonians.ensemble import cell_encoding, ensemble_hamiltonian
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.logic.conditions import Condition, Conjunction

CELL_COUNTS = (4, 3, 2, 1)
ENCODING = cell_encoding(CELL_COUNTS)


@st.composite
def cell_tests(draw):
    column = draw(st.integers(0, len(CELL_COUNTS) - 1))
    passing = draw(st.sets(st.integers(0, CELL_COUNTS[column] - 1)))
    return Condition(column, among=tuple(sorted(passing)))


@st.composite
def terms(draw):
    tests = tuple(draw(st.lists(cell_tests(), min_size=1, max_size=4)))
    return draw(st.integers(-5, 5)), Conjunction(tests)


def vote(some, cells):
    return sum(w for w, rule in some if all(cells[each.column] in each.among for each in rule))


@given(st.lists(terms(), max_size=4))
def test_the_lowest_energy_of_each_input_is_its_vote(some):
    hamiltonian = ensemble_hamiltonian(ENCODING, some)
    assume(len(hamiltonian.variables) <= 14)
    states = dimod.ExactSolver().sample(hamiltonian.bqm())
    energies, legal = states.record.energy, ~hamiltonian.broken(states)
    bits = read_bits(states, ENCODING.names)
    read = ENCODING.decode(bits, np.ones(bits.shape[1], bool), np.random.default_rng(0))
    for cells in product(*map(range, CELL_COUNTS)):
        assert energies[legal & (read == cells).all(axis=1)].min() == pytest.approx(
            vote(some, cells)
        )
    assert energies[~legal].min() > energies.min()


def test_rules_of_two_conditions_need_no_ancilla():
    rule = Conjunction((Condition(0, among=(0, 2)), Condition(1, among=(1,))))
    assert not ensemble_hamiltonian(ENCODING, [(1, rule)]).ancillas
