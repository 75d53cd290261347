"""Input fields, and the codes that stand for their values.

A code counts a field's values from 0, so that one unsigned 64-bit array holds any inputs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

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


@dataclass(frozen=True)
class Field:
    """One input. Build it with `boolean`, `integer` or `choice`."""

    name: str
    kind: FieldKind
    size: int
    low: int = 0
    choices: tuple[object, ...] = ()

    @classmethod
    def boolean(cls, name: str) -> "Field":
        return cls(name, FieldKind.BOOLEAN, 2)

    @classmethod
    def integer(cls, name: str, low: int, high: int) -> "Field":
        """Both bounds are legal values; there may be up to 2**64 values."""
        return cls(name, FieldKind.INTEGER, high - low + 1, low)

    @classmethod
    def choice(cls, name: str, choices: Sequence[object]) -> "Field":
        return cls(name, FieldKind.CHOICE, len(choices), choices=tuple(choices))

    def argument(self, code: int) -> object:
        """Return what a Python function is given for this code."""
        if self.kind is FieldKind.BOOLEAN:
            return bool(code)
        if self.kind is FieldKind.CHOICE:
            return self.choices[code]
        return self.low + int(code)

    def value(self, code: int) -> Value:
        """Return what results and logs show for this code."""
        return plain(self.argument(code))


def plain(value: object) -> Value:
    """Return a Python object as a `Value`: an enum member by its name, a Boolean as 0 or 1."""
    if isinstance(value, Enum):
        return str(value.name)
    if isinstance(value, bool | int | np.bool_ | np.integer):
        return int(value)
    if isinstance(value, float | np.floating) and math.isfinite(value):
        return float(value)
    return str(value)


def named_values(fields: Sequence[Field], codes: Sequence[int]) -> dict[str, Value]:
    return {field.name: field.value(code) for field, code in zip(fields, codes, strict=True)}


def input_count(fields: Sequence[Field]) -> int:
    return math.prod(field.size for field in fields)


def random_codes(fields: Sequence[Field], count: int, rng: np.random.Generator) -> Codes:
    """Return uniformly random inputs."""
    highest = np.array([field.size - 1 for field in fields], dtype=np.uint64)
    return rng.integers(0, highest, (count, len(fields)), dtype=np.uint64, endpoint=True)


def enumerate_codes(fields: Sequence[Field], start: int, stop: int) -> Codes:
    """Return inputs `start` to `stop` of all there are, the last field varying fastest."""
    sizes = [field.size for field in fields]
    rest = np.arange(start, stop, dtype=np.uint64)
    codes = np.empty((len(rest), len(sizes)), dtype=np.uint64, order="F")
    for column in reversed(range(len(sizes))):
        rest, codes[:, column] = np.divmod(rest, np.uint64(sizes[column]))
    return codes
