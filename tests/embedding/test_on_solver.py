import json
from pathlib import Path

import pytest

from qaml_dwave import VirtualQPU
from qaml_dwave.errors import InputError
from tests.support.cli import run
from tests.support.sapi import QpuSolver, StandIn

SAMPLE = Path(__file__).parents[1] / "samples" / "chip-v1.json"


def test_an_embedding_follows_a_solvers_working_graph_and_nothing_is_submitted(monkeypatch):
    solver = QpuSolver("Small", "zephyr", 1)
    embed = ("embed", "clique:6", "--solver", "Small", "--embeddings", "store", "--json")
    with StandIn(solver) as leap:
        for name, value in leap.environment.items():
            monkeypatch.setenv(name, value)
        assert run(*embed, "-o", "e.json").json["chip"] == "Small"
        lost = json.loads(Path("e.json").read_text())["chains"]["0"][0]
        solver.break_qubits([lost])
        assert run("inspect", "e.json").code == 0
        checked = run("inspect", "e.json", "--solver", "Small", "--json").json
        assert f"Broken qubit: '0' uses qubit {lost}" in checked["faults"][0]
        again = run(*embed).json
        assert (again["valid"], again["from_store"]) == (True, True)
        assert "working graph of Small has changed" in again["notices"][0]
        assert not leap.jobs


def test_a_recalibration_that_spares_an_embedding_leaves_it_in_the_store(monkeypatch):
    solver = QpuSolver("Small", "zephyr", 1)
    embed = ("embed", "clique:6", "--solver", "Small", "--embeddings", "store", "-o", "e.json")
    with StandIn(solver) as leap:
        for name, value in leap.environment.items():
            monkeypatch.setenv(name, value)
        run(*embed)
        chains = json.loads(Path("e.json").read_text())["chains"]
        solver.break_qubits([min(set(range(48)).difference(*chains.values()))])
        assert "Loaded from the store" in run(*embed).out
        assert json.loads(Path("e.json").read_text())["chains"] == chains


def test_a_saved_solver_serves_every_command_with_no_account(monkeypatch):
    solver = QpuSolver("Small", "zephyr", 2, h_range=[-5, 5])
    solver.break_qubits([7, 8])
    with StandIn(solver) as leap, monkeypatch.context() as account:
        for name, value in leap.environment.items():
            account.setenv(name, value)
        assert run("solvers", "--save", "--json").json["saved"] == {"Small": "Small.json"}
        assert run("solvers", "--save", "chip.json").code == 0
    made = run("embed", "clique:6", "--chip", "chip.json", "-o", "e.json", "--json").json
    assert (made["chip"], made["broken_qubits"]) == ("Small", 2)
    assert run("inspect", "e.json", "--chip", "Small.json", "--json").json["notices"] == []
    assert VirtualQPU("chip.json").properties["h_range"] == [-5, 5]

    verify = ("verify", "interlock", "--chip", "chip.json", "--train-sampler", "neal")
    dry = run(*verify, "--sampler", "qpu", "--dry-run", "--json").json
    assert (dry["solvers"], dry["likely_qpu_seconds"] > 0) == (["Small"], True)
    simulated = run(*verify, "--json").json
    assert any("would take an estimated" in notice for notice in simulated["notices"])
    for sampler, message in (("qpu", "nothing was sent"), ("neal", "--sampler virtual")):
        assert message in run(*verify, "--sampler", sampler).err


def test_a_version_1_chip_file_gives_its_graph_ranges_and_timing():
    qpu = VirtualQPU(SAMPLE)
    assert (qpu.nodelist, len(qpu.edgelist)) == ([0, 1, 2, 4, 5, 6, 7], 11)
    job = qpu.sample_ising({0: 6}, {}, num_reads=10, annealing_time=5)
    # 1,000 microseconds to program; then 5 to anneal, 10 to read out and 20 to wait, ten times.
    assert job.info == {"scale": 0.5, "estimated_qpu_seconds": pytest.approx(1350e-6)}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"couplers": [[0, 3]]}, "coupler .0, 3. does not join"),
        ({"couplers": [[0, 1]]}, "that no chimera chip"),
        ({"h_range": [0, 0]}, "at h_range.0"),
        ({"qubits": None}, "at qubits"),
        ({"topology": {"type": "chimera", "shape": [999]}}, "Sizes run"),
        ({"format_version": 2}, "Upgrade"),
    ],
)
def test_a_damaged_chip_file_is_refused_with_the_place(changes, message):
    Path("chip.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | changes))
    with pytest.raises(InputError, match=f"chip.json.*{message}"):
        VirtualQPU("chip.json")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("readout_thermalization_range", [1]),
        ("supported_problem_types", []),
        ("category", "hybrid"),
        ("num_reads_range", [50, 2]),
        ("annealing_time_range", [9, 1]),
        ("default_annealing_time", 1e9),
        ("problem_timing_data", {"version": 3}),
        ("problem_timing_data", {"qpu_delay_time_per_sample": -1000}),
    ],
)
def test_a_damaged_limit_or_timing_is_named_when_the_file_is_read(key, value):
    content = {**json.loads(SAMPLE.read_text()), "annealing_time_range": [0.5, 2000], key: value}
    Path("chip.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=f"chip.json, at {key}"):
        VirtualQPU("chip.json")
