"""The booster finds planted rules, and no others."""

from itertools import product

import dimod
import numpy as np
import pytest

from qaml_dwave import QBoostClassifier
from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.histograms import Histograms
from qaml_dwave.learning.boosting.loss import LogisticLoss
from qaml_dwave.learning.boosting.objective import Objective
from qaml_dwave.learning.boosting.penalties import RulePenalties
from qaml_dwave.learning.boosting.pruning import tidied
from qaml_dwave.learning.boosting.selection import select
from qaml_dwave.learning.boosting.variants import Variant, find_variants
from qaml_dwave.learning.boosting.window import Window
from qaml_dwave.learning.tabular.examples import Examples
from qaml_dwave.learning.tabular.model.columns import describe_column
from qaml_dwave.learning.tabular.model.rules import Rule
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.samplers.by_name import open_annealer

X = np.random.default_rng(0).integers(10, size=(1200, 12)).astype(float)
COLUMNS = [describe_column("x", values, False) for values in X.T]
PLANTED = [
    (X[:, 0] >= 7) & (X[:, 1] < 4),
    (X[:, 2] >= 5) & (X[:, 3] >= 5) & (X[:, 4] < 5),
    (X[:, 5] < 6) & (X[:, 6] < 6) & (X[:, 7] >= 4) & (X[:, 8] >= 4),
]


def at_least(*pairs):
    return Rule.of(Condition(column, low) for column, low in pairs)


def committee_of(rules, weights):
    joined = Committee.constant(0.0, len(X)).joined_by(rules, X.T)
    return Committee(joined.rules, np.array(weights, dtype=float), joined.votes)


def objective_for(labels):
    loss = LogisticLoss(labels, np.ones(len(X)), np.zeros(len(X)), ridge=0.01)
    return Objective(X.T, loss, RulePenalties.strict(np.full(12, 5.0), 1.0))


@pytest.mark.parametrize("noise", [0, 0.05])
@pytest.mark.parametrize("count", [1, 3])
def test_planted_rules_are_found_and_noise_has_no_importance(count, noise):
    truth = np.any(PLANTED[-count:], axis=0)
    labels = truth ^ (np.random.default_rng(1).random(len(X)) < noise)
    model = QBoostClassifier(random_state=0).fit(X, labels)
    assert (model.n_members_, model.score(X, truth)) == (count, 1)
    assert not model.feature_importances_[9:].any()


def test_rules_that_work_only_together_are_found():
    rows = np.array(list(product(*map(range, (3, 3, 2, 3, 4, 2)))))
    rows = np.random.default_rng(0).permutation(rows)
    labels = (rows == 0).sum(axis=1) == 2
    model = QBoostClassifier(categorical_features=range(6), random_state=0)
    assert model.fit(rows[:330], labels[:330]).score(rows[330:], labels[330:]) >= 0.9


def test_importance_follows_the_predictions_and_not_the_points():
    labels = (X[:, 0] >= 5) | ((X[:, 1] == 0) & (X[:, 2] < 4))
    first, second, third = QBoostClassifier(random_state=0).fit(X, labels).feature_importances_[:3]
    # Shuffling changes 48%, 3.6% and 2.4% of the labels.
    assert first == pytest.approx(0.89, abs=0.03) and 0 < third < 0.1 and 0 < second < 0.1


def test_a_variants_gain_is_the_exact_change_of_the_objective():
    labels = np.any(PLANTED, axis=0)
    objective = objective_for(labels)
    xor = Rule(at_least((5, 3), (6, 2)).conditions, exclusive=True)
    committee = committee_of([at_least((0, 6)), at_least((2, 5), (9, 1)), xor], [-2, 2, 1, -0.5])
    histograms = Histograms(COLUMNS, Examples(X.T, labels.astype(int), np.ones(len(X))))
    variants = find_variants(histograms, objective, committee, [1, 2, 3], longest=3)
    assert {seat for _, seat, _ in variants} == {1, 2, 3}
    for gain, seat, rule in variants:
        change = objective.value(committee) - objective.value(committee.exchanged(seat, rule, X.T))
        assert gain == pytest.approx(change, abs=0.01)


def test_the_sampler_swaps_a_member_for_the_best_of_its_near_duplicates():
    objective = objective_for(X[:, 0] >= 5)
    committee = objective.refit(committee_of([at_least((0, 3))], [0, 0]))
    window = Window([], [Variant(0, 1, at_least((0, low))) for low in (4, 5, 6)], leavers=1)
    chosen = select(objective, committee, window, 1, open_annealer(dimod.ExactSolver(), 0), 0)
    assert chosen.rules == (at_least((0, 5)),)


def test_equal_rules_merge_and_idle_conditions_go():
    rules = [at_least((0, 5), (1, 0)), at_least((0, 5)), Rule((Condition(0, high=5),))]
    committee = committee_of(rules, [1, 2, 3, 4])
    tidy = tidied(committee, X.T, COLUMNS)
    assert tidy.rules == (at_least((0, 5)),)
    assert tidy.scores() == pytest.approx(committee.scores())


@pytest.mark.filterwarnings("ignore:Column", "error::RuntimeWarning")
def test_a_column_that_only_its_gaps_tell_of_has_a_finite_price():
    rows = [[f"cabin {row}" if row % 3 else None, 1.5 if row % 2 else None] for row in range(120)]
    model = QBoostClassifier(random_state=0).fit(rows, [row % 6 == 0 for row in range(120)])
    assert model.rules_ == ["+15 for True if x0 is missing and x1 is missing"]
