"""Input fields, and the codes that stand for their values.

A code counts a field's values from 0, so that one unsigned 64-bit array holds any inputs.
"""

import dataclasses
import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Value = int | float | str
"""A value as JSON and logs show it. Booleans are 0 and 1."""

Codes = NDArray[np.uint64]
"""Inputs, of shape (rows, fields)."""


class FieldKind(Enum):
    BOOLEAN = "bool"
    INTEGER = "integer"
    CHOICE = "choice"


class Scale(Protocol):
    """Ordered values, such as floats, numbered so that the numbers rise with them."""

    def value(self, number: int) -> Any: ...

    def written(self, number: int) -> str:
        """Return the value as Python source."""


class Compound(Protocol):
    """An input, such as a date or a list, that is spread over some neighbouring `fields`."""

    name: str
    fields: tuple["Field", ...]

    def argument(self, codes: Sequence[int]) -> Any:
        """Return a fresh Python object."""

    def shown(self, codes: Sequence[int]) -> Any:
        """Return the value as JSON holds it."""

    def codes(self, shown: Any) -> list[int]:
        """Undo `shown`, or raise `ValueError`."""


@dataclass(frozen=True)
class Field:
    """One input, or a `part_of` one. Build it with `boolean`, `integer` or `choice`.

    With a `scale`, the integer ``low + code`` stands for a value of another type.
    `typical` gives codes to draw from, where a uniform one would nearly always be absurd.
    """

    name: str
    kind: FieldKind
    size: int
    low: int = 0
    choices: tuple[object, ...] = ()
    scale: Scale | None = None
    part_of: Compound | None = dataclasses.field(default=None, compare=False, repr=False)
    typical: Callable[[], Sequence[int]] | None = dataclasses.field(
        default=None, compare=False, repr=False
    )

    @classmethod
    def boolean(cls, name: str) -> "Field":
        return cls(name, FieldKind.BOOLEAN, 2)

    @classmethod
    def integer(cls, name: str, low: int, high: int, scale: Scale | None = None) -> "Field":
        """Both bounds are legal values; there may be up to 2**64 values."""
        return cls(name, FieldKind.INTEGER, high - low + 1, low, scale=scale)

    @classmethod
    def choice(cls, name: str, choices: Sequence[object]) -> "Field":
        return cls(name, FieldKind.CHOICE, len(choices), choices=tuple(choices))

    def argument(self, code: int) -> object:
        """Return what a Python function is given for this code."""
        if self.kind is FieldKind.BOOLEAN:
            return bool(code)
        if self.kind is FieldKind.CHOICE:
            return self.choices[code]
        return self.scale.value(self.low + int(code)) if self.scale else self.low + int(code)

    def value(self, code: int) -> Value:
        """Return what results and logs show for this code."""
        return plain(self.argument(code))

    def written(self, code: int) -> str:
        """Return what a condition shows for this code."""
        return self.scale.written(self.low + int(code)) if self.scale else repr(self.value(code))


def plain(value: object) -> Value:
    """Return a Python object as a `Value`: an enum member by its name, a Boolean as 0 or 1."""
    if isinstance(value, Enum):
        return str(value.name)
    if isinstance(value, bool | int | np.bool_ | np.integer):
        return int(value)
    if isinstance(value, float | np.floating) and math.isfinite(value):
        return float(value)
    return str(value)


def input_spans(fields: Sequence[Field]) -> Iterator[tuple[str, slice]]:
    """Yield the name of each input, and where its fields lie."""
    start = 0
    while start < len(fields):
        name, whole, count = fields[start].name, fields[start].part_of, 1
        if whole is not None:
            # A suffix that the fields were given, such as a frame, is the input's too.
            name, count = whole.name + name.removeprefix(whole.fields[0].name), len(whole.fields)
        yield name, slice(start, start := start + count)


def input_names(fields: Sequence[Field]) -> tuple[str, ...]:
    return tuple(name for name, _ in input_spans(fields))


def named_values(fields: Sequence[Field], codes: Sequence[int]) -> dict[str, Any]:
    """Return each input as JSON shows it: a `Value`, or for a compound also lists and objects."""
    return {
        name: whole.shown(codes[span])
        if (whole := fields[span.start].part_of)
        else fields[span.start].value(codes[span.start])
        for name, span in input_spans(fields)
    }


def named_arguments(fields: Sequence[Field], codes: Sequence[int]) -> dict[str, Any]:
    """Return each input as a Python object."""
    return {
        name: whole.argument(codes[span])
        if (whole := fields[span.start].part_of)
        else fields[span.start].argument(codes[span.start])
        for name, span in input_spans(fields)
    }


def as_cell(shown: Any) -> Value:
    """Return one of `named_values` as a number or a text, which for a compound is JSON."""
    return json.dumps(shown) if shown is None or isinstance(shown, list | dict) else shown


def input_count(fields: Sequence[Field]) -> int:
    return math.prod(field.size for field in fields)


def random_codes(fields: Sequence[Field], count: int, rng: np.random.Generator) -> Codes:
    """Return random inputs: uniform, except in fields that have typical codes."""
    highest = np.array([field.size - 1 for field in fields], dtype=np.uint64)
    codes = rng.integers(0, highest, (count, len(fields)), dtype=np.uint64, endpoint=True)
    for position, field in enumerate(fields):
        if field.typical:
            codes[:, position] = rng.choice(np.array(field.typical(), dtype=np.uint64), count)
    return codes


def enumerate_codes(fields: Sequence[Field], start: int, stop: int) -> Codes:
    """Return inputs `start` to `stop` of all there are, the last field varying fastest."""
    sizes = [field.size for field in fields]
    rest = np.arange(start, stop, dtype=np.uint64)
    codes = np.empty((len(rest), len(sizes)), dtype=np.uint64, order="F")
    for column in reversed(range(len(sizes))):
        rest, codes[:, column] = np.divmod(rest, np.uint64(sizes[column]))
    return codes
