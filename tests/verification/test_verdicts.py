"""A verdict agrees with the answers' own equality, and says what it rests on."""

import copy
import dataclasses
import enum
import itertools
import math
import runpy
from collections import Counter, OrderedDict, deque
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qaml_dwave import QamlError, verify
from tests.support.cases import functions
from tests.support.cases.answers import DIFFERENT, EQUAL, Slotted
from tests.support.cli import run
from tests.support.sides import write

N = {"n": (0, 20)}
NAN = float("nan")


@dataclasses.dataclass
class Ok:
    value: object


@dataclasses.dataclass
class Err:
    value: object


@dataclasses.dataclass
class Timed:
    value: int
    seconds: float = dataclasses.field(compare=False)


class Pair(NamedTuple):
    left: object
    right: object


class Colour(enum.Enum):
    RED = 1


class Alert(enum.Enum):
    RED = 1


class Plain:
    def __init__(self, size):
        self.size = size


def judged(spec, impl, **options):
    """Both sides answer 0 on one input, so that the outputs' shape varies too."""
    sides = [lambda x, answer=each: answer if x else 0 for each in (spec, impl)]
    return verify(*sides, inputs={"x": bool}, explain=False, **options)


def constant(spec, impl):
    return verify(lambda x: spec, lambda x: impl, inputs={"x": (0, 0)}, explain=False)


@pytest.mark.parametrize("name", DIFFERENT)
def test_answers_that_differ_give_exactly_their_bugs(name):
    spec, impl = DIFFERENT[name]
    result = verify(spec, impl, inputs=N, explain=False)
    only = {
        "frame": range(1, 21),
        "list of one": [1],
        "tuple or none": range(3),
        "growing tuple": [20],
        "growing dict": [20],
    }
    assert sorted(bug.inputs["n"] for bug in result.bugs) == list(only.get(name, range(21)))
    assert not result.flaky
    for bug in result.bugs:
        assert bug.failure or all(bug.spec[each] != bug.impl[each] for each in bug.differing)
        assert bug.difference


@pytest.mark.parametrize("name", EQUAL)
def test_answers_that_are_equal_are_proved(name):
    result = verify(*EQUAL[name], inputs=N)
    assert (result.proof, result.caveats, result.flaky) == (True, (), ())


@pytest.mark.parametrize(
    ("spec", "impl", "equal"),
    [
        ((1, 2), [1, 2], False),
        ((1,), 1, False),
        ((), [], False),
        ({"a": 1}, {"A": 1}, False),
        ({"a": 1}, {"a": 1, "b": 2}, False),
        ({1: 0}, {"1": 0}, False),
        ({"result": 1}, 1, False),
        (Ok(1), Err(1), False),
        (Ok([NAN]), Ok([float("nan")]), True),
        (Timed(1, 0.1), Timed(1, 0.2), True),
        (Pair(1, 2), (1, 2), True),
        (Colour.RED, Alert.RED, False),
        (Colour.RED, "RED", False),
        (OrderedDict(a=1, b=2), OrderedDict(b=2, a=1), False),
        (Counter(a=1, b=0), Counter(a=1), True),
        ({NAN, 1}, {float("nan"), 1}, True),
        (Decimal("NaN"), NAN, True),
        (NAN, "nan", False),
        (Fraction(1, 3), 1 / 3, False),
        (Slotted(1), None, False),
        (np.int64(1), [1], False),
        (np.zeros((2, 1)), np.zeros((1, 2)), False),
        (np.zeros((0, 1)), np.zeros((0, 2)), False),
        (np.zeros(2), 0, False),
        (np.array([1, NAN]), np.array([1, NAN], dtype=np.float32), True),
        (np.array([2**53 + 1]), np.array([2.0**53]), False),
        (np.ma.array([1, 2], mask=[0, 1]), np.ma.array([1, 2]), False),
        (np.array(["NaT"], "M8[s]"), np.array(["NaT"], "M8[s]"), True),
        (pd.Series([1, None]), pd.Series([1.0, NAN]), True),
        (pd.Series([1, 2]), pd.Series([1, 2], index=[1, 0]), False),
        (pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]}), False),
        (pd.DataFrame({"a": ["x", None]}), pd.DataFrame({"a": ["x", None]}), True),
        (pytest.approx(0.3), 0.1 + 0.2, True),
    ],
)
@pytest.mark.parametrize("how", [judged, constant])
def test_equality_is_the_values_own(how, spec, impl, equal):
    result = how(spec, impl)
    assert (result.proof, bool(result.bugs), result.flaky) == (equal, not equal, ())


ATOMS = st.one_of(
    st.sampled_from([None, "None", True, 0, 1, 1.0, "1", "", b"1", NAN, "nan", math.inf, 2**64]),
    st.sampled_from([Decimal("0.1"), 0.1, Fraction(1, 10), date(2024, 1, 1), "2024-01-01"]),
    st.sampled_from([timedelta(1), Colour.RED, "RED", "[1]", range(2), 1j]),
)
VALUES = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.lists(inner, max_size=2),
        st.lists(inner, max_size=2).map(tuple),
        st.lists(inner, max_size=2).map(deque),
        st.dictionaries(st.sampled_from(["a", "A", "result", 1, "1"]), inner, max_size=2),
        st.frozensets(ATOMS, max_size=2),
        st.builds(Ok, inner),
        st.builds(Err, inner),
    ),
    max_leaves=4,
)


@settings(max_examples=60)
@given(VALUES, VALUES, st.sampled_from([None, list, Ok, lambda each: {"k": each[0], "j": 0}]))
def test_nested_values_get_the_verdict_of_python(first, second, wrap):
    for spec, impl in ((first, second), (first, copy.deepcopy(first))):
        if wrap:
            spec, impl = wrap([spec]), wrap([impl])
        # A list compares by identity first, so the one NaN object equals itself.
        equal = [spec] == [impl]
        result = constant(spec, impl)
        assert not result.flaky
        assert result.proof != bool(result.bugs)
        caveats = [each for each in result.caveats if not each.startswith("only None")]
        assert (result.proof and not caveats) == equal


def test_a_difference_can_be_seen():
    (bug,) = verify(lambda n: n, lambda n: "17" if n == 17 else n, inputs=N).bugs
    assert bug.difference == "result is '17', not 17"
    bug = verify(*DIFFERENT["frame"], inputs={"n": (3, 3)}).bugs[0]
    assert bug.difference == "result['v'].values[50] is 3, not 0"
    assert constant(None, "None").bugs[0].difference == "result is 'None', not None"
    assert "x" * 50 + "b" in constant("x" * 999 + "a", "x" * 999 + "b").bugs[0].difference


def test_what_cannot_be_compared_is_refused_by_name():
    with pytest.raises(QamlError, match="Plain has no __eq__"):
        verify(lambda n: [Plain(n)], lambda n: [Plain(n)], inputs=N)
    loop = []
    loop.append(loop)
    with pytest.raises(QamlError, match="contains itself"):
        constant(loop, loop)


def test_a_bug_outlives_answers_that_cannot_be_compared():
    result = verify(lambda n: (n, Plain(0)), lambda n: (n + (n == 3), Plain(0)), inputs=N)
    assert [bug.inputs for bug in result.bugs] == [{"n": 3}]
    assert "Plain has no __eq__" in result.verdict


def test_an_endless_iterator_can_be_a_bug_and_never_a_proof():
    result = verify(lambda n: itertools.count(n), lambda n: itertools.count(n), inputs={"n": bool})
    assert not result.proof
    assert "first 10,000 items" in result.verdict

    def late(n):
        yield from range(9000)
        raise ValueError

    assert (
        "ValueError"
        in verify(lambda n: iter(range(9000)), late, inputs={"n": bool}).bugs[0].failure
    )


def test_a_buffer_that_both_sides_return_is_compared_as_each_left_it():
    buffer = np.zeros(2)

    def filled(value):
        buffer[:] = value
        return buffer

    result = verify(lambda n: filled(n), lambda n: filled(n + (n == 4)), inputs=N)
    assert [bug.inputs for bug in result.bugs] == [{"n": 4}]


def test_each_file_may_have_its_own_copy_of_a_class():
    source = """
        import enum
        Unit = enum.Enum("Unit", "EUR USD")
        class Money:
            def __init__(self, cents):
                self.cents, self.unit = cents, Unit.EUR
            def __eq__(self, other):
                return isinstance(other, Money) and vars(self) == vars(other)
        def f(n):
            return iter([Money({})])
    """
    write("old/money.py", source.format("n"))
    write("new/money.py", source.format("n + (n == 7)"))
    result = verify("old/money.py:f", "new/money.py:f", inputs=N)
    assert ([bug.inputs for bug in result.bugs], result.flaky) == ([{"n": 7}], ())


def test_a_crash_is_laid_to_the_side_that_crashed():
    write(
        "sides.py", "import os\ndef f(n): return os._exit(3) if n == 2 else n\ndef g(n): return n"
    )
    assert [bug.inputs for bug in verify("sides.py:g", "sides.py:f", inputs=N).bugs] == [{"n": 2}]
    result = verify("sides.py:f", "sides.py:g", inputs=N)
    assert (result.bugs, result.proof) == ((), False)


def test_the_verdict_names_what_was_not_tried():
    result = verify(functions.step_spec, functions.step_impl, inputs=N)
    assert result.verdict.endswith("with up left at its default.")
    result = verify(functions.cents_spec, functions.cents_impl, inputs={"price": (0, 20)})
    assert result.caveats == ("price tried only on whole numbers",)
    assert not verify(functions.cents_spec, functions.cents_impl, inputs={"price": [0.5]}).caveats


def test_arguments_have_their_hinted_type():
    bug = verify(functions.mean_spec, functions.mean_impl, max_bugs=1).bugs[0]
    assert sum(bug.inputs.values()) > 255
    assert {type(each) for each in bug.arguments.values()} == {np.uint8}
    with pytest.raises(QamlError, match="uint8, which cannot hold 256"):
        verify(functions.mean_spec, functions.mean_impl, inputs={"a": (0, 256)})


def test_text_stays_text_for_a_side_that_hints_it():
    sides = [f"{functions.__file__}:pad_{side}" for side in ("spec", "impl")]
    ran = run("verify", *sides, "--input", "code=01,1,-1", "--json", "--pytest", "test_pad.py")
    assert [bug["inputs"] for bug in ran.json["bugs"]] == [{"code": "-1"}]
    assert ran.json["executions"] == 3
    exported = runpy.run_path("test_pad.py")
    with pytest.raises(AssertionError, match="'0-1', not '-01'"):
        exported["test_implementation_meets_specification"]({"code": "-1"})


def test_a_specification_that_raises_is_reported_or_compared():
    sides, months = (functions.quarter_spec, functions.quarter_impl), {"month": (-2, 14)}
    result = verify(*sides, inputs=months)
    assert (result.bugs, result.proof) == ((), False)
    assert "raises but the implementation returns on 1 input, such as month=0" in result.verdict
    (bug,) = verify(*sides, inputs=months, raises="compare").bugs
    assert (bug.inputs, bug.failure) == ({"month": 0}, "no ValueError: it gives 0")
    assert verify(sides[0], sides[0], inputs=months, raises="compare").proof


def test_exceptions_are_compared_by_type():
    def spec(n):
        return [1][n]

    result = verify(spec, lambda n: {0: 1}[n], inputs={"n": (0, 1)}, raises="compare")
    assert result.bugs[0].failure.startswith("KeyError, not IndexError")


def test_a_budget_is_called_spent_only_when_it_is():
    result = verify(lambda n: n > 600, lambda n: n >= 600, inputs={"n": (0, 9999)}, budget=300)
    assert (len(result.bugs), result.stop_reason) == (1, "kept_for_explaining")
    assert result.executions < 300
    result = verify(lambda n: n > 600, lambda n: n > 600, inputs={"n": (0, 9999)}, budget=50)
    assert (result.executions, result.stop_reason) == (50, "budget")


def printing(script):
    return {"command": ["sh", "-c", script, "{n}"]}


def test_a_command_may_print_more_or_fewer_values_from_run_to_run():
    spec, inputs = printing("seq 0 $0"), {"n": (1, 4)}
    assert verify(spec, printing("seq -s, 0 $0"), inputs=inputs).proof
    for short in range(1, 5):
        impl = printing(f"seq 0 $(($0 - ($0 == {short})))")
        bugs = verify(spec, impl, inputs=inputs, explain=False).bugs
        assert [bug.inputs for bug in bugs] == [{"n": short}]


@pytest.mark.parametrize("form", ["{}", "[{}]"])
def test_digits_that_a_float_cannot_hold_are_a_caveat(form):
    numbers = [form.format(f"3.141592653589793{last}") for last in ("23846", "11600")]
    sides = [printing(f"echo '{each}'") for each in numbers]
    assert "past a float's precision" in verify(*sides, inputs={"n": bool}).verdict
    assert not verify(sides[0], sides[0], inputs={"n": bool}).caveats


def test_the_inverse_of_a_named_digit_must_say_what_it_means():
    def against(text):
        sides = [{"equations": each} for each in ({"y": "n & ~1"}, {"m": "1", "y": text})]
        return verify(*sides, inputs=N, outputs=["y"])

    with pytest.raises(QamlError, match=r"Write ~int\(NAME\)"):
        against("n & ~m")
    assert against("n & ~int(m)").proof


@pytest.mark.parametrize(
    ("first", "second", "has_caveat"),
    [
        ("9007199254740993.0", "9007199254740992.0", True),
        ("1e-400", "2e-400", True),
        ("0.10000000000000001", "0.1", False),
        ("1.50", "15e-1", False),
    ],
)
def test_a_printed_number_that_no_float_holds_is_a_caveat(first, second, has_caveat):
    result = verify(printing(f"echo {first}"), printing(f"echo {second}"), inputs={"n": (0, 0)})
    assert (result.proof, bool(result.caveats)) == (True, has_caveat)


def test_a_fraction_that_is_rounded_against_an_equation_is_a_caveat():
    result = verify(lambda n: Fraction(1, 3), {"equations": {"y": "1 / 3"}}, inputs={"n": bool})
    assert "past a float's precision" in result.verdict
