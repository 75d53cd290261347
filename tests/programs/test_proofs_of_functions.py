"""Sides that differ are told apart, or the proof names what it left out."""

# ruff: noqa: RUF013

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from enum import Enum, Flag
from types import SimpleNamespace
from typing import Annotated, AnyStr, Final, Generic, NotRequired, TypedDict, TypeVar

import pytest
from annotated_types import Ge, Le, Len, Predicate
from pydantic import AfterValidator, AliasChoices, AliasPath, BaseModel, Field

from qaml_dwave import InputError, verify
from qaml_dwave.programs.codecs import vetting
from qaml_dwave.programs.functions.hinted_codecs import HintedCodecs
from qaml_dwave.programs.functions.hints import resolve

QUICKLY = {"sampler": "random", "explain": False, "budget": 40}
T = TypeVar("T")
Bits = Annotated[list[bool], Len(0, 2)]
Nested = list["bool | Nested"]
Light = Enum("Light", "RED GREEN")
Access = Flag("Access", "READ WRITE")


class Doubled(BaseModel):
    n: Annotated[int, Field(ge=0, le=3), AfterValidator(lambda n: 2 * n)]


class Aliased(BaseModel):
    on: bool = Field(False, validation_alias=AliasChoices("enabled", "active"))
    deep: bool = Field(False, validation_alias=AliasPath("flags", 0))


class Options(TypedDict):
    loud: "NotRequired[bool]"


@dataclass
class Box(Generic[T]):
    item: T
    items: tuple[T, T]


@dataclass
class Sealed:
    on: Final[bool]


class Link:
    def __init__(self, rest: "Link" = None):
        self.length = 1 + (rest.length if rest else 0)


class Tally:
    def note(self, on: bool):
        self.last = on
        return on


def run(hint, **options):
    seen = []

    def record(x):
        seen.append(x)
        return 0

    record.__annotations__["x"] = hint
    return seen, verify(record, lambda x: 0, **QUICKLY, **options)


@pytest.mark.parametrize(
    ("hint", "view", "wanted"),
    [
        (Doubled, lambda x: x.n, {0, 2, 4, 6}),
        (Box[bool], lambda x: {type(each) for each in (x.item, *x.items)}.pop(), {bool}),
        (Aliased, lambda x: x.on, {False, True}),
        (Sealed, lambda x: x.on, {False, True}),
        (Link, lambda x: x.length, {1, 2, 3}),
        (Annotated[int, range(6), Predicate(lambda n: n % 2)], int, {1, 3, 5}),
        (tuple[()], tuple, {()}),
        (AnyStr, type, {bytes}),
        (dict[str], type, {dict}),
        (Annotated[int, Ge(0), Le(math.inf)], lambda x: x >= 0, {True}),
    ],
)
def test_the_values_are_those_that_the_hint_means(hint, view, wanted):
    assert set(map(view, run(hint)[0])) == wanted


@pytest.mark.parametrize(
    ("hint", "caveat"),
    [
        (Access, "Access flags tried only one at a time"),
        (Aliased, "x.deep left at its default"),
        (Options, "x['loud'] always present"),
        (Annotated[Iterable[bool], Len(0, 1)], "x given as a list"),
        (Annotated[float, Ge(-5e-324), Le(0)], "x never -0.0"),
        (
            Annotated[Bits, AfterValidator(sorted)],
            "x only where its validator changes nothing",
        ),
    ],
)
def test_a_proof_names_the_values_that_were_left_out(hint, caveat):
    result = run(hint)[1]
    assert result.proof and caveat in result.caveats


@pytest.mark.parametrize(
    ("hint", "assume", "wanted"),
    [
        (Annotated[Decimal, Field(decimal_places=1, ge=0, le=1)], "0.1 <= x <= 0.3", 3),
        (Annotated[list[Light], Len(0, 2)], "'RED' in x", 4),
        (Annotated[int, range(4)] | None, "(x or 9) > 2", 3),
    ],
)
def test_an_assumption_allows_every_input_that_it_means(hint, assume, wanted):
    assert run(hint, assume=assume)[1].executions == wanted


@pytest.mark.parametrize(
    ("hint", "words"),
    [(set[list[int]], "unhashable list"), (Annotated[str, Field(pattern=r"\p{L}")], "pattern")],
)
def test_a_hint_that_has_no_values_is_refused(hint, words):
    with pytest.raises(InputError, match=words):
        run(hint)


def test_a_default_outside_its_hint_is_tried_or_named():
    def capped(n: int, most: int = None):
        return n if most is None else min(n, most)

    def chosen(a: bool, b: bool = None, c: bool = True):
        return a

    bugs = verify(capped, lambda n, most=None: min(n, most), **QUICKLY).bugs
    assert {bug.arguments["most"] for bug in bugs} == {None}
    assert verify(chosen, chosen, **QUICKLY).caveats == ("b never left at its default, None",)


def test_a_proof_names_the_effects_that_were_not_compared():
    def show(bits: Bits) -> None:
        print(bits)

    (caveat,) = verify(show, show, **QUICKLY).caveats
    assert caveat == "a call that returns None judged only by its changes to bits"
    assert "state afterwards is not compared" in verify(Tally.note, Tally.note, **QUICKLY).verdict


def test_an_alias_may_contain_itself():
    codec = HintedCodecs(globals(), lambda _: None).codec("x", resolve(Nested, globals()))
    shown = [True, [[False], True]]
    assert codec.show(codec.decode(codec.encode(codec.read(shown)))) == shown


def test_a_time_in_another_zone_is_read_as_the_same_instant():
    hint = Annotated[datetime, Ge(datetime(2024, 1, 1, tzinfo=UTC))]
    codec = HintedCodecs({}, lambda _: None).codec("x", hint)
    assert codec.show(codec.read("2024-06-01T12:00+02:00")) == "2024-06-01T10:00:00+00:00"


def test_a_class_is_never_built_far_beyond_a_size_at_which_it_is_slow(monkeypatch):
    clock = SimpleNamespace(now=0.0, thread_time=lambda: clock.now)
    monkeypatch.setattr(vetting, "time", clock)
    sizes = []

    class Ring:
        def __init__(self, size: int):
            sizes.append(size)
            clock.now += max(0, size) / 10**6

    seen, result = run(Ring, assume="x is not None")
    assert len(seen) == 40 and max(sizes) <= 2**16
    assert "numbers in x kept within 4,096 of zero, as it is slow to build" in result.caveats


def test_changes_to_an_object_with_slots_are_compared():
    class Switch:
        __slots__ = ("on",)

        def __init__(self, on: bool):
            self.on = on

    def turn_on(switch: Switch) -> None:
        switch.on = True

    (bug,) = verify(turn_on, lambda switch: None, **QUICKLY).bugs
    assert bug.inputs == {"switch": {"on": False}}


def test_a_proof_says_when_the_implementation_takes_less_than_the_specification():
    def wide(x: int | None):
        return x is None

    def narrow(x: bool):
        return False

    (caveat,) = verify(wide, narrow, **QUICKLY).caveats
    assert caveat == "x limited to the values that the implementation's hint allows"
