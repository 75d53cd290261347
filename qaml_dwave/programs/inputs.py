"""The ways to declare an input: in a problem file, on the command line, and in Python."""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Any, Literal, TypeGuard, get_args, get_origin

import numpy as np

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.cells import parse_number
from qaml_dwave.logic.fields import Field, FieldKind, plain
from qaml_dwave.programs.declarations import TYPES, declared_bounds, declared_hint, is_whole

_WIDTHS = {
    **{f"int{bits}": (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) for bits in (8, 16, 32, 64)},
    **{f"uint{bits}": (0, 2**bits - 1) for bits in (8, 16, 32, 64)},
}
_BOOLEAN = ("bool", "boolean")
_FORMS = 'Write "bool", { min = 0, max = 100 }, or a list of choices.'


class TypedChoices(list[Any]):
    """Choices typed on the command line, read as numbers or truth values; `texts` is as typed."""

    def __init__(self, values: Sequence[object], texts: Sequence[str]) -> None:
        super().__init__(values)
        self.texts = list(texts)


def declare_fields(
    inputs: Mapping[str, object], takes_text: Callable[[str], bool] = lambda _: False
) -> list[Field]:
    if not isinstance(inputs, Mapping) or not all(isinstance(name, str) for name in inputs):
        raise InputError("inputs must map each input's name to the values that it takes.")
    return [
        declare_field(
            name, values.texts if isinstance(values, TypedChoices) and takes_text(name) else values
        )
        for name, values in inputs.items()
    ]


def declare_field(name: str, values: Any) -> Field:
    """Return the field that takes these values: a type, a range, bounds or choices."""
    if values is bool or values is np.bool_:
        return Field.boolean(name)
    if isinstance(values, str):
        return _from_text(name, values)
    if isinstance(values, Mapping):
        return _from_bounds(name, values)
    if isinstance(values, range) and values.step == 1:
        return integer_field(name, values.start, values.stop - 1)
    if isinstance(values, tuple) and len(values) == 2 and all(map(is_integer, values)):
        return integer_field(name, *values)
    if isinstance(values, type) and issubclass(values, np.integer):
        return _from_text(name, np.dtype(values).name)
    if isinstance(values, type) and issubclass(values, Enum):
        return choice_field(name, list(values))
    if get_origin(values) is Literal:
        return choice_field(name, get_args(values))
    if isinstance(values, list | tuple | range):
        return choice_field(name, values[: limits.CHOICES + 1])
    raise InputError(f"input {name!r}: {values!r} does not say which values it takes. {_FORMS}")


def integer_field(name: str, low: object, high: object) -> Field:
    if not (is_integer(low) and is_integer(high)):
        raise InputError(
            f"input {name!r}: the bounds {low!r} and {high!r} must be whole numbers. "
            "For fractions, hint it as float or Decimal."
        )
    first, last = int(low), int(high)
    if (
        max(first.bit_length(), last.bit_length(), (last - first).bit_length())
        > limits.INTEGER_BITS
    ):
        raise InputError(
            f"input {name!r}: its range needs more than {limits.INTEGER_BITS} bits. "
            "Narrow it, or split it into two inputs."
        )
    if first > last:
        raise InputError(f"input {name!r}: min {first} is above max {last}. Swap them.")
    return Field.integer(name, first, last)


def choice_field(name: str, choices: Sequence[object]) -> Field:
    if not 0 < len(choices) <= limits.CHOICES:
        raise InputError(
            f"input {name!r}: must have from 1 to {limits.CHOICES:,} choices. "
            "Give many numbers as a range."
        )
    if len({plain(choice) for choice in choices}) < len(choices):
        raise InputError(f"input {name!r}: lists a choice twice. Remove the repeat.")
    if len(choices) == 2 and all(isinstance(choice, bool) for choice in choices):
        return Field.boolean(name)
    return Field.choice(name, choices)


def is_integer(value: object) -> TypeGuard[int]:
    return isinstance(value, int | np.integer) and not isinstance(value, bool | Enum)


def parse_input_option(option: str) -> tuple[str, object]:
    """Read ``a=0..10``, ``g=bool`` or ``m=x,y`` as a name and what `declare_field` takes."""
    name, _, values = (part.strip() for part in option.partition("="))
    if not name or not values:
        raise InputError(
            f"--input {option!r}: write NAME=LOW..HIGH, NAME=bool or NAME=CHOICE,CHOICE."
        )
    if declared_hint(values):
        return name, values
    if "," not in values:
        bounds = declared_bounds(values)
        if bounds and not is_whole(bounds):
            return name, values
        if (number := parse_number(values)) is not None:
            return name, TypedChoices([number], [values])
        return name, describe_field(_from_text(name, values))
    choices = [choice.strip() for choice in values.split(",") if choice.strip()]
    numbers = [parse_number(choice) for choice in choices]
    if sorted(choice.lower() for choice in choices) == ["false", "true"]:
        return name, TypedChoices([False, True], choices)
    return name, choices if None in numbers else TypedChoices(numbers, choices)


def describe_field(field: Field) -> object:
    """Return a field as a problem file would declare it."""
    if field.kind is FieldKind.BOOLEAN:
        return "bool"
    if field.kind is FieldKind.INTEGER:
        return {"min": field.low, "max": field.low + field.size - 1}
    return [choice if choice is None else plain(choice) for choice in field.choices]


def _from_text(name: str, text: str) -> Field:
    word = text.strip().lower()
    if word in _BOOLEAN:
        return Field.boolean(name)
    if word in _WIDTHS:
        return integer_field(name, *_WIDTHS[word])
    if found := re.fullmatch(r"([-+\w.]+?) *\.\. *([-+\w.]+)", word):
        low, high = (parse_number(bound.replace("_", "")) for bound in found.groups())
        if low is not None and high is not None:
            return integer_field(name, low, high)
    raise InputError(
        f"input {name!r}: {text!r} does not say which values it takes."
        f"{did_you_mean(word, [*_BOOLEAN, *_WIDTHS, *TYPES])} "
        "Give a type such as float, a range such as 0..100, or a list of choices."
    )


def _from_bounds(name: str, bounds: Mapping[str, object]) -> Field:
    for key in bounds:
        if key not in ("min", "max"):
            hint = did_you_mean(str(key)[:3], ("min", "max"))
            raise InputError(f"input {name!r}: unknown key {key!r}.{hint} {_FORMS}")
    if len(bounds) < 2:
        raise InputError(f"input {name!r}: needs both min and max. {_FORMS}")
    return integer_field(name, bounds["min"], bounds["max"])
