"""Seeded properties of every codec, checked against the values themselves."""

import enum
import json
import math
import random
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import Annotated, Literal, NamedTuple, TypedDict

import numpy as np
import pydantic
import pytest
from annotated_types import Ge, Gt, Len, Lt

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import named_arguments, named_values
from qaml_dwave.programs.codecs.layout import CodedInput, Layout
from qaml_dwave.programs.codecs.scales import Characters, Decimals, Durations, Floats, ScaleCodec
from qaml_dwave.programs.functions.hinted_codecs import HintedCodecs


class Colour(enum.Enum):
    RED = 1
    BLUE = 2


class Point(NamedTuple):
    x: float
    colour: Colour


@dataclass
class Tree:
    value: bool
    children: "list[Tree]"


class Order(pydantic.BaseModel):
    price: Decimal = pydantic.Field(gt=0, max_digits=5, decimal_places=2, alias="unitPrice")
    note: str | None = pydantic.Field(None, max_length=3)


class Row(TypedDict):
    day: date
    mode: Literal["a", 1, None]


NOON = datetime(2024, 2, 28, 12, tzinfo=UTC)
HINTS = [
    (int, lambda v: type(v) is int and -(2**63) <= v < 2**63),
    (Annotated[int, Gt(10**19)], lambda v: v > 10**19),
    (float, math.isfinite),
    (Annotated[float, Gt(0), Lt(1)], lambda v: 0 < v < 1),
    (Annotated[np.float32, Ge(0.1)], lambda v: type(v) is np.float32 and float(v) >= 0.1),
    (Decimal, lambda v: type(v) is Decimal and v.as_tuple().exponent >= -6),
    (date, lambda v: type(v) is date and 1900 <= v.year <= 2100),
    (Annotated[datetime, Gt(NOON), Lt(NOON + timedelta(2))], lambda v: 0 <= (v - NOON).days < 2),
    (time, lambda v: type(v) is time),
    (Annotated[timedelta, Ge(timedelta(0))], lambda v: v >= timedelta(0)),
    (str, lambda v: len(v) <= 16 and b"\0" not in v.encode()),
    (Annotated[bytes, Len(2, 4)], lambda v: type(v) is bytes and 2 <= len(v) <= 4),
    (list[list[np.uint8]], lambda v: all(type(x) is np.uint8 for row in v for x in row)),
    (tuple[int, str | None], lambda v: type(v) is tuple and len(v) == 2),
    (frozenset[Colour], lambda v: type(v) is frozenset and v <= set(Colour)),
    (dict[str, bool], lambda v: all(type(k) is str and type(x) is bool for k, x in v.items())),
    (dict[int, Point], lambda v: all(type(each) is Point for each in v.values())),
    (date | str | int | float | None, lambda v: v is None or type(v) in (date, str, int, float)),
    (Tree, lambda v: all(type(each) is Tree for each in v.children)),
    (Order, lambda v: 0 < v.price < 1000 and v.price.as_tuple().exponent == -2),
    (Row, lambda v: type(v["day"]) is date and v["mode"] in ("a", 1, None)),
]


def coded(hint):
    codecs = HintedCodecs(globals(), lambda path: None)
    return CodedInput(codecs.codec("v", hint), lambda value: codecs.builder.build(value, hint))


def some_rows(layout, rng, count=20):
    """Drawn inputs, the two extreme rows, and rows of arbitrary codes."""
    sizes = [field.size for field in layout.fields]
    arbitrary = [tuple(map(rng.randrange, sizes)) for _ in range(count)]
    drawn = [layout.redrawn(row, layout.drawing(rng)) for row in arbitrary]
    return [*drawn, *arbitrary, (0,) * len(sizes), tuple(size - 1 for size in sizes)]


@pytest.mark.parametrize(
    ("hint", "is_legal"), HINTS, ids=lambda each: str(each).partition(" at 0x")[0][:40]
)
def test_any_codes_give_a_legal_value_that_json_and_logs_restore(hint, is_legal):
    whole = coded(hint)
    layout, keys = Layout(whole.fields), {}
    assert len({field.name for field in whole.fields}) == len(whole.fields)
    for row in some_rows(layout, random.Random(0)):
        value, key = named_arguments(whole.fields, row)["v"], layout.canonical_row(row)
        assert is_legal(value), value
        assert whole.argument(key) == value
        text = json.dumps(named_values(whole.fields, row)["v"], allow_nan=False)
        assert tuple(whole.codes(json.loads(text))) == key == layout.canonical_row(key)
        assert tuple(whole.cell_codes(str(whole.cell(row)))) == key
        assert keys.setdefault(text, key) == key
        unused = [not flag for flag in layout.used(row)]
        assert whole.argument([0 if u else c for u, c in zip(unused, row, strict=True)]) == value


@pytest.mark.parametrize(
    "hint", [hint for hint, _ in HINTS], ids=lambda each: str(each).partition(" at 0x")[0][:40]
)
def test_simplifying_comes_to_an_end(hint):
    layout = Layout(coded(hint).fields)
    row = some_rows(layout, random.Random(1), 1)[0]
    for _ in range(200):
        if (simpler := next(layout.simpler(row), None)) is None:
            return
        row = simpler
    pytest.fail(f"still simplifying {row}")


@pytest.mark.parametrize(
    "scale", [ScaleCodec(), Floats(), Floats("f"), Decimals(), Durations(), Characters()]
)
def test_numbers_rise_with_values_and_any_threshold_is_found(scale):
    rng, (first, last, _) = random.Random(0), scale.default()
    for cut in (
        first + 1,
        last,
        *(rng.randint(first + 1, last) >> rng.randrange(64) | 3 for _ in range(8)),
    ):
        assert scale.value(cut - 1) < scale.value(cut)
        assert scale.number(scale.value(cut)) == cut
        low, high, steps = first, last, 0
        while high - low > 1:
            middle, steps = scale.between(low, high), steps + 1
            assert low < middle < high
            low, high = (low, middle) if middle >= cut else (middle, high)
        assert high == cut and steps < 130


def test_a_condition_is_written_with_its_shorter_bound():
    (field,) = coded(float).fields
    cut = Floats().number(2.5) - field.low
    conditions = [
        Condition(0, cut),
        Condition(0, cut + 1),
        ~Condition(0, cut),
        Condition(0, high=cut),
    ]
    assert [each.describe([field]) for each in conditions] == [
        "v >= 2.5",
        "v > 2.5",
        "v < 2.5",
        "v < 2.5",
    ]
