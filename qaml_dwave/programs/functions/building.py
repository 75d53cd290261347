"""From a codec's value to a fresh argument, in the classes that one side hints."""

import collections
import inspect
from collections.abc import Callable, Iterator
from datetime import date, time, timedelta
from pathlib import PurePath
from types import NoneType
from typing import Any, get_args, get_origin

import numpy as np

from qaml_dwave.files.names import match_names
from qaml_dwave.programs.codecs.base import CodecGroup
from qaml_dwave.programs.codecs.unions import Option
from qaml_dwave.programs.functions import hints
from qaml_dwave.programs.functions.arguments import Scalars
from qaml_dwave.programs.functions.records import Part, record_parts

_CONTAINERS = (list, tuple, set, frozenset, dict, collections.deque, collections.OrderedDict)
_WRAPPERS = (bytearray, memoryview, PurePath)


class Builder:
    """Builds the arguments of the function called `label`, whose globals are `namespace`."""

    def __init__(self, label: str, namespace: dict[str, Any]) -> None:
        self._label, self._namespace = label, namespace
        self._parts: dict[type, dict[str, Part] | None] = {}
        self._scalars: dict[int, tuple[Any, Callable[[object], object]]] = {}

    def build(self, value: Any, hint: Any) -> Any:
        """Return the value as `hint` asks for it. With no hint, it is of the other side's type."""
        value = value.value if isinstance(value, Option) else value
        if value is None:
            return None
        if not isinstance(value, CodecGroup):
            return self._scalar(value, hint)
        base = _option_for(value, hint)
        kind = get_origin(base) or base
        if value.names is None and not hasattr(kind, "_fields"):
            return self._container(value, kind, get_args(base))
        if self._parts_of(kind) is None:
            if kind in (dict, tuple, list):
                return self._plain_record(value, kind)
            own = self._namespace.get(value.kind.__name__)
            kind = own if self._parts_of(own) is not None else value.kind
        return self._record(value, kind)

    def _scalar(self, value: Any, hint: Any) -> Any:
        if id(hint) not in self._scalars:
            # The hint is kept, so that no other takes its identity.
            self._scalars[id(hint)] = hint, self._converter(hint)
        return self._scalars[id(hint)][1](value)

    def _converter(self, hint: Any) -> Callable[[object], object]:
        options = [hints.hinted_class(each) for each in hints.options(hint)]
        kinds = [each for each in options if each is not NoneType]
        if len(kinds) > 1 and hints.hinted_enum(hint) is None:
            return lambda value: value
        if kinds and inspect.isclass(kinds[0]) and issubclass(kinds[0], _WRAPPERS):
            return kinds[0]
        convert = Scalars(self._label, "an argument", hint, self._namespace).own
        return lambda value: value if isinstance(value, date | time | timedelta) else convert(value)

    def _container(self, value: CodecGroup, kind: Any, arguments: tuple[Any, ...]) -> Any:
        if value.kind is dict:
            key, item = (*arguments, None, None)[:2]
            pairs = (each.items for each in value.items)
            built = {self.build(a, key): self.build(b, item) for a, b in pairs}
            return kind(built) if kind in (collections.OrderedDict, collections.Counter) else built
        if kind is np.ndarray or (kind is None and value.kind is np.ndarray):
            dtype = hints.array_item(arguments)
            return np.array([self.build(item, None) for item in value.items], dtype=dtype)
        if kind is not tuple or ... in arguments or len(arguments) != len(value.items):
            arguments = (arguments[0] if arguments else None,) * len(value.items)
        items = [self.build(*each) for each in zip(value.items, arguments, strict=True)]
        if kind is Iterator:
            return iter(items)
        if kind in _CONTAINERS and not issubclass(kind, dict):
            return kind(items)
        return np.array(items) if value.kind is np.ndarray else value.kind(items)

    def _plain_record(self, value: CodecGroup, kind: type) -> Any:
        items = [self.build(item, None) for item in value.items]
        return kind(zip(value.names or (), items, strict=True) if kind is dict else items)

    def _record(self, value: CodecGroup, kind: Any) -> Any:
        parts = self._parts_of(kind) or {}
        names = value.names or list(parts)
        own = match_names(names, parts)
        spare = (name for name in parts if name not in own.values())
        given = {}
        for name, item in zip(names, value.items, strict=False):
            part = parts.get(own.get(name) or next(spare, ""), Part(None, name, True))
            given[part.keyword] = self.build(item, part.hint)
        return kind(**given)

    def _parts_of(self, kind: Any) -> dict[str, Part] | None:
        if not isinstance(kind, type):
            return None
        if kind not in self._parts:
            self._parts[kind] = record_parts(kind, self._namespace)
        return self._parts[kind]


def _option_for(value: CodecGroup, hint: Any) -> Any:
    """Return the type in a union that is named like the value's, or else its only one."""
    options = [hints.unwrap(each)[0] for each in hints.options(hint) if each is not NoneType]
    for each in options:
        if getattr(get_origin(each) or each, "__name__", None) == value.kind.__name__:
            return each
    return options[0] if len(options) == 1 else None
