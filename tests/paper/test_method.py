"""`--method paper`, through the command."""

from pathlib import Path

import dimod
import pytest

from qaml_dwave import train
from qaml_dwave.programs.loading import load_problem
from tests.support.cli import run
from tests.support.paper import TRIPLEX_BUGS


def problem(inputs, spec, impl):
    fields = "\n".join(f"{name} = {kind}" for name, kind in inputs.items())
    names = ", ".join(inputs)
    Path("sides.py").write_text(
        f"def spec({names}): return {spec}\ndef impl({names}): return {impl}"
    )
    Path("problem.toml").write_text(
        f'outputs = ["y"]\n[inputs]\n{fields}\n'
        '[spec]\npython = "sides.py:spec"\n[impl]\npython = "sides.py:impl"\n'
    )
    return "problem.toml"


def booleans(count):
    return {f"x{number}": '"bool"' for number in range(count)}


def test_triplex_gives_only_real_bugs_and_shows_errors_ties_and_the_baseline():
    result = run("verify", "triplex", "--method", "paper", "--json").json
    found = {
        "".join(map(str, [*b["inputs"].values(), *b["impl"].values()])) for b in result["bugs"]
    }
    assert found
    assert found <= TRIPLEX_BUGS
    for side in result["classifiers"].values():
        assert (side["vectors"], side["constant_errors"]) == (512, 64)
        assert 192 <= side["vector_errors"] + side["vector_ties"] / 2 < 256
        assert side["members"] == len(side["rules"]) <= 64


def test_a_difference_that_the_dictionary_can_express_is_the_ground_state():
    loaded = load_problem(problem(booleans(2), "x0 and x1", "x0"))
    built = train(loaded, method="paper").testing_hamiltonian()
    lowest = dimod.ExactSolver().sample(built.bqm).lowest()
    assert [(read["x0"], read["x1"], read["y"]) for read in lowest.samples()] == [(1, 0, 1)]


def test_one_input_and_outputs_that_are_words_will_do():
    source = problem(booleans(1), "'on' if x0 else 'off'", "'off'")
    bugs = run("verify", source, "--method", "paper", "--json").json["bugs"]
    assert [bug["inputs"] for bug in bugs] == [{"x0": 1}]


@pytest.mark.parametrize(
    ("inputs", "body", "message"),
    [
        ({"n": "{ min = 0, max = 9 }"}, "n > 3", "Boolean inputs only, and n is not one"),
        (booleans(2), "x0 + x1", "outputs with two values, and y has more"),
        (booleans(50), "x0", "19,600 weak classifiers"),
    ],
)
def test_other_problems_are_refused_with_the_cure(inputs, body, message):
    ran = run("verify", problem(inputs, body, body), "--method", "paper", "--budget", 50)
    assert ran.code == 2
    assert message in ran.err
    assert "--method layered" in ran.err
