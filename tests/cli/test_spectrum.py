import json
from pathlib import Path

import pytest

from qaml_dwave.samplers.options import SamplerOptions
from tests.support.cli import run


def test_the_example_has_two_bugs_as_ground_states_and_gains_from_its_schedule():
    ran = run("spectrum", "interlock", "--time", 16, "--save-schedule", "s.json", "--json")
    study = ran.json
    assert (ran.code, study["qubits"], study["ground_states"]) == (0, 8, 2)
    assert len(run("verify", "interlock", "--json").json["bugs"]) == 2
    assert study["minimum_gap"] == min(levels[2] - levels[0] for levels in study["levels"])
    assert study["success"][0]["derived"] > study["success"][0]["linear"] + 0.2
    saved = json.loads(Path("s.json").read_text())
    assert SamplerOptions(anneal_schedule=saved).anneal_schedule == study["anneal_schedule"]


@pytest.mark.parametrize("method", ["layered", "paper"])
def test_a_training_window_has_a_spectrum_too(method):
    arguments = ("--phase", "training", "--method", method, "--window", 5, "--time", 1)
    study = run("spectrum", "triplex", *arguments, "--json").json
    assert study["qubits"] + len(study["idle_variables"]) == 5
    assert study["minimum_gap"] > 0


def test_people_get_tables_and_a_picture():
    ran = run("spectrum", "interlock", "--time", 2, "--plot", "anneal.svg")
    assert all(words in ran.out for words in ("simulated", "Minimum gap", "[20.0,1.0]]"))
    assert "<svg" in Path("anneal.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["triplex"], "can be computed for up to 18"),
        (["interlock", "--time", "nan"], "anneal time is nan"),
        (["interlock", "--schedule-length", 0.1], "at least 1"),
        (["interlock", "--plot", "anneal.bmp"], ".png"),
    ],
)
def test_refusals_say_what_to_do(arguments, message):
    ran = run("spectrum", *arguments)
    assert ran.code == 2
    assert message in ran.err
