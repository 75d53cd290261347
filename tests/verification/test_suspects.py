"""Sides that are only logs."""

from pathlib import Path

import numpy as np
import pytest

from qaml_dwave import QamlError, verify

INPUTS = {"speed": (0, 999), "door": bool}


def spec(speed, door):
    return speed > 300 and door


def impl(speed, door):
    return speed > 400 and door


def log(name, function, seed, extra=""):
    rng = np.random.default_rng(seed)
    rows = zip(rng.integers(0, 1000, 300), rng.integers(0, 2, 300), strict=True)
    lines = [f"{speed},{door},{int(function(speed, door))}\n" for speed, door in rows]
    Path(name).write_text("speed,door,alarm\n" + "".join(lines) + extra)
    return name


def compare(first, second, **settings):
    return verify(first, second, inputs=INPUTS, outputs=["alarm"], **settings)


def is_real(finding):
    return spec(**finding.inputs) != impl(**finding.inputs)


def test_two_logs_give_ranked_suspects_with_evidence_and_never_a_bug():
    result = compare(log("a.csv", spec, 1), log("b.csv", impl, 2))
    scores = [suspect.score for suspect in result.suspects]
    assert (result.bugs, result.executions) == ((), 0)
    assert scores == sorted(scores, reverse=True)
    assert all(map(is_real, result.suspects[:10]))
    assert "logged" in result.suspects[0].evidence.values()
    assert "hamiltonian" in {suspect.found_by for suspect in result.suspects}
    assert all(each.held_out_error < 0.05 for each in result.classifiers.values())


def test_logs_that_one_model_fits_give_no_suspect():
    result = compare(log("a.csv", spec, 1), log("b.csv", spec, 1, "999,1,1\n"))
    assert (result.suspects, result.proof) == ((), False)
    assert any("no difference" in notice for notice in result.notices)


def test_a_log_against_a_program_runs_only_that_program_within_the_budget():
    result = compare(log("a.csv", spec, 1), impl, budget=150)
    assert 0 < result.executions <= 150
    assert not result.bugs
    assert is_real(result.suspects[0])
    assert result.suspects[0].evidence == {"spec": "logged", "impl": "run"}


def test_one_odd_row_in_both_logs_outranks_every_prediction():
    result = compare(log("a.csv", spec, 1, "7,0,0\n"), log("b.csv", spec, 1, "7,0,1\n"))
    assert result.suspects[0].inputs == {"speed": 7, "door": 0}
    assert result.suspects[0].score == 1


def test_contradictions_are_reported_and_outvoted():
    clash = "900,1,1\n900,1,0\n900,1,1\n"
    result = compare(log("a.csv", spec, 1, clash), log("b.csv", spec, 1, "900,1,1\n"))
    assert result.classifiers["spec"].contradictions == 1
    assert any("contradicts itself" in notice for notice in result.notices)
    assert {"speed": 900, "door": 1} not in [suspect.inputs for suspect in result.suspects]


def test_saved_runs_are_logs():
    first = verify(spec, impl, inputs=INPUTS, outputs=["alarm"], budget=60, save_logs="runs")
    again = compare("runs/spec.csv", "runs/impl.csv")
    assert first.bugs[0].inputs in [suspect.inputs for suspect in again.suspects]


def test_every_logged_row_is_run_if_the_budget_allows_and_else_that_is_said():
    wrong_once = log("a.csv", spec, 1, "999,0,1\n")
    assert compare(wrong_once, spec, budget=301).suspects[0].inputs == {"speed": 999, "door": 0}
    assert any("never run" in notice for notice in compare(wrong_once, spec, budget=50).notices)


def test_a_flaky_program_against_a_log_gives_no_suspect():
    rng = np.random.default_rng(0)
    result = compare(
        log("a.csv", spec, 1), lambda speed, door: spec(speed, door) ^ (rng.random() < 0.2)
    )
    assert result.flaky
    assert not [each for each in result.suspects if each.evidence["spec"] == "logged"]


def test_in_noisy_logs_a_pattern_outranks_single_rows():
    rng = np.random.default_rng(3)

    def noisy(function):
        return lambda speed, door: bool(function(speed, door)) ^ (rng.random() < 0.03)

    result = compare(log("a.csv", noisy(spec), 1), log("b.csv", noisy(impl), 2))
    assert sum(map(is_real, result.suspects[:10])) >= 8
    assert any("held-out" in notice for notice in result.notices)


def test_a_log_without_answers_is_an_error():
    Path("empty.csv").write_text("speed,door,alarm\n1,0,\n2,1,\n")
    with pytest.raises(QamlError, match=r"empty\.csv: every output is empty"):
        compare("empty.csv", spec)
