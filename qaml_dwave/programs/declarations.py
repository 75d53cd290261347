"""What a declaration says that a plain field cannot: a type, or bounds that are not both whole."""

import ast
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from typing import Any, Literal, get_origin

import numpy as np

from qaml_dwave.files.cells import parse_number
from qaml_dwave.programs.codecs.ranges import Bounds

TYPES: dict[str, Any] = {
    each.__name__: each
    for each in (
        *(int, float, Decimal, date, datetime, time, timedelta, str, bytes),
        *(list, tuple, set, frozenset, dict),
    )
}
_INNER_TYPES = (
    TYPES
    | {"bool": bool}
    | {
        name: getattr(np, name)
        for bits in (8, 16, 32, 64)
        for name in (f"int{bits}", f"uint{bits}")
    }
)
_LONGEST_TYPE = 200
_REALS = (float, Decimal, date, time, timedelta)


def declared_hint(values: Any) -> Any:
    """Return the type that a declaration names, as a hint or text, if it needs a codec."""
    if isinstance(values, str):
        return _parsed_type(values.strip())
    if isinstance(values, type):
        return None if issubclass(values, bool | np.bool_ | np.integer | Enum) else values
    return values if get_origin(values) not in (None, Literal) else None


def declared_bounds(values: Any) -> Bounds | None:
    """Return the bounds that a declaration gives, if it gives any."""
    if isinstance(values, range) and values.step == 1:
        return Bounds(values.start, values.stop - 1)
    if isinstance(values, Mapping) and values and values.keys() <= {"min", "max", "nan"}:
        return Bounds(values.get("min"), values.get("max"), nan=values.get("nan") is True)
    if isinstance(values, tuple) and len(values) == 2:
        is_pair = all(type(each) is int or isinstance(each, _REALS) for each in values)
        return Bounds(*values) if is_pair else None
    if isinstance(values, str) and ".." in values:
        low, _, high = (part.strip() for part in values.partition(".."))
        if high == "nan":
            return Bounds(_bound(low), None, nan=True)
        return Bounds(_bound(low), _bound(high)) if low or high else None
    return None


def is_whole(bounds: Bounds) -> bool:
    """Return whether both bounds are there, and are integers."""
    return all(isinstance(each, int | np.integer) for each in (bounds.low, bounds.high))


def written_bounds(bounds: Bounds) -> dict[str, object]:
    """Return the bounds as a problem file would declare them."""
    written: dict[str, object] = {"nan": True} if bounds.nan else {}
    for key, bound in (("min", bounds.low), ("max", bounds.high)):
        if isinstance(bound, timedelta):
            written[key] = f"{Decimal(bound // timedelta.resolution).scaleb(-6):f}s"
        elif bound is not None:
            written[key] = bound if type(bound) is int else str(bound)
    return written


def written_hint(hint: Any) -> str | None:
    """Return a type as text that declares it, or None if no text does."""
    text = hint.__name__ if type(hint) is type else str(hint)
    for prefix in ("datetime.", "decimal.", "numpy."):
        text = text.replace(prefix, "")
    return text if _parsed_type(text) == hint else None


def _bound(text: str) -> object:
    number = parse_number(text.replace("_", ""))
    return number if isinstance(number, int) else text or None


def _parsed_type(text: str) -> Any:
    if len(text) > _LONGEST_TYPE or not text.startswith(tuple(_INNER_TYPES)):
        return None
    try:
        hint = _type(ast.parse(text, mode="eval").body)
    except (SyntaxError, ValueError, KeyError, TypeError):
        return None
    return declared_hint(hint) if not isinstance(hint, tuple) else None


def _type(node: ast.expr) -> Any:
    match node:
        case ast.Name(id=name):
            return _INNER_TYPES[name]
        case ast.Constant(value=value) if value is None or value is ...:
            return value
        case ast.Tuple(elts=parts):
            return tuple(map(_type, parts))
        case ast.Subscript(value=outer, slice=inner):
            return _type(outer)[_type(inner)]
        case ast.BinOp(left=left, op=ast.BitOr(), right=right):
            return _type(left) | _type(right)
    raise ValueError(node)
