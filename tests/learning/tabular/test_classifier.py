import dimod
import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_iris
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LogisticRegression
from sklearn.tree import DecisionTreeClassifier

from qaml_dwave import QamlError, QBoostClassifier
from tests.support.tables import QUICK, Recording, Refusing, flights


def fit(X, y, sample_weight=None, **parameters):
    return QBoostClassifier(**QUICK | parameters).fit(X, y, sample_weight)


def points(model):
    return [int(rule.split()[0]) for rule in model.rules_]


def blurred_sum(rows, seed=0):
    X = np.random.default_rng(seed).normal(size=(rows, 6))
    return X, X.sum(axis=1) > 0


@pytest.fixture(scope="module")
def model():
    return fit(*flights(400))


def test_a_rule_over_numbers_categories_and_missing_cells_is_learned(model):
    assert model.score(*flights(500, seed=1)) == 1
    assert any(
        rule.endswith("for quiet if speed < 175 and gear == 'up'")
        or rule.endswith("for quiet if speed < 175 and gear != 'down'")
        for rule in model.rules_
    )
    assert any("radar is missing" in rule for rule in model.rules_)


def test_importances_go_to_the_columns_that_matter(model):
    assert model.feature_importances_.sum() == pytest.approx(1)
    assert model.feature_importances_[3] < 0.05 < model.feature_importances_[:3].min()


def test_new_categories_and_unforeseen_missing_cells_are_answered(model):
    frame = flights(2)[0].assign(speed=[np.nan, 120], gear=["up", "stuck"], radar=[0.5, np.nan])
    assert model.predict(frame).tolist() == ["quiet", "alert"]


def test_nullable_columns_and_lists_of_rows_are_read_alike(model):
    frame, labels = flights(400)
    nullable = fit(frame.convert_dtypes(), labels)
    rows = fit(frame.to_numpy().tolist(), labels, categorical_features=[3])
    assert nullable.rules_ == model.rules_
    assert (rows.decision_function(frame.to_numpy()) == model.decision_function(frame)).all()


def test_the_order_of_rows_is_of_no_account(model):
    frame, labels = flights(400)
    assert fit(frame[::-1], labels[::-1]).rules_ == model.rules_


def test_two_columns_that_matter_only_together_are_found():
    X = np.random.default_rng(0).normal(size=(900, 12))
    y = (X[:, 2] > 0) ^ (X[:, 9] > 0)
    assert fit(X[:500], y[:500]).score(X[500:], y[500:]) > 0.95
    assert fit(X[:500], y[:500], max_conditions=1).score(X[500:], y[500:]) < 0.6


def test_four_rows_are_enough_for_xor():
    X, y = [[0, 0], [0, 1], [1, 0], [1, 1]], [0, 1, 1, 0]
    assert fit(X, y).predict(X).tolist() == y


def test_random_labels_earn_few_members():
    rng = np.random.default_rng(0)
    assert fit(rng.normal(size=(600, 10)), rng.random(600) < 0.3, max_rounds=None).n_members_ < 15


def test_many_categories_are_grouped_and_names_are_ignored():
    codes = np.random.default_rng(0).integers(60, size=1200)
    frame = pd.DataFrame({"part": codes, "serial": [f"#{row}" for row in range(1200)]})
    fitted = fit(frame[:800], codes[:800] % 3 == 0, categorical_features=["part"], max_members=3)
    assert fitted.score(frame[800:], codes[800:] % 3 == 0) == 1
    assert fitted.feature_importances_.tolist() == [1, 0]


def test_a_table_too_large_to_search_whole_is_sampled():
    X = np.random.default_rng(0).normal(size=(15_000, 3))
    y = (X[:, 0] > 1) & (X[:, 1] < -1)
    assert (fit(X, y, max_rounds=2).predict(X) != y).sum() < 0.1 * y.sum()


def test_each_of_several_classes_has_its_own_rules():
    X, y = load_iris(return_X_y=True)
    names = np.array(["setosa", "versicolor", "virginica"])[y]
    fitted = fit(X[::2], names[::2])
    assert fitted.score(X[1::2], names[1::2]) > 0.9
    assert {rule.split()[2] for rule in fitted.rules_} == set(names)


def test_balanced_classes_recall_more_of_the_rare_one():
    rng = np.random.default_rng(0)
    y = rng.random(800) < 0.08
    X = rng.normal(size=(800, 2)) + y[:, None]
    plain, balanced = (fit(X, y, class_weight=each).predict(X)[y] for each in (None, "balanced"))
    assert plain.mean() < 0.4 and balanced.mean() > 0.6


def test_weights_that_sum_to_one_are_as_good_as_none(model):
    assert fit(*flights(400), sample_weight=np.full(400, 1 / 512)).rules_ == model.rules_


@pytest.mark.parametrize("bits", [1, 2, 5])
def test_weights_fit_their_bits_and_members_their_limit(bits):
    fitted = fit(*blurred_sum(400), weight_bits=bits, max_members=14)
    assert 8 < fitted.n_members_ <= 14
    assert 2 ** (bits - 1) <= max(map(abs, points(fitted))) < 2**bits
    assert fitted.score(*blurred_sum(400, seed=1)) > 0.75


def test_the_sampler_does_the_selecting():
    assert fit(*flights(200), sampler=Refusing()).rules_ == []


def test_every_qubo_fits_the_window_and_is_counted():
    sampler = Recording()
    usage = fit(*blurred_sum(300), sampler=sampler, window=10).sampler_usage_
    assert max(sampler.sizes) == usage["largest_model"] == 10
    assert len(sampler.sizes) == usage["calls"]


@pytest.mark.parametrize(
    ("sampler", "options", "window"),
    [(dimod.ExactSolver(), None, 8), ("virtual-pegasus", {"chip_size": 3}, None)],
    ids=["brute force", "small chip"],
)
def test_other_samplers_train_it(sampler, options, window):
    fitted = fit(*flights(300), sampler=sampler, sampler_options=options, window=window)
    assert fitted.score(*flights(300, seed=1)) > 0.97
    assert fitted.sampler_usage_["largest_model"] <= 24


def test_own_members_are_chosen_by_merit():
    def coin(X):
        return X[:, 0] * 1000 % 2 > 1

    X, y = blurred_sum(300)
    upside_down = FrozenEstimator(LogisticRegression().fit(X, ~y))
    members = [coin, DecisionTreeClassifier(max_depth=1), upside_down]
    fitted = fit(X, y, weak_classifiers=members, max_members=1)
    assert "FrozenEstimator[2]" in fitted.rules_[0]
    assert fitted.score(*blurred_sum(300, seed=1)) > 0.95
    assert not hasattr(members[1], "tree_") and not hasattr(fitted, "feature_importances_")
    with pytest.raises(QamlError, match="weak_classifiers"):
        fitted.save("model.json")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"max_members": 0}, "max_members is 0"),
        ({"max_conditions": 5}, "from 1 to 4"),
        ({"weight_bits": 1.5}, "weight_bits is 1.5"),
        ({"sampler": "nael"}, "Did you mean 'neal'"),
        ({"sampler_options": {"raeds": 5}}, "Did you mean 'reads'"),
        ({"categorical_features": ["sped"]}, "Did you mean 'speed'"),
        ({"weak_classifiers": [len]}, "one vote for each"),
    ],
)
def test_a_bad_parameter_is_named_and_leaves_no_model(parameters, message):
    estimator = fit(*flights(30), max_rounds=1).set_params(**parameters)
    with pytest.raises(ValueError, match=message):
        estimator.fit(*flights(30))
    with pytest.raises(NotFittedError):
        estimator.predict(flights(30)[0])


@pytest.mark.parametrize("cell", ["fast", np.inf, pd.Timestamp("2020-01-01")])
def test_a_cell_that_is_no_number_names_its_column(model, cell):
    with pytest.raises(ValueError, match="Column 'speed'"):
        model.predict(flights(1)[0].assign(speed=[cell]))
