"""Estimators that release 0.1 pickled load, and answer as they did then."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

SAMPLES = Path(__file__).parents[2] / "samples" / "estimators-v1"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())

# The samples outlive the release of scikit-learn that pickled them.
pytestmark = pytest.mark.filterwarnings("ignore:Trying to unpickle")


def unpickled(name):
    return pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())  # noqa: S301 (our own files)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_pickled_estimator_answers_as_before(name):
    estimator, then = unpickled(name), EXPECTED[name]
    if name == "frame":
        rows = pd.DataFrame(then["rows"], columns=estimator.feature_names_in_)
    else:
        rows = np.array(then["rows"], dtype=float)
    assert estimator.predict(rows).tolist() == then["predict"]
    assert estimator.decision_function(rows) == pytest.approx(np.array(then["decision"]), abs=1e-8)
    assert estimator.rules_ == then["rules"]
    assert estimator.feature_importances_.sum() == pytest.approx(1)
    estimator.save("model.json")
    assert type(estimator).load("model.json").predict(rows).tolist() == then["predict"]


def test_a_pickled_estimator_can_be_fitted_again_with_its_options():
    rows = np.arange(40.0)[:, None]
    refitted = clone(unpickled("options")).fit(rows, rows[:, 0] > 20)
    assert refitted.sampler_usage_["reads"] == 10 * refitted.sampler_usage_["calls"]
