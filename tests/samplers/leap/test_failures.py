"""Every failure ends in recovery, or in one message, exit 2 and a journal that resumes."""

import json
from pathlib import Path

import pytest

from qaml_dwave.samplers.leap import submission
from tests.support.cli import run
from tests.support.sapi import OTHER_TOKEN, TOKEN
from tests.support.triplex_on_leap import bugs_of, job_states, nine_bugs, verify_triplex

# One training job and one testing job of few reads are enough to find one bug.
ONE_BUG = ("--max-bugs", 1, "--reads", 32)


def assert_stopped(ran, said):
    assert ran.code == 2 and said in ran.err and "jobs resume" in ran.err
    assert len(ran.err.splitlines()) == 1 and TOKEN not in ran.out + ran.err


def assert_found(ran):
    assert ran.code == 1 and bugs_of(ran.json) <= nine_bugs(), ran.err


@pytest.fixture
def impatient(monkeypatch, tmp_path):
    (tmp_path / "dwave.conf").write_text("[a]\nrequest_timeout = 2\n")
    monkeypatch.setenv("DWAVE_CONFIG_FILE", str(tmp_path / "dwave.conf"))


@pytest.mark.parametrize("fault", [401, 403, 429, 500, "cut"])
def test_a_failing_solver_list_is_one_message(leap, fault):
    leap.fail("solvers", fault)
    ran = run("solvers")
    assert ran.code == 2 and TOKEN not in ran.err
    assert ("connection" if fault == "cut" else f"HTTP {fault}") in ran.err


@pytest.mark.parametrize(
    ("route", "fault", "said", "state"),
    [
        ("submit", 401, "token", "unsent"),
        ("submit", 429, "too many", "unsent"),
        ("submit", 500, "server failed", "unsent"),
        ("submit", "cut", "dropped", "sending"),
        ("poll", 500, "server failed", "pending"),
    ],
)
def test_a_lasting_fault_stops_and_resumes(leap, monkeypatch, route, fault, said, state):
    # Ocean polls a failing server until its time is up.
    monkeypatch.setattr(submission, "_CLIENT_POLLING_SECONDS", 0.3)
    leap.fail(route, fault)
    assert_stopped(verify_triplex(*ONE_BUG), said)
    assert job_states() == [state]
    leap.recover()
    assert_found(run("jobs", "resume", "--json"))
    assert len(leap.jobs) == 2


@pytest.mark.parametrize(
    ("route", "fault"),
    [("submit", 429), ("submit", 500), ("submit", "lose reply"), ("poll", 429), ("answer", "cut")],
)
def test_a_passing_fault_is_ridden_out(leap, route, fault):
    leap.fail(route, fault, times=1)
    assert_found(verify_triplex(*ONE_BUG))
    assert len(leap.jobs) == 2


def test_a_hybrid_job_is_found_by_its_label_when_the_reply_is_lost(leap):
    leap.fail("submit", "lose reply")
    assert_found(verify_triplex(*ONE_BUG, sampler="hybrid"))
    assert len(leap.jobs) == leap.requests["submit"] == 2


@pytest.mark.parametrize("fate", ["FAILED", "CANCELLED", "EXPIRED"])
def test_a_lost_job_is_reported_and_replaced_only_on_resume(leap, fate):
    leap.fates = {1: fate}
    assert_stopped(verify_triplex(*ONE_BUG), fate.lower())
    assert (job_states(), len(leap.jobs)) == ([fate.lower()], 1)
    assert_found(run("jobs", "resume", "--json"))
    assert job_states() == [fate.lower(), "done", "done"]


def test_a_graph_that_changes_during_a_run_is_embedded_again(leap):
    solver = leap.solvers["Small_pegasus"]
    leap.fail("submit", lambda: solver.break_qubits(list(leap.jobs[0].bqm.variables)), 1, times=1)
    ran = verify_triplex(*ONE_BUG)
    assert_found(ran)
    assert job_states() == ["done", "unsent", "done"]
    assert any("working graph" in notice for notice in ran.json["notices"])


def test_a_job_that_stays_in_the_queue_meets_the_deadline(leap):
    leap.fates = {1: "PENDING"}
    assert_stopped(verify_triplex(*ONE_BUG, "--job-timeout", 0.3), "--job-timeout")
    leap.jobs[0].fate = "COMPLETED"
    assert_found(run("jobs", "resume", "--json", "--job-timeout", 60))
    assert len(leap.jobs) == 2


def test_a_server_that_never_replies_meets_the_deadline(leap, impatient):
    leap.fail("submit", "silence")
    assert_stopped(verify_triplex(*ONE_BUG), "did not reply")
    assert (job_states(), leap.requests["submit"]) == (["sending"], 1)


def test_with_no_search_by_label_a_doubtful_job_is_never_sent_again_unasked(leap):
    leap.fail("submit", "lose reply", times=1)
    leap.fail("search", 404)
    assert_stopped(verify_triplex(*ONE_BUG), "jobs cancel")
    assert_stopped(run("jobs", "resume"), "jobs cancel")
    assert len(leap.jobs) == 1
    cancelled = run("jobs", "cancel", "--json").json
    assert "may still be charged" in cancelled["notices"][0]
    assert_found(run("jobs", "resume", cancelled["id"], "--json"))


def leave_a_job_with_no_id(leap):
    leap.fail("submit", "lose reply")
    leap.fail("search", 500)
    verify_triplex(*ONE_BUG)
    leap.recover()
    assert (job_states(), len(leap.jobs)) == (["sending"], 1)


@pytest.mark.parametrize("has_id", [True, False])
def test_a_resume_with_another_token_loses_no_job(leap, monkeypatch, has_id):
    verify_triplex(*ONE_BUG, "--no-wait") if has_id else leave_a_job_with_no_id(leap)
    before = job_states()
    monkeypatch.setenv("DWAVE_API_TOKEN", OTHER_TOKEN)
    assert_stopped(run("jobs", "resume"), "another token")
    assert (job_states(), len(leap.jobs)) == (before, 1)
    monkeypatch.setenv("DWAVE_API_TOKEN", TOKEN)
    assert_found(run("jobs", "resume", "--json"))
    assert len(leap.jobs) == 2


@pytest.mark.parametrize("cause", ["a thousand later jobs", "a year"])
def test_a_job_too_old_to_be_found_is_not_sent_again_unasked(leap, cause):
    leave_a_job_with_no_id(leap)
    if cause == "a year":
        (path,) = Path("journal").glob("*/job-*.json")
        path.write_text(json.dumps(json.loads(path.read_text()) | {"sent": "2020-01-01T00:00:00Z"}))
        leap.jobs[0].fate = "EXPIRED"
    else:
        leap.crowd_out()
    assert_stopped(run("jobs", "resume"), "no longer goes back")
    assert len(leap.jobs) == 1
    assert "given up" in run("jobs", "cancel").out


def test_running_out_of_quota_keeps_the_bugs_found_and_resumes(leap):
    leap.fail("submit", lambda: setattr(leap, "quota", 0), after=1)
    ran = verify_triplex("--train-sampler", "neal", "--reads", 32)
    assert_found(ran)
    assert ran.json["stop_reason"] == "qpu_quota"
    assert any("quota is used up" in notice for notice in ran.json["notices"])
    assert job_states() == ["done", "unsent"]
    leap.recover()
    leap.quota = 60
    assert run("jobs", "resume", "--no-wait").code == 0 and len(leap.jobs) == 2
