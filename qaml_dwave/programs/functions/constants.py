"""The short texts and numbers that a function's code names, to which its inputs lean."""

import inspect
import math
import re
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any

_LONGEST_TEXT = 16
_MOST_CONSTANTS = 200
_MOST_FUNCTIONS = 20


def constants_of(function: Callable[..., Any]) -> list[object]:
    """Return those of the function and of the functions in its module that it names."""
    found: dict[str, object] = {}
    functions = [inspect.unwrap(getattr(function, "__func__", getattr(function, "func", function)))]
    for each in functions:
        if not inspect.isfunction(each):
            continue
        for value in _mentioned(each.__code__, each.__globals__):
            if inspect.isfunction(value) and value.__module__ == each.__module__:
                if value not in functions and len(functions) < _MOST_FUNCTIONS:
                    functions.append(value)
            elif value is not each.__doc__:
                found |= {repr(part): part for part in _plain(value)}
        found |= {repr(part): part for part in _plain(each.__defaults__)}
    # Sets of texts iterate in another order in each process.
    return [found[text] for text in sorted(found, key=lambda t: (len(t), t))][:_MOST_CONSTANTS]


def _mentioned(code: CodeType, namespace: dict[str, Any]) -> Iterator[Any]:
    yield from (namespace[name] for name in code.co_names if name in namespace)
    for constant in code.co_consts:
        yield from _mentioned(constant, namespace) if isinstance(constant, CodeType) else [constant]


def _plain(value: Any, depth: int = 2) -> Iterator[object]:
    value = value.pattern if isinstance(value, re.Pattern) else value
    if type(value) in (tuple, list, set, frozenset, dict):
        for part in value if depth and len(value) <= _MOST_CONSTANTS else ():
            yield from _plain(part, depth - 1)
    elif type(value) in (str, bytes):
        # Longer texts, and those of several words, are mostly messages.
        if 0 < len(value) <= _LONGEST_TEXT and len(value.split()) < 3 and _is_writable(value):
            yield value
    elif (type(value) is int and abs(value) < 2**64) or (
        type(value) is float and math.isfinite(value)
    ):
        yield value


def _is_writable(text: str | bytes) -> bool:
    return isinstance(text, bytes) or not any("\ud800" <= each <= "\udfff" for each in text)
