import json
from pathlib import Path

from tests.support.cli import run
from tests.support.sapi import QpuSolver, StandIn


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
        assert (again["valid"], again["from_store"]) == (True, False)
        assert "working graph of Small has changed" in again["notices"][0]
        assert not leap.jobs
