"""The estimators and `train` reach Leap through the same annealers as `verify`."""

import pickle
from pathlib import Path

import pytest

from qaml_dwave import QBoostClassifier
from tests.support.cli import run
from tests.support.sapi import TOKEN
from tests.support.tables import flights


def test_a_classifier_trains_on_a_qpu_and_keeps_no_token(leap):
    with pytest.warns(UserWarning, match="QPU budget"):
        model = QBoostClassifier(sampler="qpu", max_rounds=2, random_state=0).fit(*flights(200))
    assert model.score(*flights(200, seed=1)) > 0.95
    assert model.sampler_usage_["qpu_seconds"] == pytest.approx(sum(j.seconds for j in leap.jobs))
    assert TOKEN.encode() not in pickle.dumps(model)


def test_train_is_estimated_without_jobs_and_resumes_after_its_budget(leap):
    frame, labels = flights(200)
    frame.assign(label=labels).to_csv("rows.csv", index=False)
    train = ("train", "rows.csv", "-o", "m.json", "--max-members", 5, "--holdout", 0)
    assert run(*train, "--sampler", "qpu", "--dry-run").code == 0
    assert not leap.jobs

    stopped = run(*train, "--sampler", "qpu", "--qpu-budget", 0.06)
    assert stopped.code == 2 and leap.jobs and not Path("m.json").exists()
    resumed = run("jobs", "resume", "--qpu-budget", 1, "--json").json
    assert resumed["sampler"]["qpu_seconds"] == pytest.approx(sum(j.seconds for j in leap.jobs))
    assert run("predict", "m.json", "rows.csv", "--json").json["accuracy"] > 0.9
