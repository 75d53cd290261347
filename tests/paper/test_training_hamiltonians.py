"""Both training QUBOs against their defining sums, and each Ising form against its QUBO."""

from itertools import combinations, permutations

import numpy as np
import pytest

from qaml_dwave import paper
from qaml_dwave.errors import InputError
from tests.support.paper import bit_rows, every_energy

NAMES = ["h0", "h1", "h2", "h3"]
PAIRS = list(combinations(range(4), 2))
PAIR_NAMES = [f"h{i} + h{j}" for i, j in PAIRS]


@pytest.fixture(params=["signs", "real"])
def sample(request):
    rng = np.random.default_rng(3)
    votes = rng.uniform(-1, 1, (11, 4))
    return np.sign(votes) if request.param == "signs" else votes, rng.choice([-1, 1], 11)


def distance(votes, labels, weights):
    return sum(
        (y - sum(w * h / 4 for w, h in zip(weights, row, strict=True))) ** 2
        for row, y in zip(votes, labels, strict=True)
    )


def test_the_training_qubo_is_the_distance_plus_the_sparsity_term(sample):
    expected = [distance(*sample, w) + 2 * 0.3 * sum(w) for w in bit_rows(4)]
    assert every_energy(paper.training_qubo(*sample, 0.3), NAMES) == pytest.approx(expected)


def test_weights_of_two_bits_run_from_0_to_1(sample):
    names = [f"{name} [{place}]" for name in NAMES for place in (1, 2)]
    weights = bit_rows(8).reshape(-1, 4, 2) @ [1 / 3, 2 / 3]
    expected = [distance(*sample, w) + 2 * 0.3 * np.count_nonzero(w) for w in weights]
    assert every_energy(paper.training_qubo(*sample, 0.3, bits=2), names) == pytest.approx(expected)


def test_the_training_ising_form_is_its_qubo_less_the_constants_that_the_paper_drops(sample):
    votes, labels = sample
    h = votes / 4
    dropped = len(labels) + (h.T @ h).sum() / 4 + (0.3 - h.T @ labels).sum()
    ising = every_energy(paper.training_ising(votes, labels, 0.3), NAMES)
    assert ising + dropped == pytest.approx(every_energy(paper.training_qubo(*sample, 0.3), NAMES))


def test_the_pair_qubo_is_its_defining_sum(sample):
    votes, labels = sample
    c = (np.sign(votes) * labels[:, None] + 1).T / 2

    def energy(chosen):
        alpha = sum(0.2 - np.mean(c[i] + c[j] - (1 - c[i]) * (1 - c[j])) for i, j in chosen)
        return alpha + sum(np.mean(c[[*p, *q]].prod(axis=0)) for p, q in permutations(chosen, 2))

    expected = [energy([PAIRS[k] for k in np.flatnonzero(w)]) for w in bit_rows(6)]
    qubo = paper.pair_qubo(votes, labels, sparsity=0.2)
    assert every_energy(qubo, PAIR_NAMES) == pytest.approx(expected)


def test_the_pair_ising_form_is_its_qubo_less_a_constant(sample):
    ising = every_energy(paper.pair_ising(*sample, PAIRS, 0.2), PAIR_NAMES)
    qubo = every_energy(paper.pair_qubo(*sample, PAIRS, 0.2), PAIR_NAMES)
    assert ising - ising[0] == pytest.approx(qubo - qubo[0])


def test_the_zero_one_objective_counts_errors_but_not_ties():
    votes = [[1, 1, 1], [1, -1, 1], [-1, -1, 1]]
    assert paper.zero_one_objective(votes, [1, 1, 1], [1, 1, 0], sparsity=0.25) == 1.5


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: paper.training_qubo([[1], [1]], [0, 1]), "Labels must be"),
        (lambda: paper.training_qubo([[1], [1]], [1]), "shape"),
        (lambda: paper.training_qubo([[np.nan]], [1]), "NaN"),
        (lambda: paper.training_qubo([["yes"]], [1]), "arrays of numbers"),
        (lambda: paper.training_qubo([[1]], [1], -1), "sparsity is -1"),
        (lambda: paper.training_ising([[1, 1]], [1], names=["a", "a"]), "different names"),
        (lambda: paper.pair_qubo([[1, 1]], [1], [(0, 2)]), "from 0 to 1"),
        (lambda: paper.pair_qubo([[1, 1]], [1], [(0, 1), (0, 1)]), "twice"),
        (lambda: paper.pair_qubo(np.ones((1, 720)), [1]), "258,840 pairs"),
    ],
)
def test_bad_arguments_are_refused_with_the_cure(build, message):
    with pytest.raises(InputError, match=message):
        build()
