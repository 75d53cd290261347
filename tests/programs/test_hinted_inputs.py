"""Functions with ordinary signatures, from loading to exported tests."""

import calendar
import csv
import io
import json
import math
import runpy
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Annotated
from uuid import UUID

import numpy as np
import pytest
from annotated_types import MaxLen
from numpy.typing import NDArray
from pydantic import AwareDatetime
from rich.console import Console

from qaml_dwave import InputError, verify
from qaml_dwave.files.tables import read_table, write_table
from qaml_dwave.logic.fields import named_arguments
from qaml_dwave.programs.functions.guards import Overdue
from qaml_dwave.programs.loading import load_problem, pair_problem, parse_input_option
from qaml_dwave.programs.patience import Patience
from qaml_dwave.programs.problem import Outcome
from qaml_dwave.report.exports import write_csv, write_pytest
from qaml_dwave.report.terminal.verification import show_result
from qaml_dwave.verification.results.result import Classifier
from tests.support.cases import functions as cases

QUICKLY = {"sampler": "random", "max_bugs": 1, "explain": False}
SHOP = """
from dataclasses import dataclass
from datetime import date

@dataclass
class Item:
    name: str
    count: int

def wanted(items: list[Item], day: date | None) -> int:
    return sum(type(item) is Item for item in items)

def shipped(goods, day):
    return sum(type(item) is Item and item.name != "" for item in goods)

class Counter:
    def __init__(self, start: int):
        self.total = start
    def add(self, n: int):
        self.total += self.step(n)
    def step(self, n):
        return n

class Capped(Counter):
    def step(self, n):
        return min(n, 5)
"""


def seen_by(hint, budget=60, **options):
    seen = []

    def record(x):
        seen.append(x)
        return 0

    record.__annotations__["x"] = hint
    result = verify(record, lambda x: 0, budget=budget, sampler="random", **options)
    return seen, result


@pytest.mark.parametrize("name", ["week", "cents", "size", "gcd", "step", "pad", "quarter"])
def test_a_fault_is_found_from_the_signature_alone(name):
    spec, impl = (getattr(cases, f"{name}_{side}") for side in ("spec", "impl"))
    (bug,) = verify(spec, impl, raises="compare", **QUICKLY).bugs
    if name != "quarter":
        assert spec(*bug.arguments.values()) != impl(*bug.arguments.values())


def test_every_list_is_run_once_and_the_proof_says_how_long_they_were():
    seen, result = seen_by(list[bool], budget=1000)
    assert len({tuple(each) for each in seen}) == len(seen) == result.executions == 2**9 - 1
    assert result.proof and "len(x) up to 8" in result.verdict


@pytest.mark.parametrize(
    ("hint", "options", "holds"),
    [
        (float, ["x=0.5..2"], lambda x: type(x) is float and 0.5 <= x <= 2),
        (Decimal, ["x=-0.25.."], lambda x: type(x) is Decimal and x >= Decimal("-0.25")),
        (None, ["x=2024-02-20..2024-03-05"], lambda x: date(2024, 2, 20) <= x <= date(2024, 3, 5)),
        (date, ["x.month=2", "x.day=29..31"], lambda x: (x.month, x.day) == (2, 29)),
        (timedelta, ["x=1h..2d"], lambda x: timedelta(hours=1) <= x <= timedelta(2)),
        (str, ["len(x)=2..3", "x[]=a..c"], lambda x: len(x) in (2, 3) and set(x) <= set("abc")),
        (None, ["x=dict[str,int]", "x[]=1,5"], lambda x: set(x.values()) <= {1, 5}),
        (
            Annotated[list[float], MaxLen(2)],
            ["x[]=0..1"],
            lambda x: len(x) < 3 and all(0 <= v <= 1 for v in x),
        ),
    ],
)
def test_ranges_and_lengths_can_be_set(hint, options, holds):
    seen, _ = seen_by(hint, budget=30, inputs=dict(map(parse_input_option, options)))
    assert len(seen) > 10 and all(map(holds, seen))


def test_a_problem_file_takes_dates_and_nan():
    Path("f.py").write_text("def f(day, x): return 0")
    Path("p.toml").write_text(
        "[inputs]\nday = { min = 2024-01-01, max = 2024-12-31 }\nx = { min = 0.0, nan = true }\n"
        "[spec]\npython = 'f.py:f'\n[impl]\npython = 'f:f'"
    )
    fields = load_problem("p.toml").fields
    day, x = named_arguments(fields, [field.size - 1 for field in fields]).values()
    assert day == date(2024, 12, 31) and math.isnan(x)


@pytest.mark.parametrize(
    ("hint", "assume", "holds"),
    [
        (int, "x > 10**12 and x % 2", lambda x: x > 10**12 and x % 2),
        (float, "0.25 < x < 0.26", lambda x: 0.25 < x < 0.26),
        (date, "x.month == 12 and x > date(2000, 1, 1)", lambda x: x.month == 12 and x.year > 1999),
        (list[int], "x == sorted(x) and x[1] > 0", lambda x: x == sorted(x) and x[1] > 0),
        (str, lambda x: x.isdigit(), str.isdigit),
    ],
)
def test_assume_speaks_of_the_arguments(hint, assume, holds):
    seen, _ = seen_by(hint, budget=20, assume=assume)
    assert len(seen) == 20 and all(map(holds, seen))


@pytest.mark.parametrize(
    ("hint", "options", "message"),
    [
        (list[UUID], {}, r"x\[\] is hinted as UUID.*wrap the function"),
        (AwareDatetime, {}, "hinted as AwareDatetime"),
        (str, {"inputs": {"len(x)": (0, 10**6)}}, "within 0..256"),
        (date, {"inputs": {"x.yaer": (1, 2)}}, "Did you mean 'x.year'"),
        (float, {"inputs": {"x": "2.5..1.5"}}, "is above max"),
        (str, {"assume": "x.__class__"}, "not allowed"),
        (str, {"assume": "x > 5"}, "cannot be evaluated"),
    ],
)
def test_a_refusal_names_the_part_and_the_cure(hint, options, message):
    with pytest.raises(InputError, match=message):
        seen_by(hint, **options)


@dataclass
class Span:
    start: int
    end: int

    def __post_init__(self):
        if self.start > self.end:
            raise ValueError("backwards")


def test_an_array_has_its_hinted_type():
    seen, result = seen_by(NDArray[np.int8], budget=10)
    assert {each.dtype.name for each in seen} == {"int8"} and "x one-dimensional" in result.caveats


def test_what_a_class_refuses_costs_no_execution():
    seen, result = seen_by(Span, budget=30)
    assert len(seen) == result.executions == 30 and not result.unchecked


def test_each_side_has_its_own_copy_and_a_procedure_answers_with_it():
    def take_last(values: list[int]):
        return values.pop() if values else None

    def sort(values: list[int]) -> None:
        values.sort()

    def sort_and_lose_repeats(values):
        values[:] = sorted(set(values))

    result = verify(take_last, take_last, budget=40, sampler="random")
    assert not result.bugs and "in-place changes to values not compared" in result.caveats
    result = verify(sort, sort_and_lose_repeats, sampler="random", max_bugs=1)
    assert result.bugs[0].inputs == {"values": [0, 0]}


def test_defaults_are_varied_unless_the_sides_have_different_ones():
    def scaled(n: int, gain: int = 2):
        return n * gain

    assert verify(scaled, lambda n, gain=2: n * 2, **QUICKLY).bugs[0].inputs["gain"] != 2
    assert list(verify(scaled, lambda n, gain=3: n * gain, **QUICKLY).bugs[0].inputs) == ["n"]


def test_a_builtin_takes_its_hints_from_the_other_side():
    def root(number: int) -> int:
        return round(number**0.5)

    (bug,) = verify("math:isqrt", root, **QUICKLY).bugs
    assert math.isqrt(bug.inputs["n"]) != root(bug.inputs["n"])
    assert verify(cases.gcd_impl, "math:gcd", **QUICKLY).bugs


def test_a_method_runs_on_the_class_that_was_named():
    Path("shop.py").write_text(SHOP)
    (bug,) = verify("shop:Counter.add", "shop:Capped.add", **QUICKLY).bugs
    assert bug.inputs["n"] > 5 and list(bug.inputs["self"]) == ["start"]


def test_findings_and_exports_are_in_the_users_terms():
    for folder in ("a", "b"):
        Path(folder).mkdir()
        Path(folder, "shop.py").write_text(SHOP)
    sides = "a/shop.py:wanted", "b/shop.py:shipped"
    options = {"inputs": {"len(items)": (0, 2)}}
    result = verify(*sides, sampler="random", max_bugs=2, budget=150, save_logs="logs", **options)
    simplest = {"items": [{"name": "", "count": 0}], "day": None}
    assert json.loads(json.dumps(result.to_json()))["bugs"][0]["inputs"] == simplest
    assert any("len(items[0].name) == 0" in cause.condition for cause in result.causes)

    problem = pair_problem(*sides, **options)
    write_csv(Path("bugs.csv"), problem, result)
    with Path("bugs.csv").open(encoding="utf-8-sig") as file:
        assert json.loads(next(csv.DictReader(file))["items"]) == simplest["items"]
    write_pytest(Path("exported.py"), problem, result)
    exported = runpy.run_path("exported.py")
    with pytest.raises(AssertionError):
        exported["test_implementation_meets_specification"](exported["INPUTS"][0])
    log = pair_problem(sides[0], "logs/impl.csv", **options).impl.log
    assert len({tuple(row) for row in log.inputs.tolist()}) == result.executions


def test_a_condition_holds_on_every_input_that_meets_it():
    def last_day(day: date) -> int:
        return calendar.monthrange(day.year, day.month)[1]

    result = verify(
        last_day, lambda day: 30 if day.month == 12 else last_day(day), sampler="random", max_bugs=5
    )
    (cause,) = result.to_json()["causes"]
    assert cause["condition"] == "day.month == 12"
    assert cause["check"] == {"inputs": 24, "failing": 24, "share_failing": 1.0, "basis": "runs"}


def test_a_condition_that_does_not_hold_is_never_given_as_one():
    result = verify(
        lambda n: 0,
        lambda n: n * n % 97 > 20,
        inputs={"n": (0, 10**6)},
        sampler="random",
        max_bugs=20,
    )
    for cause in result.causes:
        numbers = [int(word) for word in cause.condition.split() if word.isdigit()]
        meeting = range(min(numbers), max(numbers) + 1)
        assert sum(n * n % 97 > 20 for n in meeting) >= 0.9 * len(meeting), cause.condition


def test_numbers_stay_below_a_size_at_which_the_specification_hangs():
    sizes = []

    def count(n: int) -> int:
        sizes.append(abs(n))
        if abs(n) > 5000:
            raise Overdue  # As the time limit would.
        return 0

    result = verify(count, lambda n: 0, budget=200, sampler="random")
    assert result.executions == 200 and sum(size > 5000 for size in sizes) == 1
    assert "numbers kept within" in result.verdict
    assert sum("same seed may not repeat" in notice for notice in result.notices) == 1


def test_only_the_first_hang_gets_the_whole_time_limit():
    quick, slow = Patience(10), Patience(10)
    slow.noting(Outcome({}, seconds=2))
    assert [quick.run_out().failure for _ in range(2)] == [
        f"no answer within {s} s" for s in (10, 1)
    ]
    assert slow.run_out().hung and slow.seconds == 10


@pytest.mark.parametrize("text", ["a\x02", "a\r\nb", "e\u0301", "\r'", '\'"a\\r"', '"a\\r"', "=\0"])
def test_text_that_a_reader_would_change_comes_back_from_a_log(text, tmp_path):
    write_table(path := tmp_path / "log.csv", ["t", "n"], [[text, 1], ["plain", 2]])
    assert list(read_table(path).columns[0].spellings) == [text, "plain"]


def test_the_terminal_leaves_out_rules_over_characters():
    def blank(t: str) -> bool:
        return not t

    result = verify(blank, blank, budget=20, sampler="random")
    rules = {"kept": "len(t) <= 0", "noise": "t[0] <= t[8]"}
    result = replace(
        result,
        classifiers={"spec": Classifier(label="blank", source="runs", members=1, rules=rules)},
    )
    show_result(Console(file=(screen := io.StringIO())), result)
    assert "len(t) <= 0" in screen.getvalue() and "t[8]" not in screen.getvalue()
