"""Several jobs with Leap at once: none is lost, none is sent twice, and the budget holds."""

import contextlib
import shutil

import dimod
import pytest

from qaml_dwave.errors import SamplerError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.embedded.job import Job
from tests.support.cli import run
from tests.support.kills import go_back_to, kill_points
from tests.support.sapi import OTHER_TOKEN, TOKEN, HybridSolver, QpuSolver
from tests.support.triplex_on_leap import job_states

# No two of the first three fit on the chip together.
MODELS = [dimod.generators.ran_r(2, size, seed=n) for n, size in enumerate((4, 4, 4, 2))]


@pytest.fixture
def tiny(leap):
    leap.solvers = {"Tiny": QpuSolver("Tiny", "chimera", 1), "Hybrid": HybridSolver("Hybrid")}
    return leap


def work(sampler="qpu", **options):
    """Return the reads of a batch, and of a reverse anneal that depends on them."""
    with contextlib.closing(open_annealer(sampler, 0, options)) as annealer:
        batch = annealer.sample_many([(bqm, Effort(reads=6)) for bqm in MODELS])
        last = annealer.sample(MODELS[0], Effort(reads=6, initial_states=batch[0]))
    return [samples.record.sample.tolist() for samples in [*batch, last]]


def run_id():
    return run("jobs", "show", "--json").json["id"]


def sent(jobs):
    return [(job.digest, job.request["params"]) for job in jobs]


def test_a_kill_at_any_point_loses_no_job_and_sends_none_twice(tiny):
    with kill_points(tiny) as points:
        whole, jobs = work(), tiny.jobs
    most_open = 0
    for point in points:
        go_back_to(point, tiny)
        most_open = max(most_open, job_states().count("pending"))
        assert work(resume=run_id()) == whole
        assert sent(tiny.jobs) == sent(jobs)
    assert len(points) == 4 * len(jobs) and most_open == len(jobs) - 1 >= 3


@pytest.mark.parametrize("sampler", ["qpu", "hybrid"])
def test_only_the_job_that_failed_is_replaced(tiny, sampler):
    whole, count = work(sampler), len(tiny.jobs)
    shutil.rmtree("journal")
    tiny.jobs, tiny.fates = [], {2: "FAILED"}
    with pytest.raises(SamplerError, match=r"Job 2 .* failed"):
        work(sampler)
    assert job_states()[:3] == ["done", "failed", "done"]
    assert work(sampler, resume=run_id()) == work(sampler, resume=run_id()) == whole
    assert len(tiny.jobs) == count + 1


def test_no_job_of_a_batch_is_sent_unless_the_budget_covers_them_all(tiny):
    with pytest.raises(SamplerError, match="budget"):
        work(qpu_budget=0.035)
    assert not tiny.jobs


def test_a_quota_that_ends_in_a_batch_keeps_the_answers_so_far(tiny):
    tiny.quota = 0.04
    with pytest.raises(SamplerError, match="quota"):
        work()
    assert job_states() == ["done", "done", "unsent"]


def test_a_graph_that_changes_in_a_batch_costs_no_job_twice(tiny):
    tiny.solvers["Tiny"] = solver = QpuSolver("Tiny", "chimera", 2)
    tiny.fail("submit", lambda: solver.break_qubits(range(8, 32)), after=1, times=1)
    reads = work(spin_reversals=2)
    assert job_states().count("unsent") == 1 and {len(each) for each in reads} == {3, 6}
    count = len(tiny.jobs)
    assert work(spin_reversals=2, resume=run_id()) == reads and len(tiny.jobs) == count


def test_a_job_in_doubt_is_not_sent_again_when_its_neighbour_fails_on_a_new_graph(tiny):
    def hide_the_second():
        if len(tiny.jobs) == 3 and tiny.jobs[1].token == TOKEN:
            tiny.jobs[1].token = OTHER_TOKEN
            tiny.solvers["Tiny"].identity["version"] = {"graph_id": "0123456789"}

    tiny.fates = {1: "FAILED", 2: "PENDING"}
    tiny.fail("poll", hide_the_second)
    with pytest.raises(SamplerError):
        work()
    assert job_states() == ["failed", "pending", "done"] and len(tiny.jobs) == 3


def test_reads_far_past_the_budget_are_refused_before_any_problem_is_built(tiny, monkeypatch):
    monkeypatch.delattr(Job, "problem")
    with pytest.raises(SamplerError, match="budget"):
        work(reads=10**6)
