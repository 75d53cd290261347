from itertools import product

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_iris
from sklearn.dummy import DummyClassifier

from qaml_dwave import (
    QamlError,
    QBoostAnomalyDetector,
    QBoostClassifier,
    find_anomalies,
    find_disagreements,
)
from tests.support.tables import QUICK, diagonal, flights


def fit(X, y, **parameters):
    return QBoostClassifier(**QUICK | parameters).fit(X, y)


@pytest.fixture(scope="module")
def pair():
    """Two models, of which only the second alerts when crew 2 flies fast."""
    frame, labels = flights(600)
    changed = np.where((frame.speed >= 270) & (frame.crew == 2), "alert", labels)
    return fit(frame, labels), fit(frame, changed)


@pytest.mark.parametrize("sampler", ["neal", "virtual-zephyr"])
def test_the_planted_difference_is_found_and_predict_agrees(pair, sampler):
    options = {"chip_size": 3} if sampler != "neal" else None
    found = find_disagreements(*pair, 3, sampler=sampler, sampler_options=options, random_state=0)
    rows = pd.DataFrame([each.inputs for each in found])
    assert rows.speed[0] > 260 and rows.crew[0] == 2
    assert found[0].predictions == ("quiet", "alert")
    assert [each.predictions for each in found] == list(
        zip(*(m.predict(rows) for m in pair), strict=True)
    )
    assert found[0].margins == pytest.approx([abs(m.decision_function(rows)[0]) for m in pair])


def test_a_model_agrees_with_itself(pair):
    assert find_disagreements(pair[0], pair[0], random_state=0) == []


def test_models_of_several_classes_are_told_apart_within_the_training_range():
    X, y = load_iris(return_X_y=True)
    first, second = fit(X[::2], y[::2]), fit(X[1::2], y[1::2])
    found = find_disagreements(first, second, 4, random_state=0)
    rows = np.array([list(each.inputs.values()) for each in found])
    assert len(np.unique(rows, axis=0)) == 4
    assert (first.predict(rows) != second.predict(rows)).all()
    assert (rows >= X.min(axis=0)).all() and (rows <= X.max(axis=0)).all()


def test_two_detectors_are_told_apart():
    X = diagonal(200)
    first, second = (
        QBoostAnomalyDetector(**QUICK).fit(each) for each in (X, X[:, ::-1] * [1, 0.5])
    )
    found = find_disagreements(first, second, 2, random_state=0)
    assert [sorted(each.predictions) for each in found] == [[-1, 1]] * 2


def test_the_most_anomalous_input_is_the_lowest_of_all():
    X = np.random.default_rng(0).binomial(3, [0.2, 0.5, 0.8, 0.4, 0.6], (300, 5))
    detector = QBoostAnomalyDetector(**QUICK).fit(X)
    lowest = detector.decision_function(list(product(range(4), repeat=5))).min()
    found = find_anomalies(detector, 5, random_state=0)
    decisions = detector.decision_function([list(each.inputs.values()) for each in found])
    assert decisions[0] == lowest
    assert (-decisions).tolist() == [each.margins[0] for each in found] == sorted(-decisions)[::-1]


def test_models_that_cannot_be_compared_are_refused(pair):
    frame, labels = flights(40)
    for other, message in [
        (fit(frame[frame.columns[::-1]], labels), "same columns"),
        (fit(frame, labels == "alert"), "same labels"),
        (fit(frame, labels, categorical_features=["speed"]), "'speed' holds another kind"),
        (DummyClassifier(), "no testing Hamiltonian"),
    ]:
        with pytest.raises(QamlError, match=message):
            find_disagreements(pair[0], other)
    with pytest.raises(QamlError, match="QBoostAnomalyDetector"):
        find_anomalies(pair[0])
