"""Rules, losses and their growth, each against a direct computation."""

from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score, roc_auc_score

from qaml_dwave.learning.boosting.growing import RuleGrower
from qaml_dwave.learning.boosting.histograms import Histograms
from qaml_dwave.learning.boosting.loss import LogisticLoss, SquareLoss
from qaml_dwave.learning.boosting.penalties import RulePenalties
from qaml_dwave.learning.tabular.datasets.scoring import measure_accuracy, measure_detection
from qaml_dwave.learning.tabular.examples import Examples, merge_rows
from qaml_dwave.learning.tabular.model.columns import Column, describe_column
from qaml_dwave.learning.tabular.model.rules import Condition, cut_between
from qaml_dwave.learning.tabular.model.wording import condition_words
from qaml_dwave.paper.hamiltonians.functions import apply_function

FINITE = st.floats(allow_nan=False, allow_infinity=False)


@given(FINITE, FINITE, st.booleans())
def test_a_cut_parts_its_neighbours(a, b, whole):
    below, above = sorted(np.floor([a, b]).tolist() if whole else [a, b])
    assume(below < above)
    assert below < cut_between(below, above, whole) <= above


@pytest.mark.parametrize(("missing", "negated"), list(product([False, True], repeat=2)))
@pytest.mark.parametrize("bounds", [(2.0, None), (None, 2.0), (1.0, 3.0), (2.0, 3.0)])
def test_a_conditions_words_mean_what_it_computes(bounds, missing, negated):
    condition = Condition(0, *bounds, missing=missing, negated=negated)
    words = condition_words(condition, Column("x", None, 0, 4, whole=True, has_missing=True))
    said = [eval(words, {"x": x, "missing": False}) for x in range(5)]  # noqa: S307
    assert condition.admits(np.array([*range(5), np.nan])).tolist() == [*said, "missing" in words]


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 3), min_size=1, max_size=30))
def test_merging_rows_counts_them(rows):
    table = np.array(rows)
    merged = merge_rows(table[:, :2].T.astype(float), table[:, 2], np.ones(len(rows)))
    counted = zip(zip(*merged.matrix, merged.labels, strict=True), merged.weights, strict=True)
    assert sorted(counted) == [(row, rows.count(row)) for row in sorted(set(rows))]


def test_newton_steps_reach_scikit_learns_logistic_regression():
    rng = np.random.default_rng(0)
    votes = np.vstack([np.ones(3000, dtype=bool), rng.random((4, 3000)) < 0.4])
    labels = votes.T @ [-1, 2, -1, 0.5, 0] + rng.logistic(size=3000) > 0
    loss = LogisticLoss(labels, rng.uniform(1, 3, 3000), np.zeros(3000), ridge=25)
    weights = np.zeros(5)
    for _ in range(12):
        weights, _ = loss.improve(votes, weights)
    peer = LogisticRegression(C=1 / 25, tol=1e-9).fit(votes[1:].T, labels, loss.row_weights)
    assert weights == pytest.approx([*peer.intercept_, *peer.coef_[0]], abs=1e-4)


def test_a_windows_loss_lets_the_other_weights_adapt():
    rng = np.random.default_rng(0)
    design, target, trials = rng.normal(size=(20, 5)), rng.normal(size=20), rng.normal(size=(2, 2))
    window = SquareLoss(design.T @ design, design.T @ target).over(np.arange(2), np.arange(2, 5))
    direct = [np.linalg.lstsq(design[:, 2:], target - design[:, :2] @ w)[1][0] for w in trials]
    assert np.diff(window.values(trials)) == pytest.approx(np.diff(direct))


@pytest.mark.parametrize("function", range(1, 15))
def test_the_grower_offers_every_function_of_two_conditions(function):
    rng = np.random.default_rng(function)
    matrix = rng.integers(5, size=(4, 300)).astype(float)
    labels = apply_function(function, matrix[1] >= 3, np.isin(matrix[3], (0, 4)))
    columns = [describe_column("x", values, at == 3) for at, values in enumerate(matrix)]
    histograms = Histograms(columns, Examples(matrix, labels, np.ones(300)))
    slopes = np.stack([labels - labels.mean(), np.full(300, 0.25)])
    rules = RuleGrower(histograms, matrix, slopes, RulePenalties(1, 0, np.zeros(4)), rng).propose(
        [], 64, 2
    )
    assert any(len(set(rule.holds(matrix) == labels)) == 1 for rule in rules)


def test_scores_match_scikit_learns():
    rng = np.random.default_rng(0)
    guesses, labels = rng.integers(3, size=(2, 200))
    score = measure_accuracy([guesses.astype(object)], [labels.astype(object)])
    assert score.accuracy == np.mean(guesses == labels)
    assert score.baseline_accuracy == np.bincount(labels).max() / 200
    assert score.balanced_accuracy == pytest.approx(balanced_accuracy_score(labels, guesses))
    area = measure_detection(guesses - 1.0, labels > 0).roc_auc
    assert area == pytest.approx(roc_auc_score(labels > 0, guesses))
