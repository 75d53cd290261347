"""A user's own sampler that reaches Leap: its time is reported, and kept within the budget."""

import contextlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dimod
import pytest
from dwave.preprocessing import SpinReversalTransformComposite
from dwave.system import (
    AutoEmbeddingComposite,
    DWaveCliqueSampler,
    DWaveSampler,
    EmbeddingComposite,
    LeapHybridSampler,
)

import qaml_dwave
from qaml_dwave.errors import SamplerError, TooLargeError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.leap.errors import BudgetError
from qaml_dwave.samplers.options import SamplerOptions
from tests.support.sapi import TOKEN, QpuSolver
from tests.support.triplex_on_leap import verify_triplex

TRIANGLE = dimod.generators.ran_r(1, 3, seed=0)


class Opaque(dimod.Sampler):
    """Makes its QPU sampler on the way, in a thread, sends two jobs, and returns no info."""

    parameters = properties = property(lambda _: {})

    def sample(self, bqm):
        def work():
            with DWaveSampler(solver="Small_zephyr") as qpu:
                sampler = EmbeddingComposite(SpinReversalTransformComposite(qpu))
                return sampler.sample(bqm, num_spin_reversal_transforms=2).samples()[:]

        with ThreadPoolExecutor() as pool:
            return dimod.SampleSet.from_samples_bqm(list(pool.submit(work).result()), bqm)


def qpu():
    return DWaveSampler(solver="Small_zephyr")


MAKERS = {
    "bare": qpu,
    "structured composite": lambda: SpinReversalTransformComposite(qpu()),
    "embedding": lambda: EmbeddingComposite(qpu()),
    "deeper": lambda: dimod.TruncateComposite(EmbeddingComposite(qpu()), 5),
    "clique": lambda: DWaveCliqueSampler(solver="Small_zephyr"),
    "hybrid": LeapHybridSampler,
    "opaque": Opaque,
}


def spent(leap):
    return sum(job.seconds for job in leap.jobs)


@pytest.fixture(autouse=True)
def private_clique_cache(monkeypatch, tmp_path):
    monkeypatch.setattr("homebase.user_data_dir", lambda *_, **__: str(tmp_path / "cliques"))


@pytest.mark.parametrize("kind", MAKERS)
def test_its_time_is_the_servers_and_it_stops_at_the_budget(leap, kind):
    budget = 0.4 if kind == "hybrid" else 0.055
    annealer = open_annealer(MAKERS[kind](), 0, SamplerOptions(qpu_budget=budget))
    for _ in range(5):
        with contextlib.suppress(BudgetError):
            annealer.sample(TRIANGLE, Effort(reads=4))
    assert not annealer.simulated
    assert annealer.usage.qpu_seconds == pytest.approx(spent(leap))
    assert budget - leap.jobs[0].seconds < spent(leap) <= budget


def test_verify_keeps_its_findings_when_the_budget_ends(leap):
    Path("mine.py").write_text(
        "from dwave.system import *\nmake = lambda: EmbeddingComposite(DWaveSampler())\n"
    )
    flags = "--train-sampler", "neal", "--qpu-budget", 0.03, "--reads", 50, "--copies", 2
    result = verify_triplex(*flags, sampler="mine.py:make").json
    assert result["bugs"] and result["stop_reason"] == "qpu_budget" and not result["simulated"]
    assert result["qpu_seconds"] == pytest.approx(spent(leap)) and 0 < spent(leap) <= 0.03
    assert any("ignores --copies." in notice for notice in result["notices"])


def test_it_shares_one_budget_with_the_qpu_sampler(leap):
    options = {"qpu_budget": 0.16, "reads": 8}
    with pytest.raises(BudgetError):
        qaml_dwave.verify(
            "triplex", sampler="qpu", train_sampler=LeapHybridSampler(), sampler_options=options
        )
    assert spent(leap) == pytest.approx(0.15)


@pytest.mark.parametrize("kind", ["bare", "embedding"])
def test_no_job_passes_the_duration_limit(leap, kind):
    limit = {"problem_run_duration_range": [0, 40_000]}
    leap.solvers = {"Small_zephyr": QpuSolver("Small_zephyr", "zephyr", 1, **limit)}
    annealer = open_annealer(MAKERS[kind](), 0, SamplerOptions(anneal_time=500, copies=1))
    assert annealer.sample(TRIANGLE, Effort(reads=300)).record.num_occurrences.sum() == 300
    assert len(leap.jobs) > 1
    assert {job.request["params"]["annealing_time"] for job in leap.jobs} == {500}


def test_a_failure_is_one_message_without_the_token_and_costs_nothing(leap):
    annealer = open_annealer(MAKERS["embedding"](), 0)
    leap.fail("submit", 403)
    with pytest.raises(SamplerError, match="Not for") as raised:
        annealer.sample(TRIANGLE, Effort(reads=1))
    assert TOKEN not in str(raised.getrepr(style="native"))
    assert annealer.usage.qpu_seconds == 0


def test_a_model_that_it_cannot_embed_is_too_large(leap):
    with pytest.raises(TooLargeError):
        open_annealer(MAKERS["clique"](), 0).sample(dimod.generators.ran_r(1, 30), Effort())


def test_a_try_that_the_client_refuses_takes_nothing_from_the_budget(leap):
    """The composite first offers the model as it is, and embeds it once that is refused."""
    annealer = open_annealer(AutoEmbeddingComposite(qpu()), 0, SamplerOptions(qpu_budget=0.02))
    annealer.sample(dimod.generators.ran_r(1, 6, seed=0), Effort(reads=4))
    assert len(leap.jobs) == 1 and annealer.usage.qpu_seconds == pytest.approx(spent(leap))
