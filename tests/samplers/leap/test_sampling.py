"""`qpu` and `hybrid` through Ocean's real client, when all goes well."""

import contextlib
from pathlib import Path

import dimod
import pytest

from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.limits import QpuLimits
from qaml_dwave.samplers.options import SamplerOptions
from tests.support.cli import run
from tests.support.sapi import TOKEN, HybridSolver, QpuSolver
from tests.support.triplex_on_leap import bugs_of, nine_bugs, verify_triplex

FRUSTRATED = dimod.BQM({"a": 0.5}, {("a", "b"): 1, ("b", 7): 1, (7, "a"): 1}, 2.0, "SPIN")


def sample(bqm=FRUSTRATED, sampler="qpu", reads=20, **options):
    with contextlib.closing(open_annealer(sampler, 0, SamplerOptions(**options))) as annealer:
        return annealer.sample(bqm, Effort(reads=reads)), annealer.usage


@pytest.mark.parametrize(("topology", "by_file"), [("pegasus", False), ("zephyr", True)])
def test_qpu_finds_the_nine_bugs(leap, monkeypatch, topology, by_file):
    if by_file:
        Path("dwave.conf").write_text(leap.configuration)
        for name in ("DWAVE_CONFIG_FILE", *leap.environment):
            monkeypatch.delenv(name)
    ran = verify_triplex("--topology", topology)
    assert (ran.code, bugs_of(ran.json)) == (1, nine_bugs())
    assert {job.request["solver"]["name"] for job in leap.jobs} == {f"Small_{topology}"}
    assert ran.json["qpu_seconds"] == pytest.approx(sum(job.seconds for job in leap.jobs))
    assert not ran.json["simulated"]
    assert TOKEN not in ran.out + ran.err
    assert run("jobs", "list", "--json").json["runs"][0]["state"] == "finished"


def test_hybrid_finds_the_nine_bugs_with_one_exact_sample_a_job(leap):
    ran = verify_triplex(sampler="hybrid")
    assert bugs_of(ran.json) == nine_bugs()
    assert ran.json["qpu_seconds"] == pytest.approx(len(leap.jobs) * 3 / 20)


@pytest.mark.parametrize("sampler", ["qpu", "hybrid"])
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_samples_come_back_in_the_models_own_terms(leap, sampler, vartype):
    bqm = FRUSTRATED.change_vartype(vartype, inplace=False)
    samples, _ = sample(bqm, sampler)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    ground = dimod.ExactSolver().sample(bqm).lowest()
    assert len(samples) == 20
    assert samples.first.energy == ground.first.energy
    assert len(samples.lowest().aggregate()) == len(ground) == 3


def test_reads_past_a_jobs_limits_are_split(leap):
    limits = {"num_reads_range": [1, 100], "problem_run_duration_range": [0, 40_000]}
    leap.solvers = {"Tight": QpuSolver("Tight", "pegasus", 2, **limits)}
    assert len(sample(reads=250, copies=1)[0]) == 250
    assert [job.request["params"]["num_reads"] for job in leap.jobs] == [84, 83, 83]
    assert len(sample(reads=100, anneal_time=500, copies=1)[0]) == 100
    assert len(leap.jobs) == 6


def test_the_anneal_reaches_the_solver(leap):
    flags = "--reads", 1, "--no-wait"
    verify_triplex(*flags, "--anneal-time", 5)
    verify_triplex(*flags, "--anneal-schedule", "0,0 10,0.4 30,0.4 40,1")
    verify_triplex(*flags, "--solver-parameter", "readout_thermalization=50")
    assert [job.request["params"] for job in leap.jobs] == [
        {"num_reads": 1, "annealing_time": 5},
        {"num_reads": 1, "anneal_schedule": [[0, 0], [10, 0.4], [30, 0.4], [40, 1]]},
        {"num_reads": 1, "readout_thermalization": 50},
    ]


def test_other_parameters_count_in_the_estimate_and_keep_the_job_lawful(leap):
    flux_biases = [0.0] * leap.solvers["Small_pegasus"].properties["num_qubits"]
    sample(solver_parameters={"readout_thermalization": 9000, "flux_biases": flux_biases})
    (job,) = run("jobs", "show", "--json").json["jobs"]
    assert job["estimated_seconds"] == pytest.approx(leap.jobs[0].seconds) and job["reads"] < 20
    assert leap.jobs[0].seconds > job["reads"] * 0.009


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"anneal_time": 5000}, "0.5 to 2000"),
        ({"anneal_time": 0.1}, "0.5 to 2000"),
        ({"anneal_time": 5, "anneal_schedule": [(0, 0), (5, 1)]}, "not both"),
        ({"anneal_schedule": [(0, 0), (5000, 1)]}, "up to 2000"),
        ({"anneal_schedule": [(0, 0), (0.1, 0.9), (9, 1)]}, "too steep"),
        ({"anneal_schedule": [(step, step / 20) for step in range(21)]}, "21 points"),
        ({"anneal_schedule": [(5, 0), (9, 1)]}, "from .0, 0."),
        ({"anneal_schedule": [(0, 1), (5, 0.5), (9, 1)]}, "forward"),
        ({"anneal_schedule": [(0, 0), (5, -0.5), (9, 1)]}, "may not fall"),
        ({"anneal_schedule": "0,0 5,1"}, "pairs of numbers"),
        ({"reverse_schedule": [(0, 1), (0.1, 0.2), (9, 1)]}, "too steep"),
        ({"solver_parameters": {"readout_termalization": 1}}, "mean 'readout_thermalization'"),
        ({"solver_parameters": {"readout_thermalization": 1e6}}, "takes 0 to 10000"),
        ({"solver_parameters": {"flux_biases": [0.0]}}, "one a qubit"),
        ({"qpu_budget": float("nan")}, "qpu_budget"),
        ({"bqm": dimod.BQM({"a": float("nan")}, {}, 0, "SPIN")}, "finite"),
    ],
)
def test_what_leap_would_refuse_is_never_sent(leap, options, said):
    with pytest.raises(InputError, match=said):
        sample(**options)
    assert not leap.requests["submit"]
    assert not list(Path("journal").glob("*"))


def test_a_model_past_the_hybrid_solvers_size_is_too_large(leap):
    leap.solvers = {"Tiny": HybridSolver("Tiny", maximum_number_of_variables=2)}
    with pytest.raises(TooLargeError, match="up to 2 variables"):
        sample(sampler="hybrid")


def test_a_solver_with_the_fewest_properties_works_with_a_notice(leap):
    solver = leap.solvers["Small_pegasus"]
    fewest = ("supported_problem_types", "qubits", "couplers", "parameters", "num_qubits")
    solver.hidden = solver.properties.keys() - set(fewest)
    samples, usage = sample()
    assert samples.first.energy == 0.5
    assert any("no timing model" in notice for notice in usage.notices)


@pytest.mark.leap
def test_the_live_service_answers_one_small_job(tmp_path, monkeypatch):
    """Needs an account, and uses about 0.03 s of its QPU time."""
    monkeypatch.setenv("QAML_JOURNAL", str(tmp_path))
    samples, usage = sample(qpu_budget=0.5, embeddings=tmp_path)
    assert samples.first.energy == 0.5
    assert 0 < usage.qpu_seconds < 1


@pytest.mark.parametrize(
    ("lawful", "unlawful", "said"),
    [
        ({"h_gain_schedule": [[0, 0], [20, 1.1]]}, [[0, 0], [20, 3]], "gain of 3"),
        ({"h_gain_schedule": [[0, 0], [20, 1]]}, [[0, 0], [5, 1], [20, 1]], "3 points"),
        ({"h_gain_schedule": [[0, 0], [20, 1]]}, [0, 20], "rising times"),
        ({"anneal_offsets": [0.5, -0.2]}, [0.5, 0.5], "qubit 1 is 0.5"),
        ({"anneal_offsets": [0, 0]}, [0, "high"], "2 numbers"),
    ],
)
def test_gains_and_offsets_are_held_to_the_solvers_lists(lawful, unlawful, said):
    listed = {
        "num_qubits": 2,
        "anneal_offset_ranges": [[-0.6, 0.6], [-0.3, 0.1]],
        "h_gain_schedule_range": [-1.1, 1.1],
        "max_h_gain_schedule_points": 2,
    }
    assert (
        QpuLimits("Q", listed, lawful, SamplerOptions(solver_parameters=lawful)).forward == lawful
    )
    with pytest.raises(InputError, match=said):
        QpuLimits(
            "Q", listed, lawful, SamplerOptions(solver_parameters=dict.fromkeys(lawful, unlawful))
        )
