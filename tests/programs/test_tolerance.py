"""Tolerances, on every kind of side."""

import json
import math
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qaml_dwave as qaml
from qaml_dwave.programs.comparing.equality import mismatch
from qaml_dwave.programs.comparing.tolerance import Gauge, Tolerance
from tests.support.cli import run

BIG = 2**70


@dataclass
class Reading:
    level: float
    alarm: bool


def compare(spec, impl, **options):
    return qaml.verify(lambda n: spec, lambda n: impl, inputs={"n": bool}, explain=False, **options)


@pytest.mark.parametrize(
    ("spec", "impl", "options", "is_close"),
    [
        (10, 13, {"tolerance": 3}, True),
        (10, 14, {"tolerance": 3.9}, False),
        (BIG, BIG + 2, {"tolerance": 1}, False),
        (0, BIG + 1, {"tolerance": BIG}, False),
        (float(BIG), BIG + 2, {"tolerance": 1}, False),
        (np.uint64(5), np.uint64(3), {"tolerance": 2}, True),
        (10, 13, {"relative_tolerance": 0.3}, True),
        (13, 10, {"relative_tolerance": 0.23}, False),
        (0.0, 1e-300, {"relative_tolerance": 10}, False),
        (0.0, 1e-12, {"relative_tolerance": 0.1, "tolerance": 1e-9}, True),
        (Decimal("1.0"), Decimal("1.3"), {"tolerance": 0.3}, True),
        (Fraction(1, 3), 0.3333, {"tolerance": 1e-5}, False),
        (1.0, math.nan, {"tolerance": 1e308}, False),
        (math.inf, 1e308, {"relative_tolerance": 1e9}, False),
        (math.inf, -math.inf, {"relative_tolerance": 1e9}, False),
        (-1e308, 1e308, {"tolerance": 1e308}, False),
        (
            np.array([1e308, 1e308]),
            np.array([-1e308, -1.7e308]),
            {"relative_tolerance": 2.1},
            False,
        ),
        pytest.param(10**5000, 1, {"tolerance": 1}, False, id="unprintable"),
        (1.0, 2.0, {"relative_tolerance": 10**400}, True),
        (Fraction(1, 3), 0, {"tolerance": Fraction(1, 3)}, True),
        (0j, 0.9 + 0.9j, {"tolerance": 1}, False),
        (np.zeros(2), np.array([0, 3 + 4j], "complex64"), {"tolerance": 5}, True),
        (100 + 0j, 100 + 1e-9j, {"relative_tolerance": 0.01}, True),
        (0j, complex(0, math.nan), {"tolerance": 1}, False),
        (True, False, {"tolerance": 5}, False),
        (1, "1", {"tolerance": 5}, False),
        ([1.0, {"v": 2}], [1.5, {"v": 1}], {"tolerance": 1}, True),
        ([1.0, 2.0], [1.0], {"tolerance": 9}, False),
        ({1: 0}, {2: 0}, {"tolerance": 9}, False),
        (np.array([BIG >> 8, 0]), np.array([(BIG >> 8) + 2, 0]), {"tolerance": 1}, False),
        (np.array([1.0, math.nan]), np.array([1.5, math.nan]), {"tolerance": 1}, True),
        (np.array([1.0, math.inf]), np.array([1.5, 7.0]), {"relative_tolerance": 9}, False),
        (np.array([1.0, 2.0]), np.array([1, 3]), {"tolerance": 1}, True),
        (Reading(1.0, True), Reading(1.5, True), {"tolerance": 1}, True),
        (Reading(1.0, True), Reading(1.0, False), {"tolerance": 1}, False),
        ({"a": 0, "b": 0}, {"a": 5, "b": 1}, {"tolerance": {"a": 5}}, False),
        ({"a": 0, "b": 0}, {"a": 5, "b": 1}, {"tolerance": {"a": 5, "*": 1}}, True),
        ({"a": 0, "b": 0}, {"a": 2, "b": 1}, {"tolerance": {"a": 1, "*": 5}}, False),
    ],
)
def test_two_answers_are_close_or_a_bug(spec, impl, options, is_close):
    result = compare(spec, impl, **options)
    assert (result.proof, bool(result.bugs)) == (is_close, not is_close)
    assert "tolerance of" in result.verdict
    json.dumps(result.to_json(), allow_nan=False)


@given(st.lists(st.tuples(st.floats(), st.floats()), max_size=4), st.sampled_from([0, 0.5, 1e9]))
def test_an_array_is_judged_as_its_elements_are(pairs, amount):
    spec, impl = ([pair[side] for pair in pairs] for side in (0, 1))
    tolerance = Tolerance(amount, amount / 1e9)
    plain = mismatch(spec, impl, Gauge(tolerance))
    assert bool(mismatch(np.array(spec), np.array(impl), Gauge(tolerance))) == bool(plain)


def test_a_part_that_is_named_late_does_not_borrow_an_outputs_tolerance():
    def side(offset):
        return lambda n: {"a": offset, **({"b": offset} if n == 3 else {})}

    result = qaml.verify(side(0), side(2), inputs={"n": (0, 40)}, tolerance={"a": 2})
    assert [bug.inputs for bug in result.bugs] == [{"n": 3}]


@pytest.mark.parametrize(
    ("options", "bugs"),
    [({"tolerance": 6}, 0), ({"tolerance": 5.9}, 1), ({"relative_tolerance": 0.5}, 1)],
)
def test_the_solver_honours_a_tolerance(options, bugs):
    spec = {"equations": {"y": "x % 1024 + 10"}}
    impl = {"equations": {"y": "x % 1024 + 10 + (6 if x == 120563 * 1024 else x % 2)"}}
    result = qaml.verify(spec, impl, inputs={"x": "uint32"}, budget=40, explain=False, **options)
    assert [bug.inputs["x"] for bug in result.bugs] == [120563 * 1024] * bugs
    assert result.proof == (not bugs)


@pytest.mark.parametrize(("tolerance", "bugs"), [(6, []), (5, [{"x": 123456}])])
def test_a_residual_is_compared_with_an_equation_that_is_only_0(tolerance, bugs):
    sides = ({"equations": {"y": each}} for each in ("0", "6 if x == 123456 else x % 3"))
    options = {"budget": 20, "tolerance": tolerance, "explain": False}
    result = qaml.verify(*sides, inputs={"x": "uint32"}, **options)
    assert ([bug.inputs for bug in result.bugs], result.proof) == (bugs, not bugs)


def test_a_truth_value_is_never_within_a_tolerance():
    spec = {"equations": {"y": "x", "big": "x > 123456789"}}
    impl = {"equations": {"y": "x + 1", "big": "x > 123456790"}}
    result = qaml.verify(spec, impl, inputs={"x": "uint32"}, budget=40, tolerance=5, explain=False)
    assert [(bug.inputs, bug.differing) for bug in result.bugs] == [({"x": 123456790}, ("big",))]
    assert len(qaml.verify("triplex", tolerance=5, explain=False).findings) == 9


def test_a_command_is_judged_by_the_decimals_that_it_prints():
    command = {"command": [sys.executable, "-S", "-c", "print('1.1 1.3'.split()[{n}])"]}
    result = qaml.verify(lambda n: 1.0, command, inputs={"n": (0, 1)}, tolerance=0.1, explain=False)
    assert [bug.inputs for bug in result.bugs] == [{"n": 1}]


@pytest.mark.parametrize(
    ("spec", "impl", "error"),
    [
        ("1.0", "1.1", 0.1),
        ('{"a": [[1, 2], {"b": 3, "on": true}]}', '{"a": [[1, 2.5], {"b": 3, "on": true}]}', 0.5),
        ('{"a": [true]}', '{"a": [false]}', None),
        ('{"a": {"b": [1, true]}}', '{"a": {"b": [1, false]}}', None),
    ],
)
def test_a_commands_nested_numbers_have_the_tolerance_and_its_truth_values_do_not(
    spec, impl, error
):
    sides = ({"command": ["echo", text]} for text in (spec, impl))
    result = qaml.verify(*sides, inputs={"n": bool}, tolerance=1, explain=False)
    assert (result.worst_case.error if result.proof else None) == error
    assert bool(result.bugs) == (error is None)


def rarely(usual, rare):
    return lambda n: rare if n == 707 else usual


@pytest.mark.parametrize(
    ("usual", "spec", "impl", "name"),
    [({"a": 0, "b": 0}, {"a": 0}, {"a": 4}, "a"), ((0, 0), (0, 0, 0), (4, 0, 0), "result_1")],
)
def test_an_output_keeps_its_tolerance_in_an_answer_of_another_shape(usual, spec, impl, name):
    sides, inputs = (rarely(usual, spec), rarely(usual, impl)), {"n": (0, 799)}
    result = qaml.verify(*sides, inputs=inputs, tolerance={name: 1, "*": 5}, explain=False)
    assert [bug.inputs for bug in result.bugs] == [{"n": 707}]
    result = qaml.verify(*sides, inputs=inputs, tolerance={name: 5})
    assert (result.proof, result.worst_case.is_exact) == (True, False)


def test_a_part_with_no_size_hides_no_later_error_and_bars_an_exact_worst_case():
    worst = compare([1, math.nan, 1], [1.5, 0, 90], worst_case=True).worst_case
    assert (worst.error, worst.is_exact) == (89, False)


def test_the_worst_case_of_a_trace_is_taken_over_all_its_frames():
    class Total:
        def __init__(self, gain):
            self.gain, self.sum = gain, 0

        def __call__(self, x):
            self.sum += self.gain * x
            return self.sum

    result = qaml.verify(Total(1), Total(2), inputs={"x": (1, 3)}, frames=3, worst_case=True)
    assert (result.worst_case.error, result.worst_case.is_exact) == (9, True)


def test_one_row_past_the_tolerance_is_found_among_thousands_within_it():
    rows = [(x, 9 * (x > 1000)) for x in range(2100)]
    Path("spec.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in rows))
    Path("impl.csv").write_text("x,y\n" + "".join(f"{x},{y + 1 + (x == 2090)}\n" for x, y in rows))
    result = qaml.verify("spec.csv", "impl.csv", tolerance=1, explain=False)
    assert [each.inputs for each in result.suspects] == [{"x": 2090}]
    assert "a tolerance of 1" in result.verdict


def test_a_problem_files_tolerance_reaches_the_exported_tests():
    Path("p.toml").write_text(
        '[tolerance]\ny = 2\n[inputs]\nx = "0..9"\n'
        '[spec.equations]\ny = "x"\n[impl.equations]\ny = "x + x // 3"\n'
    )
    assert [bug["inputs"] for bug in run("verify", "p.toml", "--json").json["bugs"]] == [{"x": 9}]
    assert run("verify", "p.toml", "--tolerance", "y=1", "--pytest", "t.py").code == 1
    exported = {"__file__": "t.py"}
    exec(Path("t.py").read_text(), exported)  # noqa: S102
    differing = [x for x in range(10) if qaml.replay(exported["PROBLEM"], {"x": x}).differing]
    assert differing == [6, 7, 8, 9]


@pytest.mark.parametrize("tolerance", [-1, math.nan, math.inf, "1", True, {"reslt": 1}])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(qaml.InputError, match="tolerance"):
        compare(1, 2, tolerance=tolerance)
