"""What the notes in `Annotated` say: bounds, lengths, decimal places, and other tests."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qaml_dwave.programs.codecs.ranges import Bounds

# The attributes that libraries keep bounds in.
_LOWER = ("ge", "gt", "min", "minimum", "min_value", "low", "lo")
_UPPER = ("le", "lt", "max", "maximum", "max_value", "high", "hi")
_STRICT = ("gt", "lt")
_ORDERED = (int, float, Decimal, date, time, timedelta)
_RANGE = re.compile(r"\s*(\S+?)\s*\.\.\s*(\S+)\s*")


def attribute(notes: Sequence[Any], *keys: str) -> Iterator[tuple[str, Any]]:
    """Yield each of these attributes that a note sets, as pydantic and annotated-types do."""
    for outer in notes:
        for note in (outer, *getattr(outer, "metadata", ())):
            for key in keys:
                value = note.get(key) if isinstance(note, Mapping) else getattr(note, key, None)
                if value is not None:
                    yield key, value


def bounds(notes: Sequence[Any]) -> Bounds:
    """Return the tightest bounds on the value."""
    for note in (notes, *notes):
        if isinstance(note, range) and note.step == 1:
            return Bounds(note.start, note.stop - 1)
        if isinstance(note, tuple | list) and len(note) == 2 and all(map(_is_ordered, note)):
            return Bounds(*note)
        if isinstance(note, str) and (found := _RANGE.fullmatch(note)):
            return Bounds(found[1], found[2])
    lows, highs = (
        [(value, key in _STRICT) for key, value in attribute(notes, *keys) if _is_ordered(value)]
        for keys in (_LOWER, _UPPER)
    )
    low, above = max(lows, default=(None, False))
    high, below = min(highs, key=lambda each: (each[0], not each[1]), default=(None, False))
    nan = any(value for _, value in attribute(notes, "allow_inf_nan", "nan"))
    return Bounds(low, high, (above, below), nan and high is None)


def lengths(notes: Sequence[Any]) -> Bounds:
    """Return the bounds on a collection's length."""
    shortest = max((value for _, value in attribute(notes, "min_length")), default=None)
    longest = min((value for _, value in attribute(notes, "max_length")), default=None)
    return bounds(notes) if shortest is None and longest is None else Bounds(shortest, longest)


def tests(notes: Sequence[Any]) -> Iterator[Callable[[Any], object]]:
    """Yield the tests that bounds cannot express: patterns, multiples and predicates."""
    for _, pattern in attribute(notes, "pattern"):
        yield re.compile(pattern).search
    for _, step in attribute(notes, "multiple_of"):
        yield _is_multiple_of(Fraction(str(step)))
    yield from predicates(notes)
    yield from map(_is_accepted_by, validators(notes))


def predicates(notes: Sequence[Any]) -> list[Callable[[Any], object]]:
    return [note.func for note in notes if type(note).__name__ == "Predicate"]


def validators(notes: Sequence[Any]) -> list[Callable[[Any], object]]:
    """Return the functions that pydantic would apply to the value."""
    return [note.func for note in notes if type(note).__name__ == "AfterValidator"]


def _is_multiple_of(step: Fraction) -> Callable[[Any], bool]:
    return lambda value: not Fraction(str(value)) % step


def _is_accepted_by(validator: Callable[[Any], object]) -> Callable[[Any], bool]:
    return lambda value: bool(validator(value) == value)


def _is_ordered(value: object) -> bool:
    return isinstance(value, _ORDERED) and not isinstance(value, bool)
