import dimod
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from qaml_dwave import QBoostAnomalyDetector
from tests.support.tables import Refusing, diagonal


def fit(X, **parameters):
    return QBoostAnomalyDetector(**{"max_members": 60, "random_state": 0} | parameters).fit(X)


@pytest.fixture(scope="module")
def detector():
    return fit(diagonal(400))


def test_unusual_combinations_and_distant_values_are_anomalies(detector):
    assert detector.predict([[2, 8], [8, 2], [50, 50], [5, np.nan]]).tolist() == [-1] * 4
    assert detector.predict([[2, 2], [5, 5], [8, 8]]).tolist() == [1] * 3


def test_anomalies_rank_below_new_normal_rows(detector):
    normal = diagonal(200, seed=1)
    apart = normal + np.array([1, -1])
    scores = detector.score_samples(np.vstack([normal, apart]))
    assert roc_auc_score(np.repeat([1, 0], 200), scores) > 0.95
    assert 0 <= scores.min() < scores.max() <= 1


def test_new_normal_rows_raise_about_the_stated_share_of_alarms(detector):
    assert 0.03 <= np.mean(detector.predict(diagonal(400)) == -1) <= 0.05
    assert np.mean(detector.predict(diagonal(1000, seed=1)) == -1) < 0.12


def test_categories_and_missing_cells_are_learned_with_what_accompanies_them():
    flying = np.arange(300) % 2 == 0
    frame = pd.DataFrame(
        {
            "gear": np.where(flying, "up", "down"),
            "wheel speed": np.where(flying, np.nan, np.arange(300) / 10),
            "serial": [f"#{row}" for row in range(300)],
        }
    )
    cells = {"gear": ["up", "down", "up", "down", "off"], "wheel speed": [None, 15, 15, None, 15]}
    rows = pd.DataFrame(cells).assign(serial="new")
    assert fit(frame).predict(rows).tolist() == [1, 1, -1, -1, -1]


@pytest.mark.parametrize("rows", [[[3.5, 0.0]], [[3.5, 0.0]] * 20], ids=["one row", "constant"])
def test_a_table_without_variety_accepts_only_its_own_row(rows):
    assert fit(rows).predict([[3.5, 0], [3.6, 0], [3.5, 1]]).tolist() == [1, -1, -1]


def test_limits_on_members_conditions_and_bits_hold():
    X = np.random.default_rng(0).normal(size=(100, 8))
    rules = fit(X, max_members=17, max_conditions=3, weight_bits=1).rules_
    assert 12 <= len(rules) <= 17
    assert all(rule.startswith("+1 for normal if") and rule.count(" and ") < 3 for rule in rules)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("sampler", [Refusing(), dimod.NullSampler()])
def test_the_sampler_does_the_selecting(sampler):
    with pytest.raises(ValueError, match="no member"):
        fit(diagonal(50), sampler=sampler)


@pytest.mark.parametrize("share", [0, 0.6, "auto"])
def test_contamination_is_a_share(share):
    with pytest.raises(ValueError, match="contamination is"):
        fit(diagonal(20), contamination=share)
