"""Both estimators behave as scikit-learn expects."""

import numpy as np
import pytest
from sklearn.datasets import load_breast_cancer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from qaml_dwave import QBoostAnomalyDetector, QBoostClassifier
from tests.support.tables import diagonal

SMALL = {"max_rounds": 2, "window": 12, "sampler_options": {"reads": 4}, "random_state": 0}
ESTIMATORS = [QBoostClassifier(**SMALL), QBoostAnomalyDetector(**SMALL)]


@estimator_checks.parametrize_with_checks(ESTIMATORS)
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda each: type(each).__name__)
def test_column_names_are_checked(estimator):
    estimator_checks.check_dataframe_column_names_consistency(type(estimator).__name__, estimator)


def test_grid_search_over_a_pipeline_finds_that_one_member_is_too_few():
    X, y = load_breast_cancer(return_X_y=True)
    pipeline = make_pipeline(StandardScaler(), QBoostClassifier(**SMALL, max_conditions=1))
    grid = GridSearchCV(
        pipeline, {"qboostclassifier__max_members": [1, 8]}, cv=2, scoring="neg_log_loss"
    )
    assert grid.fit(X, y).best_params_ == {"qboostclassifier__max_members": 8}


def test_grid_search_ranks_detectors_by_roc_auc():
    X = np.vstack([diagonal(150), np.random.default_rng(0).uniform(0, 10, (20, 2))])
    y = np.repeat([1, -1], [150, 20])
    split = [(np.arange(100), np.arange(100, 170))]
    pipeline = make_pipeline(
        StandardScaler(), QBoostAnomalyDetector(max_members=36, random_state=0)
    )
    grid = GridSearchCV(
        pipeline, {"qboostanomalydetector__max_conditions": [1, 2]}, cv=split, scoring="roc_auc"
    )
    assert grid.fit(X, y).best_params_ == {"qboostanomalydetector__max_conditions": 2}
