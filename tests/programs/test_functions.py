import dataclasses
import enum
import sys
import time
from typing import Annotated, Literal, NamedTuple, NewType, TypedDict

import numpy as np
import pydantic
import pytest
from annotated_types import Ge, Interval, Lt

from qaml_dwave import verify
from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.loading import pair_problem
from tests.support.cli import run
from tests.support.sides import agree, answers, outcomes, write


class Mode(enum.Enum):
    UP = "up"
    DOWN = "down"


class Level(enum.IntEnum):
    LOW = 0
    HIGH = 5


def taking(hint):
    def function(x: hint) -> int:
        return 0

    return function


def returning(value, hint=None):
    def function(x: bool):
        return value

    if hint:
        function.__annotations__["return"] = hint
    return function


@pytest.mark.parametrize(
    "hint",
    [
        Annotated[int, range(-2, 10)],
        Annotated[int, (-2, 9)],
        Annotated[int, -2, 9],
        Annotated[int, "-2..9"],
        Annotated[int, {"min": -2, "max": 9}],
        Annotated[int, "metres", Ge(-2), Lt(10)],
        Annotated[int, Interval(gt=-3, le=9)],
        Annotated[NewType("Metres", int), pydantic.Field(ge=-2, le=9)],
        pydantic.conint(ge=-2, lt=10),
        "Annotated[int, range(-2, 10)]",
    ],
)
def test_bounds_are_read_in_their_usual_spellings(hint):
    assert pair_problem(taking(hint), taking(hint)).fields == (Field.integer("x", -2, 9),)


@pytest.mark.parametrize(
    ("hint", "field"),
    [
        (bool, Field.boolean("x")),
        (Mode, Field.choice("x", list(Mode))),
        (Literal["a", 2] | None, Field.choice("x", ["a", 2, None])),
        (np.int8, Field.integer("x", -128, 127)),
        (Annotated[int, range(2**64)], Field.integer("x", 0, 2**64 - 1)),
        (Annotated[int, range(0, 11, 5)], Field.choice("x", [0, 5, 10])),
    ],
)
def test_either_side_may_hold_the_hints(hint, field):
    assert pair_problem(lambda x: 0, taking(hint)).fields == (field,)


def test_declared_inputs_fill_in_for_missing_hints():
    def function(a: bool, /, n, *, gain: int = 2) -> int:
        return a + n * gain

    with pytest.raises(InputError, match=r"inputs=\{'n': \(0, 100\)\}"):
        pair_problem(function, function)
    problem = pair_problem(function, function, inputs={"n": (1, 2)})
    assert answers(problem) == [2, 4, 3, 5]
    assert "gain kept the default" in problem.notices[0]


class Named(NamedTuple):
    ok: bool
    level: int


class Typed(TypedDict):
    ok: bool
    level: int


@dataclasses.dataclass
class Record:
    ok: bool
    level: int


@pytest.mark.parametrize(
    "value",
    [(1, 2.0), [np.True_, np.int8(2)], np.array([1, 2]), {"level": 2, "OK": 1}, Record(True, 2)],
)
@pytest.mark.parametrize("hint", [Named, Typed, Record, None])
def test_every_shape_of_answer_gives_the_same_outputs(value, hint):
    problem = pair_problem(returning(Named(True, 2), hint), returning(value))
    assert problem.outputs == ("ok", "level")
    assert agree(problem)


@pytest.mark.parametrize(
    ("spec", "impl", "same"),
    [
        (True, 1, True),
        (Level.HIGH, 5, True),
        (float("nan"), np.nan, True),
        ({1, 2}, {2, True}, True),
        ([1, 2], [1, 2, 3], False),
        ("1", 1, False),
        (None, 0, False),
        (2**64, 2**64 + 1, False),
    ],
)
def test_values_are_equal_when_they_mean_the_same(spec, impl, same):
    problem = pair_problem(returning(spec), returning(impl))
    assert agree(problem) == same
    assert None not in answers(problem)


def test_a_function_runs_on_loading_only_if_nothing_names_its_outputs():
    calls = []

    def function(x: bool):
        calls.append(x)

    pair_problem(function, function, outputs=["y"])
    pair_problem(function, returning(1, int))
    assert not calls
    problem = pair_problem(function, function)
    assert problem.tried.tolist() == [calls]
    assert answers(problem) == ["None", "None"]
    assert sorted(calls) == [False, True]


@pytest.mark.parametrize("budget", [1, 20])
def test_the_run_that_shows_the_outputs_is_counted_and_not_repeated(budget):
    calls = []

    def spec(x: Annotated[int, range(10**6)]):
        calls.append(x)
        return x > 5

    result = verify(spec, lambda x: x > 5, budget=budget)
    assert len(calls) == len(set(calls)) == result.executions <= budget


def test_an_enum_is_passed_as_text_to_a_side_that_hints_text():
    def spec(mode: Mode) -> Mode:
        return mode

    def impl(mode: Literal["up", "down"]) -> str:
        return mode.lower()

    assert agree(pair_problem(spec, impl))
    assert agree(pair_problem(impl, spec))


def test_failures_in_this_process_are_outcomes(capsys):
    def impl(n):
        print("noise")
        return [lambda: 1 // n, lambda: sys.exit(3), lambda: time.sleep(9), lambda: 7][n]()

    problem = pair_problem(impl, impl, inputs={"n": range(4)}, outputs=["y"], run_timeout=0.3)
    assert answers(problem) == [
        "ZeroDivisionError: integer division or modulo by zero",
        "SystemExit: 3",
        "no answer within 0.3 s",
        7,
    ]
    assert not capsys.readouterr().out


def test_a_function_in_a_file_may_crash_hang_and_print(capfd):
    write(
        "side.py",
        """
        import os, signal
        print("loading")
        os.write(1, b"loading")

        def f(n) -> int:
            os.write(1, b"noise")
            if n == 1:
                os.kill(os.getpid(), signal.SIGKILL)
            if n == 2:
                os._exit(4)
            if n == 3:
                sum(range(10**15))
            return n
        """,
    )
    found = outcomes(pair_problem("side.py:f", "side.py:f", inputs={"n": (0, 4)}, run_timeout=0.5))
    assert [each.values for each in found] == [{"result": 0}, {}, {}, {}, {"result": 4}]
    assert "crashed with signal 9" in found[1].failure
    assert found[2].failure == "exited with status 4"
    assert [each.hung for each in found] == [False, False, False, True, False]
    assert not capfd.readouterr().out


def test_two_folders_keep_their_own_modules_and_enums():
    for folder, members, gain in (("old", "UP DOWN", 1), ("new", "DOWN UP", 2)):
        write(f"{folder}/kinds.py", f"import enum\nMode = enum.IntEnum('Mode', '{members}')")
        write(f"{folder}/late.py", f"GAIN = {gain}")
        write(
            f"{folder}/logic.py",
            """
            from __future__ import annotations
            from kinds import Mode

            def f(mode: Mode) -> tuple[Mode, int]:
                import late
                return mode, late.GAIN * (mode is Mode.UP)
            """,
        )
    problem = pair_problem("old/logic.py:f", "new/logic.py:f")
    assert answers(problem) == [("UP", 1), ("DOWN", 0)]
    assert answers(problem, "impl") == [("UP", 2), ("DOWN", 0)]
    assert not {"kinds", "late", "logic"} & sys.modules.keys()


def test_a_file_in_a_package_and_a_file_named_like_a_standard_module():
    write("tools/__init__.py", "LIMIT = 1")
    write("tools/check.py", "from . import LIMIT\ndef f(x: bool) -> bool: return x >= LIMIT")
    write("enum.py", "def f(x): return x")
    assert agree(pair_problem("tools/check.py:f", "enum.py:f"))
    assert sys.modules["enum"] is enum


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("import no_such_module", r"side\.py, line 1: .*Install that module"),
        ("def check(:", "SyntaxError"),
        ("import sys\nsys.exit(1)", "line 2: .*__main__"),
        ("def chek(x): pass", "Did you mean 'chek'"),
        ("check = 3", "is not a function"),
        ("def check(xx, y): pass", "no parameter named 'x'. Did you mean 'xx'"),
        ("def check(x, y): pass", "'y' is not an input"),
        ("async def check(x): pass", "is async"),
        ("def check(x) -> int: pass", "returns 1 values, but the outputs are ok, level"),
    ],
)
def test_a_side_that_cannot_start_is_an_error(text, message):
    write("side.py", text)
    with pytest.raises(InputError, match=message):
        pair_problem(returning(Named(True, 2), Named), "side.py:check")


def test_prints_stay_out_of_the_json():
    write("a.py", "print('hello')\ndef f(x: bool) -> bool:\n    print(x)\n    return x")
    write("b.py", "def f(x):\n    return True")
    assert run("verify", "a.py:f", "b.py:f", "--json").json["bugs"][0]["inputs"] == {"x": 0}
