"""Answers as text: for findings, for steering the search, and for matching what is printed."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum
from itertools import islice
from typing import Any

import numpy as np

from qaml_dwave.files import limits
from qaml_dwave.logic.fields import Value
from qaml_dwave.programs.comparing.classes import named_parts

# The default text of an object holds its address, which differs on every run.
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_LONGEST = 200


def as_value(value: Any, most: int | None = None) -> Value:
    """Return any object as a number or a text, with at most so many items of each container.

    Different objects may give one value, so it never decides that two Python answers are equal.
    """
    if type(value) is bool:
        return int(value)
    if isinstance(value, Enum):
        return as_value(value.value) if isinstance(value, int | str) else str(value.name)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, np.floating):
        return _number(value)
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "biufUO":
        large = most is not None and value.size > most
        return as_value((value.flat[: (most or 0) + 1] if large else value).tolist(), most)
    if isinstance(value, int | numbers.Real | Decimal) and not isinstance(value, np.timedelta64):
        return _number(value)
    return _compound(value, most)


def shown(value: Any) -> str:
    """Return a value as Python would write it, so that its type shows, and cut short if long."""
    if isinstance(value, Enum):
        return f"{type(value).__name__}.{value.name}"
    if isinstance(value, np.generic) and value.dtype.kind in "biuU":
        value = value.item()
    if isinstance(value, int) and not isinstance(value, bool):
        return str(_number(value))
    try:
        text = repr(value)
    except Exception:
        text = f"<{type(value).__name__}>"
    if not isinstance(value, str | bytes):
        text = " ".join(_ADDRESS.sub("", text).split())
    return text


def shown_apart(spec: Any, impl: Any) -> tuple[str, str]:
    """Return two different values as two different texts, cut around where they part."""
    texts = shown(spec), shown(impl)
    if texts[0] == texts[1]:
        kinds = type(spec).__name__, type(impl).__name__
        notes = kinds if kinds[0] != kinds[1] else ("as specified", "unequal by ==")
        return f"{texts[0][:_LONGEST]} ({notes[0]})", f"{texts[1][:_LONGEST]} ({notes[1]})"
    pairs = enumerate(zip(*texts, strict=False))
    parting = next((at for at, (a, b) in pairs if a != b), min(map(len, texts)))
    start = max(0, parting - _LONGEST // 2) if max(map(len, texts)) > _LONGEST else 0
    first, second = (
        "..." * bool(start)
        + text[start : start + _LONGEST]
        + "..." * (len(text) > start + _LONGEST)
        for text in texts
    )
    return first, second


def _number(number: Any) -> Value:
    if not isinstance(number, int | np.integer):
        if isinstance(number, Decimal) and number.is_nan():
            return "nan"
        try:
            near = float(number)
        except OverflowError:
            return str(number)
        if not math.isfinite(near):
            return str(near) if near != near or near == number else str(number)
        if number != int(number):
            return near
    whole = int(number)
    # Python refuses to print very long integers in decimal.
    return whole if whole.bit_length() <= limits.EXPRESSION_BITS else hex(whole)


def _compound(value: Any, most: int | None) -> str:
    def listing(texts: Iterable[str], count: int) -> str:
        return ", ".join([*islice(texts, most), *["..."] * (most is not None and count > most)])

    def text(part: Any) -> str:
        return repr(as_value(part, most))

    if isinstance(value, list | tuple):
        return f"[{listing(map(text, value), len(value))}]"
    if isinstance(value, set | frozenset):
        return f"{{{listing(sorted(map(text, value)), len(value))}}}"
    if (parts := named_parts(value)) is not None:
        pairs = sorted(f"{text(key)}: {text(part)}" for key, part in parts.items())
        return f"{{{listing(pairs, len(pairs))}}}"
    if hasattr(value, "to_numpy") and hasattr(value, "axes"):
        # A frame's own text leaves rows out.
        return f"{type(value).__name__}({as_value(value.to_numpy(), most)})"
    return _ADDRESS.sub("", str(value))
