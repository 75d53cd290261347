"""What type hints say of a function's inputs and outputs."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from types import NoneType, SimpleNamespace, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.programs.inputs import choice_field, declare_field, integer_field, is_integer

# The attributes that libraries keep bounds in, and the step from each to the nearest legal value.
_LOWER = {"ge": 0, "gt": 1, "min": 0, "minimum": 0, "min_value": 0, "low": 0, "lo": 0}
_UPPER = {"le": 0, "lt": -1, "max": 0, "maximum": 0, "max_value": 0, "high": 0, "hi": 0}
_COMPOUND = (Iterable, date, time, timedelta)
_ORDERED = (int, float, np.floating, Decimal, date, time, timedelta)


def namespace_of(function: Callable[..., Any]) -> dict[str, Any]:
    """Return the globals in which a function's hints were written."""
    while isinstance(function, functools.partial):
        function = function.func
    function = inspect.unwrap(function)
    return getattr(function, "__globals__", getattr(type(function).__call__, "__globals__", {}))


def resolve(hint: Any, namespace: dict[str, Any]) -> Any:
    """Return a hint as an object, or None if it is absent or names what is not imported."""
    if hint is inspect.Parameter.empty:
        return None
    try:
        holder = SimpleNamespace(__annotations__={"hint": hint})
        return get_type_hints(holder, namespace, include_extras=True)["hint"]
    except Exception:
        return None


def hinted_field(name: str, hint: Any) -> Field | None:
    """Return the field that a hint describes, if it bounds the values."""
    base, notes = unwrap(hint)
    if base is int:
        return _bounded(name, notes)
    if get_origin(base) in (Union, UnionType):
        parts = [_choices(name, part) for part in get_args(base)]
        if all(parts):
            return choice_field(name, [choice for part in parts for choice in part])
    is_finite = isinstance(base, type) and issubclass(base, bool | np.bool_ | np.integer | Enum)
    return declare_field(name, base) if is_finite or get_origin(base) is Literal else None


def hinted_enum(hint: Any) -> type[Enum] | None:
    """Return the enum whose members a hint allows, if there is one."""
    base, _ = unwrap(hint)
    if get_origin(base) in (Union, UnionType, Literal):
        found = (
            type(part) if isinstance(part, Enum) else hinted_enum(part) for part in get_args(base)
        )
        return next(filter(None, found), None)
    return base if isinstance(base, type) and issubclass(base, Enum) else None


def hinted_scalar(hint: Any) -> Any:
    """Return the class of number or text that a hint names, alone or beside None."""
    base, _ = unwrap(hint)
    if get_origin(base) in (Union, UnionType):
        kinds = {hinted_scalar(part) for part in get_args(base) if part is not NoneType}
        if kinds == {int, float}:
            return float
        return kinds.pop() if len(kinds) == 1 else None
    scalars = (int, float, str, Decimal, Fraction, np.number, np.bool_)
    if not isinstance(base, type) or issubclass(base, Enum) or not issubclass(base, scalars):
        return None
    if base in (np.number, np.integer, np.signedinteger, np.unsignedinteger, np.floating):
        return np.float64 if base is np.floating else None
    return base


def hinted_class(hint: Any) -> Any:
    """Return the class that a hint names, without its parameters."""
    base, _ = unwrap(hint)
    return get_origin(base) or base


def options(hint: Any) -> tuple[Any, ...]:
    """Return the hints in a union, or else the one hint."""
    base, _ = unwrap(hint)
    return get_args(base) if get_origin(base) in (Union, UnionType) else (hint,)


def or_none(hint: Any) -> Any:
    """Return the hint with None among its values, as a default of None implies."""
    return hint if NoneType in options(hint) else Union[hint, None]  # noqa: UP007


def is_ordered(hint: Any) -> bool:
    """Return whether a hint, perhaps beside None, is of a type that two bounds describe."""
    kinds = [hinted_class(each) for each in options(hint) if each is not NoneType]
    return bool(kinds) and all(
        isinstance(each, type) and issubclass(each, _ORDERED) for each in kinds
    )


def is_compound(hint: Any) -> bool:
    """Return whether a hint allows a collection, a record, a date, a duration or bytes."""
    kinds = (hinted_class(each) for each in options(hint))
    return any(
        isinstance(each, type)
        and each not in (Any, object)
        and (
            issubclass(each, _COMPOUND)
            or dataclasses.is_dataclass(each)
            or hasattr(each, "model_fields")
        )
        and not issubclass(each, str | Enum)
        for each in kinds
    )


def array_item(arguments: tuple[Any, ...]) -> Any:
    """Return the type of the items that the arguments of an `NDArray` hint name, if they do."""
    named = (inner for outer in arguments[1:] for inner in get_args(outer))
    return next(filter(None, map(hinted_scalar, named)), None)


def name_of(hint: Any) -> str:
    """Return a hint's name, for a message."""
    base, _ = unwrap(hint)
    return str(getattr(get_origin(base) or base, "__name__", base))


def hinted_texts(hint: Any) -> list[str]:
    """Return the texts that a `Literal` hint allows."""
    base, _ = unwrap(hint)
    return [each for each in get_args(base) if type(each) is str]


def returned_parts(hint: Any) -> Mapping[str, Any] | list[Any] | None:
    """Return the hint of each part of what is returned, by name or in order, if that is fixed."""
    base, _ = unwrap(hint)
    origin, arguments = get_origin(base), get_args(base)
    if origin is tuple:
        return None if not arguments or ... in arguments else list(arguments)
    if origin in (Union, UnionType):
        single = all(returned_parts(part) == [part] for part in arguments)
        return [hint] if single else None
    if origin is Literal or base is NoneType:
        return [hint]
    if not isinstance(base, type):
        return None
    if issubclass(base, int | float | str | Enum | np.generic):
        return [hint]
    if dataclasses.is_dataclass(base):
        names: Iterable[str] = [part.name for part in dataclasses.fields(base)]
    elif hasattr(base, "__required_keys__"):
        names = base.__annotations__
    else:
        names = getattr(base, "_fields", None) or getattr(base, "model_fields", ())
    namespace = vars(inspect.getmodule(base) or inspect)
    hints = inspect.get_annotations(base)
    return {name: resolve(hints.get(name), namespace) for name in names} or None


def unwrap(hint: Any) -> tuple[Any, list[Any]]:
    """Return the type under aliases, `NewType` and `Annotated`, and the annotations."""
    notes: list[Any] = []
    while True:
        if get_origin(hint) is Annotated:
            hint, *more = get_args(hint)
            notes += more
        elif hasattr(hint, "__supertype__"):
            hint = hint.__supertype__
        elif type(hint).__name__ == "TypeAliasType":
            hint = hint.__value__
        else:
            return hint, notes


def _choices(name: str, hint: Any) -> tuple[object, ...]:
    if hint is NoneType:
        return (None,)
    field = hinted_field(name, hint)
    if field is None or field.kind is FieldKind.INTEGER:
        return ()
    return field.choices or (False, True)


def _bounded(name: str, notes: list[Any]) -> Field | None:
    if len(notes) == 2 and all(map(is_integer, notes)):
        return integer_field(name, *notes)
    for note in notes:
        is_pair = isinstance(note, tuple | list) and len(note) == 2 and all(map(is_integer, note))
        if is_pair:
            return integer_field(name, *note)
        if isinstance(note, range):
            return declare_field(name, note)
        if isinstance(note, str) and note.replace("..", "", 1).replace("-", "").isdigit():
            return declare_field(name, note)
    notes = [inner for note in notes for inner in (note, *getattr(note, "metadata", ()))]
    lows, highs = list(_bounds(notes, _LOWER)), list(_bounds(notes, _UPPER))
    if not lows or not highs:
        return None
    low, high = max(lows), min(highs)
    step = max(_bounds(notes, {"multiple_of": 0}), default=1)
    return declare_field(name, range(low + -low % step, high + 1, step))


def _bounds(notes: Iterable[Any], steps: Mapping[str, int]) -> Iterator[int]:
    for note in notes:
        for key, step in steps.items():
            bound = note.get(key) if isinstance(note, Mapping) else getattr(note, key, None)
            if is_integer(bound) or (isinstance(bound, float) and bound.is_integer()):
                yield int(bound) + step
