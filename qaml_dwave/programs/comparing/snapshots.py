"""An answer as it was when it was returned: iterators consumed, and mutable parts copied."""

import contextlib
import copy
import dataclasses
import io
from collections import OrderedDict, defaultdict, deque
from collections.abc import Iterator, ValuesView
from enum import Enum
from itertools import islice
from types import SimpleNamespace
from typing import Any

import numpy as np

from qaml_dwave.files import limits
from qaml_dwave.programs.comparing.classes import equality_owner
from qaml_dwave.programs.comparing.contents import ATOMS, Contents, equal_copy


class TooDeep(Exception):
    """An answer is nested past the limit, or contains itself."""


class Items(list[Any]):
    """What an iterator yielded: at most one item more than the limit."""

    @property
    def is_cut(self) -> bool:
        return len(self) > limits.ITERATOR_ITEMS


class Snapshot:
    """A copy of an answer, made when it was returned.

    `value` is safe from a later call that reuses a buffer. `is_cut` if an iterator went on.

    `members` holds the enum members in it, by their class's name and their own. `uncopied` holds
    each object that a later call could still change, with its contents, by its identity.
    `has_objects` if it holds more than plain values and containers.
    """

    def __init__(self, answer: Any) -> None:
        self.is_cut = self.has_objects = False
        self.members: dict[tuple[str, str], Enum] = {}
        self.uncopied: dict[int, tuple[Any, Contents]] = {}
        self.value = self._taken(answer, limits.ANSWER_DEPTH)

    def _taken(self, value: Any, depth: int) -> Any:
        kind = type(value)
        if kind in ATOMS:
            return value
        if isinstance(value, Enum):
            self.members[kind.__name__, value.name] = value
            return value
        if not depth:
            raise TooDeep
        if kind in (list, tuple, deque):
            return kind([self._taken(part, depth - 1) for part in value])
        if kind in (dict, OrderedDict, defaultdict):
            copied = copy.copy(value)
            copied.update({key: self._taken(part, depth - 1) for key, part in value.items()})
            return copied
        if isinstance(value, tuple) and hasattr(value, "_fields"):
            return tuple.__new__(kind, [self._taken(part, depth - 1) for part in value])
        if _is_lazy(value):
            parts = islice(value, limits.ITERATOR_ITEMS + 1)
            items = Items(self._taken(part, depth - 1) for part in parts)
            self.is_cut |= items.is_cut
            return items
        self.has_objects = True
        return self._record(value, depth) if _is_record(value) else self._copied(value)

    def _record(self, value: Any, depth: int) -> Any:
        copied = copy.copy(value)
        is_namespace = isinstance(value, SimpleNamespace)
        for name in vars(value) if is_namespace else [f.name for f in dataclasses.fields(value)]:
            if hasattr(value, name):
                object.__setattr__(copied, name, self._taken(getattr(value, name), depth - 1))
        return copied

    def _copied(self, value: Any) -> Any:
        if isinstance(value, np.generic | type):
            return value
        has_equality = equality_owner(value) is not object
        if has_equality and (copied := equal_copy(value)) is not None:
            return copied
        if id(value) not in self.uncopied:
            self.uncopied[id(value)] = value, Contents(value)
        with contextlib.suppress(Exception):
            return copy.copy(value) if has_equality else value
        return value


def _is_record(value: Any) -> bool:
    is_dataclass = dataclasses.is_dataclass(type(value)) and equality_owner(value) is not object
    return is_dataclass or type(value) is SimpleNamespace


def _is_lazy(value: Any) -> bool:
    # A file iterates from wherever it was left, which says nothing of what it holds.
    lazy = isinstance(value, Iterator | ValuesView) and not isinstance(value, io.IOBase)
    return lazy and equality_owner(value) is object
