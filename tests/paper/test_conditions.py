"""The three theorems, on the paper's own constructions and on random ones."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave import paper
from qaml_dwave.errors import InputError

seeds = st.integers(0, 2**32)


def drawn(*rows):
    """Return votes and labels from a picture in which each row shows where one voter is right."""
    right = np.array([[mark == "#" for mark in row] for row in rows]).T
    labels = np.resize([1, -1, -1], len(right))
    return np.where(right, 1, -1) * labels[:, None], labels


def consecutive(count):
    return [(2 * pair, 2 * pair + 1) for pair in range(count)]


def random_classifier(seed, *, single=False, both_wrong=0.0):
    """Give each vector to one or two pairs, or to the single, and split the other pairs' votes."""
    rng = np.random.default_rng(seed)
    pairs, vectors = rng.integers(2, 5), 1000
    owners = rng.integers(pairs + 2 * single, size=(vectors, 2)).clip(max=pairs)
    owns = (owners[:, :, None] == np.arange(pairs + single)).any(axis=1)
    first = rng.random((vectors, pairs)) < 0.5
    split = np.stack([first, ~first], axis=2) & (rng.random((vectors, pairs, 1)) >= both_wrong)
    right = np.hstack([(split | owns[:, :pairs, None]).reshape(vectors, -1), owns[:, pairs:]])
    labels = rng.choice([-1, 1], vectors)
    votes = np.where(right, 1, -1) * labels[:, None]
    return votes, labels, consecutive(pairs), 2 * pairs if single else None


def test_five_pairs_that_are_60_percent_accurate_are_perfect():
    rows = [
        ("######...." * 3)[start:][:10]
        for shift in range(5)
        for start in (2 * shift, 2 * shift + 4)
    ]
    checked = paper.check_pairs(*drawn(*rows), consecutive(5))
    assert (checked.theorem, checked.score.errors, checked.score.ties) == (1, 0, 0)


def test_three_pairs_that_are_70_percent_accurate_are_perfect_although_two_overlap():
    rows = ["#######...", "####...###", "...#######", "###.####..", "###...####", "...#######"]
    checked = paper.check_pairs(*drawn(*rows), consecutive(3))
    assert (checked.theorem, checked.score.errors, checked.score.ties) == (1, 0, 0)


def test_two_pairs_and_a_single_are_perfect():
    votes, labels = drawn("######....", "##....####", "######....", "..##..####", "....######")
    checked = paper.check_pairs(votes, labels, consecutive(2), single=4)
    assert (checked.theorem, checked.score.errors, checked.score.ties) == (2, 0, 0)
    without = paper.check_pairs(votes, labels, consecutive(2))
    assert (without.theorem, without.uncovered, without.score.ties) == (None, 0.6, 0.6)


@given(seeds, st.booleans())
def test_theorems_1_and_2_hold_on_random_classifiers_that_meet_their_conditions(seed, single):
    votes, labels, pairs, lone = random_classifier(seed, single=single)
    assert paper.check_pairs(votes, labels, pairs, lone).theorem == 1 + single
    assert np.array_equal(np.sign(votes.sum(axis=1)), labels)


@given(seeds, st.booleans())
def test_theorem_3_bounds_errors_and_ties_by_epsilon(seed, single):
    votes, labels, pairs, lone = random_classifier(seed, single=single, both_wrong=0.03)
    checked = paper.check_pairs(votes, labels, pairs, lone)
    assert (checked.theorem, checked.bound) == (3, checked.epsilon)
    assert 0 < np.mean(np.sign(votes.sum(axis=1)) != labels) <= checked.epsilon + 1e-12


@given(seeds)
def test_on_any_classifier_the_checks_are_the_papers_formulas_and_the_bound_holds(seed):
    rng = np.random.default_rng(seed)
    right = rng.random((4, 7)) < 0.7
    votes, labels = np.where(right, 1, -1), np.ones(4)
    both = [right[:, j] & right[:, k] for j, k in consecutive(3)]
    total = sum(map(np.mean, both)) - sum(np.mean(p & q) for p, q in combinations(both, 2))
    total_a = total + right[:, 6].mean() - sum(np.mean(right[:, 6] & pair) for pair in both)
    excess = paper.overlaps(votes, labels).excess

    for single, holds in ((None, total == 1), (6, total_a == 1)):
        checked = paper.check_pairs(votes, labels, consecutive(3), single)
        assert (checked.condition_3 or checked.condition_3a) == holds
        assert checked.epsilons == tuple(excess[pair] for pair in consecutive(3))
        assert checked.condition_1 == (right[:, : 7 if single else 6].mean(axis=0) > 0.5).all()
        assert checked.score.errors + checked.score.ties <= checked.bound


@pytest.mark.parametrize("single", [False, True])
def test_a_shuffled_classifier_is_paired_up_again(single):
    votes, labels, _, _ = random_classifier(5, single=single)
    shuffled = np.random.default_rng(0).permutation(votes, axis=1)
    assert paper.check_conditions(shuffled, labels).theorem == 1 + single


def test_weights_say_how_often_each_column_votes():
    votes, labels = drawn("##.", ".##", "#..")
    checked = paper.check_conditions(votes, labels, [2, 2, 0])
    assert [sorted(pair) for pair in checked.pairs] == [[0, 1], [0, 1]]
    with pytest.raises(InputError, match="whole numbers"):
        paper.check_conditions(votes, labels, [0.5, 1, 1])
