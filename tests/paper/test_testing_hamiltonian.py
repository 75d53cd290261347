"""The paper's dictionary, and its testing Hamiltonian against the votes that it stands for."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave import paper
from qaml_dwave.errors import InputError
from qaml_dwave.paper.hamiltonians.dictionary import Entry
from tests.support.paper import TRIPLEX, bit_rows, every_energy


def only(dictionary, *entries):
    return np.array([entry in entries for entry in dictionary.entries], dtype=float)


def test_the_dictionary_has_the_size_of_the_papers_figures_or_of_its_formula():
    assert len(TRIPLEX) == len(set(TRIPLEX.names)) == 720
    assert len(paper.Dictionary(TRIPLEX.inputs, TRIPLEX.outputs, ordered=True)) == 16 * 6 * 5 * 3


def test_an_entry_votes_for_the_vectors_that_its_name_describes():
    number = TRIPLEX.entries.index(Entry(function=4, first=1, second=3, output=7))
    x = bit_rows(9).T
    assert TRIPLEX.names[number].endswith(": x8 == x2 & ~x4")
    assert np.array_equal(TRIPLEX.votes(x.T)[:, number], np.where(x[7] == (x[1] & ~x[3]), 1, -1))


@given(st.integers(1, 4), st.booleans(), st.integers(0, 2**32))
def test_the_hamiltonian_is_the_sum_of_votes_and_no_wrong_ancilla_pays(inputs, ordered, seed):
    dictionary = paper.Dictionary(list("abcd"[:inputs]), ["y", "z"], ordered)
    spec, impl = np.random.default_rng(seed).random((2, len(dictionary))) < 0.2
    hamiltonian = paper.paper_hamiltonian(dictionary, spec, impl)
    names, shape = hamiltonian.variables, (2 ** (inputs + 2), -1)
    energies = every_energy(hamiltonian.bqm(), names).reshape(shape)
    legal = hamiltonian.constraints.energies((bit_rows(len(names)), names)).reshape(shape) == 0

    votes = dictionary.votes(bit_rows(inputs + 2))
    assert energies[legal] == pytest.approx(votes @ spec + votes @ impl)
    assert np.array_equal(energies < energies[legal][:, None] + 1, legal)


def test_classifiers_on_the_same_inputs_share_one_ancilla_with_the_papers_penalty():
    dictionary = paper.Dictionary(["a", "b"], ["y", "z"])
    spec, impl = only(dictionary, Entry(8, 0, 1, 2)), only(dictionary, Entry(14, 0, 1, 3))
    hamiltonian = paper.paper_hamiltonian(dictionary, spec, impl)
    penalty = hamiltonian.constraints.change_vartype("SPIN", inplace=False)

    assert hamiltonian.ancillas == ("a & b",)
    assert (penalty.linear, penalty.offset) == ({"a": -0.25, "b": -0.25, "a & b": 0.5}, 0.75)
    assert penalty.adj["a & b"] == {"a": -0.5, "b": -0.5}
    assert penalty.quadratic["a", "b"] == 0.25


def test_the_papers_penalty_of_4_can_put_a_wrong_ancilla_in_the_ground_state():
    dictionary = paper.Dictionary(["a", "b"], ["y"])
    xor = only(dictionary, Entry(6, 0, 1, 2))
    hamiltonian = paper.paper_hamiltonian(dictionary, 2 * xor, xor)
    assert every_energy(hamiltonian.bqm(4), hamiltonian.variables).min() < -3
    assert every_energy(hamiltonian.bqm(), hamiltonian.variables).min() == -3


def test_an_ancilla_never_takes_the_name_of_a_bit():
    dictionary = paper.Dictionary(["a", "b"], ["a & b"])
    weights = only(dictionary, Entry(8, 0, 1, 2))
    assert paper.paper_hamiltonian(dictionary, weights, weights).ancillas == ("a & b'",)


def test_vectors_and_weights_of_the_wrong_size_are_refused():
    with pytest.raises(InputError, match="rows of 9 bits"):
        TRIPLEX.votes([[0, 1]])
    with pytest.raises(InputError, match="720 finite weights"):
        paper.paper_hamiltonian(TRIPLEX, [1], [1])
    with pytest.raises(InputError, match="different name"):
        paper.Dictionary(["a", "b"], ["a"])
