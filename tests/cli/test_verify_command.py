import csv
import json
import runpy
from pathlib import Path

import dimod
import pytest
from dwave.samplers import TreeDecompositionSolver

from tests.support.cli import run

SAMPLES = Path(__file__).parents[1] / "samples"
HOSTILE = """
[inputs]
"<script>" = ["=1+1", "[/bold]", "'); import os #"]
[spec]
python = "sides.py:spec"
[impl]
python = "sides.py:impl"
"""
SIDES = "def spec(**given):\n    return 0\ndef impl(**given):\n    return {}\n"


def keeps(old, new):
    if isinstance(old, dict):
        return all(key in new and keeps(each, new[key]) for key, each in old.items())
    return all(map(keeps, old, new)) if isinstance(old, list) else True


def test_json_keeps_every_key_of_format_version_1():
    ran = run("verify", "triplex", "--json")
    assert (ran.code, len(ran.json["bugs"])) == (1, 9)
    assert keeps(json.loads((SAMPLES / "result-v1.json").read_text()), ran.json)


def test_the_terminal_says_what_was_learned_and_found():
    ran = run("verify", "triplex")
    for words in ("exact on all 512 vectors", "ancilla", "simulated", "stopped because", "9 bugs"):
        assert words in ran.out


def test_nothing_found_exits_0():
    Path("sides.py").write_text(SIDES.format(0))
    ran = run("verify", "sides.py:spec", "sides.py:impl", "--input", "x=-3..3")
    assert ran.code == 0
    assert "No bug exists" in ran.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["verify", "triplx"], "Did you mean 'triplex'"),
        (["verify", "triplex", "--sampler", "nael"], "Did you mean 'neal'"),
        (["verify", "a", "b", "c"], "one PROBLEM"),
        (["verify", "triplex", "--input", "x=bool"], "SPEC IMPL"),
        (["verify", "comparator", "--pytest", "t.py"], "only a log"),
        (["verfy"], "Did you mean 'verify'"),
    ],
)
def test_a_mistake_exits_2_with_its_cure(arguments, words):
    ran = run(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert words in ran.err


def test_an_error_is_json_too():
    assert "triplx" in run("verify", "triplx", "--json").json["error"]


def test_an_export_that_fails_leaves_one_json_object_with_the_bugs():
    Path("file").touch()
    ran = run("verify", "triplex", "--json", "--max-bugs", 1, "--csv", "file/bugs.csv")
    assert (ran.code, len(ran.json["bugs"])) == (2, 1)


def test_no_output_overwrites_a_file_of_the_problem():
    Path("problem.toml").write_text(HOSTILE)
    Path("sides.py").write_text(SIDES.format(1))
    assert run("verify", "problem.toml", "--pytest", "sides.py").code == 2
    assert run("hamiltonian", "problem.toml", "-o", "problem.toml").code == 2
    assert Path("sides.py").read_text() == SIDES.format(1)
    assert Path("problem.toml").read_text() == HOSTILE


def test_users_text_stays_text_and_exported_tests_fail_until_the_bug_is_mended():
    Path("problem.toml").write_text(HOSTILE)
    Path("sides.py").write_text(SIDES.format(1))
    ran = run("verify", "problem.toml", "--csv", "bugs.csv", "--pytest", "out/test_bugs.py")
    assert "[/bold]" in ran.out
    with Path("bugs.csv").open() as stream:
        cells = [row["<script>"] for row in csv.DictReader(stream)]
    assert len(cells) == 3
    assert not any(cell.startswith("=") for cell in cells)
    assert str(Path.cwd()) not in Path("out/test_bugs.py").read_text()

    exported = runpy.run_path("out/test_bugs.py")
    assert {each["<script>"] for each in exported["INPUTS"]} == {
        "=1+1",
        "[/bold]",
        "'); import os #",
    }
    with pytest.raises(AssertionError):
        exported["test_implementation_meets_specification"](exported["INPUTS"][0])
    Path("mended").mkdir()
    Path("mended/sides.py").write_text(SIDES.format(0))
    for name in ("problem.toml", "out"):
        Path(name).rename(Path("mended", name))
    mended = runpy.run_path("mended/out/test_bugs.py")
    for inputs in mended["INPUTS"]:
        mended["test_implementation_meets_specification"](inputs)


def test_the_testing_bqm_loads_in_dimod_and_its_ground_states_are_bugs():
    assert run("hamiltonian", "triplex", "-o", "h.json").code == 0
    assert run("hamiltonian", "triplex", "-o", "h.bqm").code == 0
    bqm = dimod.BQM.from_serializable(json.loads(Path("h.json").read_text()))
    assert bqm == dimod.BQM.from_file(Path("h.bqm").read_bytes())
    ground = TreeDecompositionSolver().sample(bqm).first.sample
    assert "".join(str(ground[f"x{k}"]) for k in range(1, 10)) in {
        "011111111",
        "101111111",
        "110111111",
    }


def test_the_training_and_pinned_bqms_export():
    training = run("hamiltonian", "triplex", "--phase", "training", "-o", "t.json", "--json").json
    assert set(training["roles"].values()) == {"weight"}
    assert any("x1" in name for name in training["roles"])
    whole, pinned = (
        run("hamiltonian", "triplex", "-o", "h.json", "--json", *flag).json["variables"]
        for flag in ([], ["--pinned"])
    )
    assert 0 < pinned < whole
