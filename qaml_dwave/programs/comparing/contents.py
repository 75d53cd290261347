"""What an object holds, read from its attributes whatever its `__eq__` says.

Contents never make two answers equal or unequal. They show where equality may hide a difference.
"""

import contextlib
import copy
import logging
from collections import deque
from enum import Enum
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from qaml_dwave.files import limits
from qaml_dwave.programs.comparing.classes import equality_owner, is_installed

ATOMS = frozenset({bool, int, float, str, bytes, type(None)})
# A logger leads to every other, and fills its caches as it is used.
_UNOPENED = (Enum, type, FunctionType, MethodType, ModuleType, logging.Logger)


class Contents:
    """A copy of a value, with each object as its attributes. `is_cut` if that passed the limit."""

    def __init__(self, value: Any) -> None:
        self.is_cut = False
        self._left = limits.CONTENT_VALUES
        self.value = self._read(value, ())

    def _read(self, value: Any, inside: tuple[int, ...]) -> Any:
        self._left -= 1
        if type(value) in ATOMS or isinstance(value, _UNOPENED):
            return value
        if id(value) in inside:
            return inside.index(id(value))
        is_container = isinstance(value, dict | list | tuple | deque | set)
        if len(inside) > limits.ANSWER_DEPTH or self._left < (len(value) if is_container else 0):
            self.is_cut = True
            return None
        inside = (*inside, id(value))
        if isinstance(value, dict):
            return {key: self._read(part, inside) for key, part in value.items()}
        if isinstance(value, list | tuple | deque):
            return [self._read(part, inside) for part in value]
        if isinstance(value, set | np.generic):
            return copy.copy(value)
        with contextlib.suppress(Exception):
            return self._object(value, inside)
        return value

    def _object(self, value: Any, inside: tuple[int, ...]) -> Any:
        if not is_installed(type(value)):
            named = attributes(value).items()
            return {key: self._read(part, inside) for key, part in named if key[-2:] != "__"}
        if equality_owner(value) is not object and (copied := equal_copy(value)) is not None:
            return copied
        # A stream or a random generator keeps its state outside its attributes.
        return self._read(value.__getstate__(), inside)


def attributes(value: Any) -> dict[str, Any]:
    """Return an object's attributes, in slots or not."""
    # With slots, this is a pair of the `__dict__`, if there is one, and the slots' values.
    state: Any = object.__getstate__(value)
    return (state[0] or {}) | state[1] if isinstance(state, tuple) else state or {}


def equal_copy(value: Any) -> Any:
    """Return a deep copy, or None if the value compares a part by identity or cannot be copied."""
    with contextlib.suppress(Exception):
        copied = copy.deepcopy(value)
        if hasattr(value, "shape") or copied == value:
            return copied
    return None
