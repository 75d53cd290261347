"""The search for the largest error, against errors that are known by construction."""

import itertools
import json
import math
from pathlib import Path

import dimod
import numpy as np
import pytest

import qaml_dwave as qaml
from tests.support.cli import run

BYTES = dict.fromkeys("abcd", "uint8")
WORST = 255 * 15 + 255 * 7


def exact(a, b, c, d):
    return a * b + c * d


def cut(a, b, c, d):
    """Worst in the middle of each range, where no corner is."""
    return exact(a, b, c, d) - (a ^ 0x5A) * ((b ^ 0x33) & 15) - (c ^ 0xC3) * ((d ^ 0x0A) & 7)


def test_annealing_reaches_the_worst_case_where_a_random_sampler_does_not():
    options = {"inputs": BYTES, "worst_case": True, "budget": 200, "max_bugs": 5}
    result = qaml.verify(exact, cut, **options)
    worst = result.worst_case
    assert worst.error == WORST == exact(**worst.arguments) - cut(**worst.arguments)
    assert (result.executions, worst.is_exact, worst.is_above) == (200, False, False)
    assert (len(result.bugs), result.bugs[0].inputs) == (5, worst.inputs)
    assert worst.history[-1] == (worst.execution, WORST)
    assert ("a", "b") in [each.inputs for each in worst.contributions[:3]]
    assert result.verdict.endswith("a lower bound.")
    assert qaml.verify(exact, cut, sampler="random", **options).worst_case.error < WORST


def test_the_search_climbs_past_a_tolerance_and_reports_nothing_at_the_true_worst():
    options = {"inputs": BYTES, "budget": 250, "max_bugs": 1, "explain": False}
    assert qaml.verify(exact, cut, tolerance=0.97 * WORST, **options).bugs
    result = qaml.verify(exact, cut, tolerance=WORST, **options)
    assert (result.bugs, result.proof) == ((), False)


def test_rounding_noise_does_not_hide_a_rare_branch():
    def impl(x, y):
        return x * 0.1 + y * 0.1 + (x == 1000)

    inputs = dict.fromkeys("xy", (0, 10**6))
    result = qaml.verify(
        lambda x, y: (x + y) * 0.1, impl, inputs=inputs, tolerance=1e-6, max_bugs=1, explain=False
    )
    assert [bug.inputs["x"] for bug in result.bugs] == [1000]


def test_only_legal_inputs_are_run_and_the_leading_output_is_named():
    def impl(a, b, mode):
        assert a + b <= 900
        return {"near": 1, "far": [0, a * b * (mode == "y")]}

    inputs = {"a": (0, 1000), "b": (0, 1000), "mode": ["x", "y", "z"]}
    result = qaml.verify(
        lambda a, b, mode: {"near": 0, "far": [0, 0]},
        impl,
        inputs=inputs,
        assume="a + b <= 900",
        worst_case=True,
        budget=200,
    )
    assert result.worst_case.output == "far"
    assert 0.97 * 450**2 < result.worst_case.error <= 450**2
    assert not any(bug.failure for bug in result.bugs)


def test_a_nan_or_a_flaky_answer_is_not_the_worst_error():
    calls = itertools.count()

    def impl(n):
        return {3: math.nan, 4: 1000 + next(calls)}.get(n, n)

    result = qaml.verify(lambda n: 0, impl, inputs={"n": (0, 9)}, worst_case=True)
    assert (result.worst_case.error, result.worst_case.is_exact) == (9, False)
    assert [bug.inputs["n"] for bug in result.bugs[:2]] == [3, 9]
    assert [flake.inputs for flake in result.flaky] == [{"n": 4}]
    json.dumps(result.to_json(), allow_nan=False)


@pytest.mark.parametrize("scale", [0, 1e-300, 10**400])
def test_an_error_of_any_size_is_reported_exactly(scale):
    result = qaml.verify(
        lambda n: 0, lambda n: n * scale, inputs={"n": "uint64"}, worst_case=True, budget=30
    )
    assert result.worst_case.error == (2**64 - 1) * scale


def test_a_log_has_no_worst_case():
    Path("impl.csv").write_text("x,y\n1,2\n2,5\n")
    with pytest.raises(qaml.InputError, match="only a log"):
        qaml.verify(lambda x: 2 * x, "impl.csv", worst_case=True)


def test_the_command_gives_json_and_a_plot():
    ran = run(
        "verify", "dot-product", "--worst-case", "--budget", "60", "--json", "--report", "r.html"
    )
    worst = ran.json["worst_case"]
    assert worst["error"] == abs(worst["impl"]["total"] - worst["spec"]["total"]) > 0
    assert Path("r.html").read_text().count('<g class="step">') == len(worst["history"])


def test_the_hamiltonian_is_exported_embedded_and_tuned():
    problem = qaml.load_problem(
        lambda a, b: 0, lambda a, b: (a ^ 5) * (b ^ 9), inputs={"a": (0, 15), "b": (0, 15)}
    )
    learned = qaml.worst_case_hamiltonian(problem)
    lowest = dimod.ExactSolver().sample(learned.bqm).truncate(1)
    assert lowest.first.energy == pytest.approx(-225, rel=0.02)
    assert [bug.inputs for bug in learned.confirm(lowest)] == [{"a": 10, "b": 6}]
    chip = qaml.VirtualQPU("pegasus", chip_size=3)
    assert set(qaml.embed(learned, chip)) == set(learned.bqm.variables)
    tuning = qaml.tune(learned, chip, reads=400)
    tuning.save("tuned.json")
    assert tuning.phase == "worst-case"
    assert tuning.tuned.chain_strength > 0
    assert "train_chain_strength" in Path("tuned.json").read_text()


def test_a_chip_too_small_for_every_spin_anneals_some_of_them():
    options = {"chip_size": 2}
    result = qaml.verify(
        exact,
        cut,
        inputs=BYTES,
        worst_case=True,
        budget=130,
        sampler="virtual-pegasus",
        sampler_options=options,
    )
    assert result.worst_case.error > 0.9 * WORST
    assert np.isfinite(result.samplers[0].chain_break_rate)


def test_a_narrow_peak_of_a_smooth_function_of_floats_is_climbed():
    def impl(x: float, y: float) -> float:
        return math.sin(x) * math.exp(-((y - 0.3) ** 2) * 9) * (1 + x / 1e9)

    inputs = {"x": (0.0, 3.0), "y": (-2.0, 5.0)}
    result = qaml.verify(lambda x, y: 0.0, impl, inputs=inputs, worst_case=True, budget=200)
    assert result.worst_case.error == pytest.approx(1, abs=0.005)
