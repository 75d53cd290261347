"""Training sets, the windowed algorithm and the testing criteria."""

import math

import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave import paper
from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.training import square_loss_qubo
from qaml_dwave.paper.learning.training import Trainer
from qaml_dwave.paper.learning.windows import find_groups
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.by_name import open_annealer
from tests.support.paper import TRIPLEX, TRIPLEX_BUGS, bit_rows, implemented, one_frame, specified


def test_the_four_classes_split_the_triplex_vectors_and_the_first_holds_the_nine_bugs():
    vectors = bit_rows(9)
    inputs, outputs = np.hsplit(vectors, [6])
    classes = paper.classify_vectors(outputs, specified(inputs), implemented(inputs))
    bugs = vectors[classes == paper.VectorClass.ERRONEOUS_IMPLEMENTED]
    assert {"".join(map(str, bug)) for bug in bugs} == TRIPLEX_BUGS
    assert np.bincount(classes).tolist() == [0, 9, 55, 9, 439]


@pytest.mark.parametrize(("implementation", "own"), [(False, 1), (True, -1)])
def test_a_training_set_has_both_labels_or_the_sides_own_vectors_only(implementation, own):
    inputs = bit_rows(6)
    both = paper.training_set(inputs, specified(inputs), implementation=implementation)
    only = paper.training_set(
        inputs, specified(inputs), implementation=implementation, correct_only=True
    )
    assert np.array_equal(both.vectors, paper.all_vectors(9))
    assert np.array_equal(only.vectors, np.hstack([inputs, specified(inputs)]))
    assert np.array_equal(both.vectors[both.labels == own], only.vectors)
    assert set(only.labels) == {own}


def test_many_outputs_get_a_sample_of_wrong_ones_that_are_all_wrong():
    inputs = bit_rows(4)
    training = paper.training_set(inputs, inputs)
    is_own = np.equal(*np.hsplit(training.vectors, 2)).all(axis=1)
    assert np.array_equal(training.labels > 0, is_own)
    assert (len(is_own), is_own.sum()) == (16 * 8, 16)


def test_a_window_drops_its_zeros_and_refills_until_it_keeps_everyone():
    windows = []

    def keep_even(window):
        windows.append(window.tolist())
        return square_loss_qubo(np.eye(len(window)), 1 - window % 2, list(map(str, window)))

    groups = find_groups(np.arange(10), 3, keep_even, Annealer("exact", dimod.ExactSolver(), 0))
    assert windows == [[0, 1, 2], [0, 2, 3], [0, 2, 4], [5, 6, 7], [6, 8, 9]]
    assert [group.members.tolist() for group in groups] == [[0, 2, 4], [6, 8]]


@pytest.mark.parametrize("pairs", [False, True])
def test_simulated_annealing_finds_each_windows_ground_state_as_the_paper_assumes(pairs):
    class Checked(Annealer):
        def sample(self, bqm, effort):
            samples = super().sample(bqm, effort)
            excess.append(samples.first.energy - dimod.ExactSolver().sample(bqm).first.energy)
            return samples

    excess, (votes, labels) = [], one_frame()
    trainer = Trainer(
        votes[:, :48] if pairs else votes, labels, paper.Training(qubits=12, pairs=pairs)
    )
    trainer.train(Checked("neal", open_annealer("neal", 0).sampler, 0), np.random.default_rng(0))
    assert len(excess) > 3
    assert max(excess) < 1e-9


def test_an_odd_window_never_ties_and_the_score_is_that_of_the_weights():
    votes, labels = one_frame()
    strong = paper.train_classifier(votes, labels, paper.Training(qubits=11), seed=1)
    margins = labels * (votes @ strong.weights)
    assert len(strong.members) == 11
    assert (paper.error_fractions(votes, labels)[strong.members] < 0.5).all()
    assert (strong.score.errors, strong.score.ties) == (np.mean(margins < 0), 0)
    assert strong.score.baseline == 0.125


def test_the_best_complete_groups_are_kept_and_joined():
    labels = np.ones(20)
    votes = np.where(np.arange(20)[:, None] < [4, 1, 3, 2], -1, 1)
    members = [
        paper.train_classifier(votes, labels, paper.Training(qubits=1, groups=groups)).members
        for groups in (1, 3)
    ]
    assert [each.tolist() for each in members] == [[1], [1, 2, 3]]


def test_the_papers_cut_leaves_the_implementation_no_weak_classifier():
    inputs = bit_rows(6)
    training = paper.training_set(inputs, implemented(inputs), implementation=True)
    votes = TRIPLEX.votes(training.vectors)
    strong = paper.train_classifier(votes, training.labels, paper.Training(error_cut=0.4))
    assert (strong.candidates, len(strong.members), strong.score.ties) == (0, 0, 1)


def test_sparsity_shrinks_the_classifier():
    sizes = [
        len(paper.train_classifier(*one_frame(), paper.Training(sparsity=sparsity)).members)
        for sparsity in (0, 0.5, 5)
    ]
    assert sizes[0] > sizes[1] > sizes[2] == 0


@pytest.mark.parametrize("settings", [{}, {"bits": 3, "sparsity": 0.01}, {"pairs": True}], ids=str)
def test_real_valued_weak_classifiers_of_any_scale_combine_into_a_better_one(settings):
    rng = np.random.default_rng(0)
    labels = rng.choice([-1, 1], 400)
    votes = np.tanh(labels[:, None] + rng.normal(0, 1.5, (400, 8))) * 10.0 ** np.arange(8)
    strong = paper.train_classifier(votes, labels, paper.Training(qubits=32, **settings))
    assert strong.score == paper.score(votes, labels, strong.weights)
    assert strong.score.errors < 0.7 * paper.error_fractions(votes, labels).min()


def test_the_pair_qubo_finds_pairs_that_meet_the_conditions():
    wrong = np.arange(30)[:, None] // 3 - np.array([0, 3, 6, 7, 1, 2])
    votes = np.where((wrong >= 0) & (wrong < 3), -1, 1)
    strong = paper.train_classifier(votes, np.ones(30), paper.Training(pairs=True))
    assert strong.weights.sum() == 2 * len(strong.pairs) > 0
    assert paper.check_pairs(votes, np.ones(30), strong.pairs).condition_2


@pytest.mark.parametrize("tie_cost", [0, 1])
def test_the_exact_zero_one_minimum_is_the_least_of_all(tie_cost):
    rng = np.random.default_rng(2)
    votes, labels = rng.choice([-1, 1], (40, 7), p=[0.35, 0.65]), np.ones(40)

    def cost(weights):
        ties = np.count_nonzero(votes @ weights == 0)
        return paper.zero_one_objective(votes, labels, weights, 0.1) + tie_cost * ties

    best = paper.minimise_zero_one(votes, labels, 0.1, tie_cost=tie_cost)
    assert cost(best.weights) == min(map(cost, bit_rows(7)))
    assert best.weights.any() == bool(tie_cost)


@given(st.integers(0, 2**32))
def test_no_vote_of_the_dictionary_gets_errors_and_half_its_ties_below_three_eighths(seed):
    votes, labels = one_frame()
    rng = np.random.default_rng(seed)
    chances = np.where(paper.error_fractions(votes, labels) < 0.5, rng.random(), 0.01)
    score = paper.score(votes, labels, rng.random(len(chances)) < chances)
    assert score.errors + score.ties / 2 >= 3 / 8


def test_the_criteria_and_the_boltzmann_probability():
    spec, impl = np.array([-1, -4, 0, 2]), np.array([-1, 1, -3, 2])
    bugs = [True, False, True, False]
    assert paper.formal_criterion(spec, impl).tolist() == [True, False, False, False]
    assert paper.relaxed_criterion(spec, impl).tolist() == [False, True, True, False]
    expected = (math.exp(1) + math.exp(1.5)) / (math.exp(1) + 2 * math.exp(1.5) + math.exp(-2))
    assert paper.bug_probability(spec + impl, bugs, 2) == pytest.approx(expected)
    assert paper.bug_probability([-1e6, 0], [True, False], 1e-3) == 1
    assert paper.bug_probability([0, 9, 9], [True, False, False], math.inf) == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.Training(qubits=0), "at least 1"),
        (lambda: paper.Training(error_cut=40), "fraction"),
        (lambda: paper.Training(pairs=True, bits=2), "one bit"),
        (
            lambda: paper.train_classifier([[1]], [1], paper.Training(qubits=2, bits=3)),
            "fewer bits",
        ),
        (lambda: paper.training_set([[0]], [[2]]), "0 and 1"),
        (lambda: paper.training_set([[0], [1]], [[1]]), "2 rows of inputs"),
        (lambda: paper.minimise_zero_one(np.ones((1, 21)), [1]), "up to 20"),
        (lambda: paper.bug_probability([0], [True], -1), "temperature"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
