"""The QPU budget, and dry runs."""

from pathlib import Path

import pytest

from tests.support.cli import run
from tests.support.triplex_on_leap import LONG, bugs_of, nine_bugs, verify_triplex


def spent(leap):
    return sum(job.seconds for job in leap.jobs)


def test_a_spent_budget_keeps_the_findings_and_resumes_with_a_larger_one(leap):
    assert verify_triplex("--qpu-budget", 0.001).code == 2
    assert not leap.jobs

    in_training = verify_triplex(*LONG, "--qpu-budget", 0.03)
    assert in_training.code == 2 and "--qpu-budget" in in_training.err
    assert 0 < spent(leap) <= 0.03

    in_testing = run("jobs", "resume", "--qpu-budget", 0.05, "--json")
    assert (in_testing.code, in_testing.json["stop_reason"]) == (1, "qpu_budget")
    assert 0.03 < spent(leap) <= 0.05

    finished = run("jobs", "resume", "--qpu-budget", 1, "--json").json
    assert finished["stop_reason"] != "qpu_budget" and bugs_of(finished) == nine_bugs()
    assert finished["qpu_seconds"] == pytest.approx(spent(leap))


def test_two_samplers_share_one_budget_and_one_run(leap):
    ran = verify_triplex("--train-sampler", "hybrid", "--qpu-budget", 0.22)
    assert {job.request["type"] for job in leap.jobs} == {"bqm", "ising"}
    assert ran.json["qpu_seconds"] == pytest.approx(spent(leap))
    assert spent(leap) <= 0.22
    assert len(run("jobs", "list", "--json").json["runs"]) == 1


def test_tune_keeps_to_the_budget(leap):
    ran = run("tune", "triplex", "--sampler", "qpu", "--reads", 400, "--qpu-budget", 0.3)
    assert ran.code == 2 and "jobs resume" in ran.err
    assert 0 < spent(leap) <= 0.3


def test_a_dry_run_submits_nothing_and_bounds_the_real_run(leap):
    plan = verify_triplex("--dry-run", "--qpu-budget", 100).json
    assert leap.requests.keys() == {"solvers"} and not Path("journal").exists()
    verify_triplex("--qpu-budget", 100)
    assert len(leap.jobs) <= plan["most_jobs"]
    assert spent(leap) <= plan["most_qpu_seconds"] < 100
    assert plan["likely_qpu_seconds"] == pytest.approx(spent(leap), rel=0.5)
    assert plan["qubits"] == max(job.bqm.num_variables for job in leap.jobs)


def test_a_dry_run_bounds_the_guided_loop(leap):
    Path("sides.py").write_text(
        "def spec(x, y): return x > 500 and y < 30 or x < 9\n"
        "def impl(x, y): return x > 502 and y < 30 or x < 9\n"
    )
    flags = "--input", "x=0..1000", "--input", "y=0..99", "--budget", 120, "--qpu-budget", 1000
    command = "verify", "sides.py:spec", "sides.py:impl", *flags, "--sampler", "qpu", "--json"
    plan = run(*command, "--dry-run").json
    run(*command)
    assert 0 < len(leap.jobs) <= plan["most_jobs"]
    assert spent(leap) <= plan["most_qpu_seconds"] < 1000


def test_a_dry_run_warns_of_a_budget_that_is_too_small(leap):
    ran = run("verify", "triplex", "--sampler", "hybrid", "--dry-run", "--qpu-budget", 0.3)
    assert ran.code == 0 and "2 jobs and 0.3 s" in ran.out and "stop the run early" in ran.out
    assert leap.requests.keys() == {"solvers"}


def test_a_dry_run_needs_a_leap_sampler_and_none_that_it_cannot_hold_back(leap):
    assert "qpu or hybrid" in verify_triplex("--dry-run", sampler="neal").err
    assert "of your own" in verify_triplex("--dry-run", "--train-sampler", "dimod:ExactSolver").err
