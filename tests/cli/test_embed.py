"""`embed` and `inspect`."""

import json
from pathlib import Path

import dimod
import dwave.graphs
import pytest
from dwave.embedding import verify_embedding

from tests.support.cli import run

SAMPLE = Path(__file__).parents[1] / "samples" / "embedding-v1.json"
SMALL = ("--topology", "chimera", "--chip-size", 2, "--tries", 1)
TRIANGLE = dimod.BQM({0: 1, 1: -2, 2: 0.5}, {(0, 1): 1, (1, 2): -1, (0, 2): 3}, 0, "SPIN")


def edited(**changes):
    """The sample holds a triangle a, b, c on one Chimera tile."""
    Path("edited.json").write_text(json.dumps({**json.loads(SAMPLE.read_text()), **changes}))
    return "edited.json"


def test_a_problem_is_embedded_inspected_and_drawn():
    chip = ("--topology", "zephyr", "--chip-size", 2, "--broken-qubits", "3%")
    made = run("embed", "triplex", *chip, "--tries", 1, "-o", "e.json", "--json").json
    saved = json.loads(Path("e.json").read_text())
    graph = dwave.graphs.zephyr_graph(2)
    graph.remove_nodes_from(saved["chip"]["broken_qubits"])
    assert len(graph) == 155
    assert verify_embedding(saved["chains"], saved["edges"], graph)
    assert set(saved["roles"].values()) == {"input", "output", "ancilla"}
    seen = run("inspect", "e.json", "--plot", "e.svg", "--json").json
    assert seen["qubits"] == sum(map(len, saved["chains"].values()))
    assert seen["scaling"] == pytest.approx(made["scaling"])
    assert Path("e.svg").read_text().count('id="variable-') == len(saved["chains"])


def test_a_training_model_is_cut_to_the_chips_window():
    arguments = ("triplex", "--phase", "training", "--method", "paper", *SMALL, "--json")
    assert run("embed", *arguments).json["variables"] == 8


@pytest.mark.parametrize(
    "content",
    [
        TRIANGLE.to_file().read(),
        json.dumps(TRIANGLE.to_serializable()).encode(),
        b"# vartype=SPIN\n0 0 1\n1 1 -2\n2 2 0.5\n0 1 1\n1 2 -1\n0 2 3\n",
    ],
    ids=["binary", "json", "coo"],
)
def test_each_of_dimods_formats_is_read(content):
    Path("model").write_bytes(content)
    assert "Qubits           4 of 32" in run("embed", "model", *SMALL, "-o", "e.json").out
    assert json.loads(Path("e.json").read_text())["model"] == {
        "biases": {"0": 1, "1": -2, "2": 0.5},
        "couplings": [["0", "1", 1], ["0", "2", 3], ["1", "2", -1]],
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TRIANGLE.to_file().read()[:-70], "not a whole dimod BQM"),
        (b'{"chains": {}}', "something else"),
        (b"# vartype=SPIN\n0 1 1\n1 two 3\n", "line 3"),
        (b"x,y\n1,2\n", "neither a problem"),
        (dimod.BQM("SPIN").to_file().read(), "no variables"),
        (dimod.BQM.from_ising({1: 1, "1": 1}, {}).to_file().read(), "written alike"),
        (dimod.BQM.from_ising({1: float("inf")}, {}).to_file().read(), "finite"),
    ],
    ids=range(7),
)
def test_a_bad_model_file_is_refused(content, message):
    Path("model").write_bytes(content)
    ran = run("embed", "model", *SMALL)
    assert (ran.code, message in ran.err) == (2, True), ran.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("clique:100000", *SMALL), "up to 8 variables"),
        (("clique:0",), "clique:16"),
        (("triplex", "--broken-qubits", "3"), "such as 3%"),
        (("triplex", "--solver", "any", "--topology", "zephyr"), "its own topology"),
    ],
)
def test_a_bad_request_is_refused(arguments, message):
    ran = run("embed", *arguments)
    assert (ran.code, message in ran.err) == (2, True), ran.err


def test_a_version_1_file_is_measured_as_worked_by_hand():
    # The chain of 4 fills the range of -2, which halves the coupling of 0.01 between a and b.
    seen = run("inspect", SAMPLE, "--json").json
    assert (seen["valid"], seen["qubits"], seen["chain_lengths"]) == (True, 4, {"1": 2, "2": 1})
    assert next(iter(seen["longest_chains"].items())) == ("c", 2)
    assert seen["scaling"] == {
        "chain_strength": 4,
        "factor": 0.5,
        "limited_by": "extended_j_range",
        "noise": 0.01,
        "coefficients": 6,
        "below_noise": 1,
    }
    assert "below the noise" in seen["notices"][0]
    weaker = run("inspect", SAMPLE, "--chain-strength", 1, "--json").json["scaling"]
    assert (weaker["factor"], weaker["below_noise"]) == (1, 0)


@pytest.mark.parametrize(
    ("chain", "fault"),
    [
        ([0, 5], "Overlapping chains: 'a' and 'c' both use qubit 0"),
        ([1, 2], "Disconnected chain"),
        ([1], "Missing coupler: none joins the chains of 'a' and 'c'"),
        ([1, 5, 99], "Unknown qubit: 'c' uses qubit 99"),
        ([1, 5, 5], "Repeated qubit"),
        ([], "Missing chain: 'c'"),
    ],
)
def test_each_fault_is_named(chain, fault):
    ran = run("inspect", edited(chains={"a": [0], "b": [4], "c": chain}))
    assert (ran.code, fault in ran.out) == (1, True), ran.out


def test_a_stale_file_is_called_that_and_is_invalid_only_if_it_uses_what_broke():
    spared = run("inspect", SAMPLE, "--broken-qubits", "7,", "--json")
    assert (spared.code, "stale" in spared.json["notices"][0]) == (0, True)
    hit = run("inspect", SAMPLE, "--broken-qubits", "5,7", "--json")
    assert hit.code == 1
    assert hit.json["faults"] == [
        "Broken qubit: 'c' uses qubit 5, which does not work on chimera-1."
    ]


def test_faults_and_odd_names_can_be_drawn():
    chains = {"$\\frac{": [0, 99], "<b>": [0], "empty": []}
    path = edited(chains=chains, edges=[["<b>", "absent"]], model=None)
    assert run("inspect", path, "--broken-qubits", "0,", "--plot", "e.png").code == 1
    assert Path("e.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"chains": {"a": ["0"]}}, "at chains.a.0"),
        ({"topology": "torus"}, "no topology 'torus'"),
        ({"shape": [1, 10**9, 4]}, "shape"),
        ({"shape": []}, "Sizes run"),
        ({"edges": [["a", "a"]]}, "to itself"),
        ({"format_version": 2}, "Upgrade"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(changes, message):
    ran = run("inspect", edited(**changes))
    assert (ran.code, "edited.json" in ran.err, message in ran.err) == (2, True, True), ran.err


@pytest.mark.parametrize("form", ["cells", "gates"])
def test_one_circuit_is_embedded_with_a_ground_state_for_each_input(form):
    gates = "s = XOR(a, b)\nc = AND(a, b)\n"
    Path("half.bench").write_text(f"INPUT(a)\nINPUT(b)\nOUTPUT(s)\nOUTPUT(c)\n{gates}")
    assert run("embed", "half.bench", "--form", form, *SMALL, "-o", "e.json").code == 0
    saved = json.loads(Path("e.json").read_text())
    assert verify_embedding(saved["chains"], saved["edges"], dwave.graphs.chimera_graph(2))
    couplings = {(u, v): coupling for u, v, coupling in saved["model"]["couplings"]}
    lowest = dimod.ExactSolver().sample_ising(saved["model"]["biases"], couplings).lowest()
    assert {(row["a"], row["b"]) for row in lowest} == {(-1, -1), (-1, 1), (1, -1), (1, 1)}
    assert "need two sides" in run("embed", "half.bench", "--pinned").err
