"""Runs that are cut off and resumed: the same result, and no job paid for twice."""

import _thread
import contextlib
import json
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import dimod
import pytest

import qaml_dwave
from qaml_dwave.errors import InputError, SamplerError, TooLargeError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.options import SamplerOptions
from tests.support.cli import run
from tests.support.kills import go_back_to, kill_points
from tests.support.sapi import QpuSolver
from tests.support.triplex_on_leap import (
    LONG,
    SHORT,
    bugs_of,
    job_states,
    nine_bugs,
    verify_triplex,
)


def resume(*flags):
    return run("jobs", "resume", "--json", *flags)


def assert_finished_with_no_job_twice(leap, ran):
    assert (ran.code, bugs_of(ran.json)) == (1, nine_bugs())
    assert len(leap.jobs) == len({job.request["label"] for job in leap.jobs})
    assert len(leap.jobs) == len(job_states())


def test_a_kill_at_any_point_changes_nothing(leap):
    with kill_points(leap) as points:
        whole, jobs = verify_triplex(*SHORT, "--topology", "zephyr").json, leap.jobs
    assert len(points) == 4 * len(jobs)
    for point in points:
        go_back_to(point, leap)
        assert resume().json == whole
        assert [job.digest for job in leap.jobs] == [job.digest for job in jobs]


def test_a_real_kill_before_the_reply_to_an_accepted_job(leap, monkeypatch, tmp_path):
    command = [sys.executable, "-m", "qaml_dwave", "verify", "triplex", "--sampler", "qpu"]
    leap.fail("submit", lambda: process.kill(), after=2, times=1)
    with subprocess.Popen([*command, *LONG]) as process:
        assert process.wait(120) != 0
    assert job_states() == ["done", "done", "sending"]
    monkeypatch.chdir(tmp_path.parent)
    assert_finished_with_no_job_twice(leap, resume())


def test_ctrl_c_says_how_to_resume(leap):
    leap.fail("poll", _thread.interrupt_main, after=1, times=1)
    stopped = verify_triplex(*SHORT)
    assert stopped.code == 130 and "jobs resume" in stopped.err
    assert_finished_with_no_job_twice(leap, resume())


def test_no_wait_submits_one_job_at_a_time(leap):
    leap.fates = {2: "PENDING"}
    first = verify_triplex(*SHORT, "--no-wait")
    assert first.code == 0 and first.json["jobs"][0]["problem_id"] == leap.jobs[0].id
    assert "is with Leap" in run("jobs", "resume", "--no-wait").out
    assert (resume("--no-wait").code, job_states()) == (0, ["done", "pending"])
    leap.jobs[1].fate = "COMPLETED"
    assert_finished_with_no_job_twice(leap, resume())


def test_an_answer_is_fetched_and_used_after_its_solver_has_gone(leap):
    verify_triplex(*LONG, "--no-wait")
    resume("--no-wait")
    del leap.solvers["Small_pegasus"]
    stranded = resume()
    assert job_states() == ["done", "done"]
    assert stranded.json["stop_reason"] == "solver_offline"
    assert set() < bugs_of(stranded.json) < nine_bugs()
    resume("--solver", "Small_zephyr", "--no-wait")
    assert [job.request["solver"]["name"] for job in leap.jobs[2:]] == ["Small_zephyr"]


def test_a_graph_that_changed_between_processes_keeps_the_old_answers(leap):
    verify_triplex(*LONG, "--no-wait")
    resume("--no-wait")
    leap.solvers["Small_pegasus"].break_qubits(list(leap.jobs[1].bqm.variables)[::3])
    ran = resume()
    assert_finished_with_no_job_twice(leap, ran)
    assert any("working graph" in notice for notice in ran.json["notices"])
    run_id = run("jobs", "show", "--json").json["id"]
    assert resume(run_id).json["bugs"] == ran.json["bugs"]
    assert len(leap.jobs) == len(job_states())


def test_changed_files_stop_a_resume_before_it_pays(leap):
    shutil.copytree(files("qaml_dwave") / "examples/triplex", "mine")
    run("verify", "mine/problem.toml", "--sampler", "qpu", "--no-wait")
    shutil.copy("mine/spec.csv", "mine/impl.csv")
    text = Path("mine/impl.csv").read_text().splitlines()
    text[-1] = text[-1][:-1] + "0"
    Path("mine/impl.csv").write_text("\n".join(text))
    ran = resume()
    assert ran.code == 2 and "files" in ran.err
    assert (len(leap.jobs), job_states()) == (1, ["done"])


def test_python_resumes_by_the_runs_id(leap):
    leap.fail("submit", 403, after=1, times=1)
    with pytest.raises(SamplerError, match="resume=") as raised:
        qaml_dwave.verify("triplex", sampler="qpu", max_bugs=9)
    run_id = run("jobs", "show", "--json").json["id"]
    assert run_id in str(raised.value) and "Python" in resume().err
    options = SamplerOptions(resume=run_id)
    result = qaml_dwave.verify("triplex", sampler="qpu", max_bugs=9, sampler_options=options)
    assert len(result.bugs) == 9 and len(leap.jobs) == result.samplers[0].calls


def test_one_run_cannot_go_on_twice_at_once(leap):
    run_id = verify_triplex("--no-wait").json["id"]
    with contextlib.closing(open_annealer("qpu", 0, SamplerOptions(resume=run_id))):
        with pytest.raises(InputError, match="another process"):
            open_annealer("qpu", 0, SamplerOptions(resume=run_id))
        assert json.loads(resume().out).keys() == {"error"}
    assert len(leap.jobs) == 1


def test_repeating_a_command_points_to_its_unfinished_run(leap):
    run_id = verify_triplex("--no-wait").json["id"]
    assert f"jobs resume {run_id}" in verify_triplex("--no-wait").err


def test_a_replay_repeats_a_refusal_and_finishes_a_call_that_was_half_sent(leap):
    leap.solvers = {"Tiny": QpuSolver("Tiny", "chimera", 1, num_reads_range=[1, 10])}

    def work(resume=None):
        options = SamplerOptions(resume=resume, copies=1)
        with contextlib.closing(open_annealer("qpu", 0, options)) as annealer:
            with pytest.raises(TooLargeError):
                annealer.sample(dimod.generators.ran_r(1, 9, seed=0), Effort())
            return annealer.sample(dimod.generators.ran_r(1, 3, seed=0), Effort(reads=30))

    leap.fail("submit", 403, after=1, times=1)
    with pytest.raises(SamplerError, match="403"):
        work()
    assert len(work(run("jobs", "show", "--json").json["id"])) == 30
    assert [job.request["params"]["num_reads"] for job in leap.jobs] == [10, 10, 10]
