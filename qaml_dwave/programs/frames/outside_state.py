"""State that a fresh object does not reset: globals, class attributes, closures and defaults."""

import contextvars
import dis
import functools
import operator
import queue
import random
import sys
import threading
from collections import deque
from collections.abc import (
    Callable,
    Iterator,
    Mapping,
    MutableMapping,
    MutableSequence,
    MutableSet,
    Sequence,
)
from enum import Enum
from itertools import chain
from types import (
    BuiltinMethodType,
    CodeType,
    FunctionType,
    MethodType,
    MethodWrapperType,
    ModuleType,
)
from typing import Any

import numpy as np

# Every member is looked at after every trace.
_MOST_MEMBERS = 20_000
_ABSENT = object()
_ROOT = "its object"
# Libraries' objects that exist to be changed, and whose state cannot be read in one common way.
_OPAQUE = (
    Iterator,
    MutableMapping,
    MutableSequence,
    MutableSet,
    contextvars.ContextVar,
    np.random.Generator,
    np.random.RandomState,
    queue.Queue,
    queue.SimpleQueue,
    random.Random,
    threading.Event,
    threading.local,
)

Named = tuple[str, Any]
Reader = Callable[[], Sequence[object]]


class OutsideState:
    """Watches what a step can reach in the user's own code, other than through its fresh object.

    `unwatched` names what it reaches that could change unseen.
    """

    def __init__(self, step: object, make: object | None) -> None:
        roots, self._has_object = (step, make), make is not None
        self._packages = {_package(each) for each in roots}
        self._watched: list[tuple[str, Reader, Sequence[object]]] = []
        self._size = 0
        self.unwatched: list[str] = []
        waiting = deque((_ROOT, each) for each in roots)
        seen: dict[int, object] = {}
        while waiting and self._size < _MOST_MEMBERS:
            name, value = waiting.popleft()
            if self._is_opaque(value):
                self._leave_unwatched(name)
            elif id(value) not in seen:
                seen[id(value)] = value
                waiting += self._parts(name, value)
        if waiting:
            self.unwatched.append(f"values past the first {_MOST_MEMBERS:,}")

    def changed(self) -> str | None:
        """Return the name of something that is not as it was at first."""
        for name, read, first in self._watched:
            now = read()
            if len(now) != len(first):
                return name
            if now != first if isinstance(now, bytes) else any(map(operator.is_not, now, first)):
                return name
        return None

    def _is_opaque(self, value: object) -> bool:
        if isinstance(value, dict | list | set | deque | bytearray) or self._is_own(value):
            return False
        is_handle = hasattr(type(value), "close") or hasattr(type(value), "cache_clear")
        return is_handle or isinstance(value, _OPAQUE) or hasattr(type(value), "iloc")

    def _leave_unwatched(self, name: str) -> None:
        # What the object itself holds is copied for each trace.
        if not (self._has_object and name.startswith(_ROOT)) and name not in self.unwatched:
            self.unwatched.append(name)

    def _watch(self, name: str, read: Reader) -> Sequence[object]:
        if len(members := read()) > _MOST_MEMBERS:
            self._leave_unwatched(name)
            return ()
        self._watched.append((name, read, members))
        self._size += len(members)
        return members

    def _parts(self, name: str, value: Any) -> Iterator[Named]:
        """Watch the value if it can change, and yield what it holds."""
        members: Sequence[object] = ()
        if isinstance(value, dict):
            members = self._watch(name, lambda: (*chain.from_iterable(dict.items(value)),))
        elif isinstance(value, list | set | deque):
            members = self._watch(name, lambda: (*value,))
        elif isinstance(value, np.ndarray | bytearray):
            self._watch(name, lambda: np.asarray(value).tobytes())
        elif isinstance(value, tuple):
            members = value
        elif isinstance(value, MethodType):
            members = value.__func__, value.__self__
        elif isinstance(value, BuiltinMethodType | MethodWrapperType):
            # A copy of an object shares these with the original.
            yield name.removeprefix(f"{_ROOT}."), value.__self__
        elif isinstance(value, functools.partial):
            members = value.func, *value.args, *value.keywords.values()
        elif isinstance(value, property):
            members = value.fget, value.fset
        elif isinstance(value, staticmethod | classmethod):
            members = (value.__func__,)
        elif self._is_own(value) and not isinstance(value, Enum | type(Enum) | ModuleType):
            yield from self._attributes(name, value)
        yield from ((name, each) for each in members)

    def _attributes(self, name: str, value: Any) -> Iterator[Named]:
        if isinstance(value, FunctionType):
            yield from self._reached_by(value)
        owner = value.__name__ if isinstance(value, type | FunctionType) else name
        # A class's special attributes are Python's own, which adds some as the class is copied.
        self._watch(owner, lambda: [key for key in _members(value) if not key.endswith("__")])
        for key in _members(value):
            yield self._entry(f"{owner}.{key}", lambda: _members(value), key)
        yield from (
            (name, each) for each in (value.__mro__ if isinstance(value, type) else [type(value)])
        )

    def _reached_by(self, function: FunctionType) -> Iterator[Named]:
        steps = [step for code in _codes(function.__code__) for step in dis.get_instructions(code)]
        for key in dict.fromkeys(step.argval for step in steps if "GLOBAL" in step.opname):
            yield (found := self._entry(key, lambda: function.__globals__, key))
            if isinstance(module := found[1], ModuleType) and self._is_own(module):
                for part in dict.fromkeys(step.argval for step in steps if "ATTR" in step.opname):
                    yield self._entry(f"{key}.{part}", functools.partial(vars, module), part)
        for key, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            yield key, self._watch(key, functools.partial(_contents, cell))[0]
        for default in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()):
            yield f"a default of {function.__name__}", default

    def _entry(self, name: str, holder: Callable[[], Mapping[str, object]], key: str) -> Named:
        return name, self._watch(name, lambda: (holder().get(key, _ABSENT),))[0]

    def _is_own(self, value: object) -> bool:
        """Libraries keep caches and logs, which are no state of the user's."""
        package = _package(value)
        if package in sys.stdlib_module_names:
            return package == "types" and type(value).__name__ == "SimpleNamespace"
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        return package in self._packages or "-packages" not in file


def _package(value: Any) -> str:
    if isinstance(value, ModuleType):
        return value.__name__.partition(".")[0]
    named = value if isinstance(value, type | FunctionType | MethodType) else type(value)
    return str(named.__module__).partition(".")[0]


def _members(value: object) -> Mapping[str, object]:
    slots = getattr(type(value), "__slots__", ())
    own: Mapping[str, object] = getattr(value, "__dict__", {})
    return {**own, **{key: getattr(value, key, _ABSENT) for key in slots}} if slots else own


def _contents(cell: Any) -> tuple[object]:
    try:
        return (cell.cell_contents,)
    except ValueError:
        return (_ABSENT,)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _codes(each)
