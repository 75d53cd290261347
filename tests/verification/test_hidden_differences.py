"""Differences that lie outside the compared values are found, or named by the verdict."""

import asyncio
import dataclasses
import enum
import importlib
import sys
from collections import namedtuple

import numpy as np
import pytest

from qaml_dwave import QamlError, replay, verify
from qaml_dwave.programs.loading import pair_problem
from tests.support.sides import write

N = {"n": (0, 2)}
UNREAD = ("whatever a side gave besides the outputs, or past a float's precision, not compared",)


def shell(script):
    return {"command": ["sh", "-c", script, "sh", "{n}"]}


@pytest.mark.parametrize(
    ("module", "logic"),
    [
        ("shop_pkg.logic", "from .rates import RATE\ndef f(n): return RATE * n"),
        ("shop_logic", "from shop_rates import RATE\ndef f(n): return RATE * n"),
        ("shop_logic", "def f(n):\n import shop_rates\n return shop_rates.RATE * n"),
    ],
)
def test_a_file_is_not_taken_for_a_namesake_that_is_already_imported(monkeypatch, module, logic):
    file = module.replace(".", "/") + ".py"
    for folder, rate in (("old", 1), ("new", 2)):
        write(f"{folder}/shop_pkg/__init__.py", "")
        write(f"{folder}/shop_pkg/rates.py", f"RATE = {rate}")
        root = write(f"{folder}/shop_rates.py", f"RATE = {rate}").parent
        write(root / file, logic)
    monkeypatch.syspath_prepend(root.absolute().with_name("old"))
    try:
        imported = importlib.import_module(module)
        for spec in (imported.f, f"old/{file}:f"):
            result = verify(spec, f"new/{file}:f", inputs=N)
            assert sorted(bug.inputs["n"] for bug in result.bugs) == [1, 2]
        assert sys.modules[module] is imported and imported.f(1) == 1
    finally:
        for name in [name for name in sys.modules if name.startswith("shop_")]:
            del sys.modules[name]


def test_a_neighbour_that_python_takes_for_its_own_is_named():
    write("new/enum.py", "unique = None")
    write("new/asyncio.py", "import asyncio\ndef f(n): return n")
    write("new/logic.py", "import os, enum\ndef f(n): return n")
    (caveat,) = verify(lambda n: n, "new/logic.py:f", inputs=N).caveats
    assert caveat == "Python's own enum imported in place of the neighbour of that name"
    assert not verify(lambda n: n, "new/asyncio.py:f", inputs=N).caveats


def test_a_package_that_python_takes_for_its_own_is_refused():
    write("json/__init__.py", "")
    write("json/decoder.py", "def JSONArray(n): return n")
    with pytest.raises(QamlError, match=r"takes its own json\.decoder"):
        verify("json/decoder.py:JSONArray", lambda n: n, inputs=N)


@pytest.mark.parametrize("wrong", ["Err(n)", "{'value': n, 'more': 0}"])
def test_an_exported_test_compares_hinted_answers_whole(wrong):
    records = "".join(f"@dataclass\nclass {name}: value: int\n" for name in ("Ok", "Err"))
    sides = f"def spec(n) -> Ok: return Ok(n)\ndef impl(n): return {wrong}"
    write("sides.py", f"from dataclasses import dataclass\n{records}{sides}")
    origin = pair_problem("sides.py:spec", "sides.py:impl", inputs=N).origin
    assert replay(origin, {"n": 1}).failure.startswith("wrong result")


def test_an_exported_test_compares_the_port_and_not_an_inner_net_of_its_name():
    write("spec.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)")
    write("impl.bench", "INPUT(a)\nOUTPUT(z)\ny = NOT(a)\nz = NOT(y)")
    assert replay(pair_problem("spec.bench", "impl.bench").origin, {"a": 1}).differing == ("y",)


@pytest.mark.parametrize(
    ("script", "outputs"),
    [
        ("[ $1 = 1 ] && echo WORD; echo $1", None),
        ("[ $1 = 1 ] && echo WORD; echo $1 0 0", ["x", "y", "z"]),
        ("echo x=$1 WORD", ["x"]),
        ("echo x=WORD; echo x=$1", None),
        ("""echo '{"x": "WORD"}'; echo '{"x": 1}'""", None),
    ],
)
def test_text_that_commands_print_differently_is_named(script, outputs):
    passes, fails = (shell(script.replace("WORD", word)) for word in ("PASS", "FAIL"))
    assert verify(passes, fails, inputs=N, outputs=outputs).caveats == UNREAD
    assert verify(passes, passes, inputs=N, outputs=outputs).verdict.startswith("No bug exists:")


def test_a_part_that_no_equation_gives_is_named_unless_the_user_left_it_out():
    sides = lambda n: {"y": n, "z": 5}, {"equations": {"y": "n"}}
    assert verify(*sides, inputs=N).caveats == UNREAD
    assert verify(*sides, inputs=N, outputs=["y"]).verdict.startswith("No bug exists:")


def test_sides_that_never_give_a_value_get_no_plain_proof():
    (caveat,) = verify(lambda n: print(n), lambda n: print(-n), inputs=N).caveats
    assert caveat.startswith("only None returned")
    (caveat,) = verify(lambda n: n.upper(), lambda n: n.lower(), inputs=N, raises="compare").caveats
    assert caveat.startswith("both sides failing on every input that was run (AttributeError")
    assert not verify(lambda n: n or None, lambda n: n or None, inputs=N).caveats


def test_keywords_that_are_never_given_are_named():
    result = verify(lambda n, **options: n + options.get("step", 0), lambda n: n, inputs=N)
    assert result.caveats == ("**options left empty",)
    assert not verify(lambda **given: given["n"], lambda n: n, inputs=N).caveats


def test_members_matched_by_name_are_named_if_their_values_differ():
    def side(value):
        status = enum.IntEnum("Status", {"OK": value})
        return lambda n: [n, status.OK]

    (caveat,) = verify(side(200), side(201), inputs=N).caveats
    assert caveat == "the members of Status matched by name, though their values differ"
    assert not verify(side(200), side(200), inputs=N).caveats


def test_members_too_many_to_pair_are_no_bug():
    def side(start):
        point = dataclasses.make_dataclass("Point", ["x"], frozen=True)
        return lambda n: {point(x) for x in range(start, start + 301)}

    with pytest.raises(QamlError, match="over 300 members"):
        verify(side(0), side(0), inputs={"n": [0]})
    assert verify(side(0), side(1000), inputs={"n": [0]}).bugs


@pytest.mark.parametrize("error", [asyncio.CancelledError(), KeyError(10**5000)], ids=["a", "b"])
def test_any_exception_is_a_finding(error):
    def impl(n):
        raise error

    assert verify(lambda n: n, impl, inputs=N).bugs[0].failure == type(error).__name__


def test_named_tuples_that_are_equal_by_position_may_differ_by_name():
    ours, theirs = namedtuple("Size", "width height"), namedtuple("Size", "height width")
    bugs = verify(lambda n: ours(n, 1), lambda n: theirs(n, 1), inputs=N).bugs
    assert sorted(bug.inputs["n"] for bug in bugs) == [0, 2]
    assert verify(lambda n: ours(n, 1), lambda n: (n, 1), inputs=N).proof


def test_long_doubles_are_compared():
    assert verify(lambda n: n / 2, lambda n: np.longdouble(n) / 2, inputs=N).proof
