"""From a type hint, and whatever was declared of its parts, to a codec."""

import collections
import inspect
from collections import abc
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from types import NoneType
from typing import Annotated, Any, TypeVar, get_args, get_origin

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.base import Codec, Default
from qaml_dwave.programs.codecs.containers import Collection
from qaml_dwave.programs.codecs.dates import PARTS
from qaml_dwave.programs.codecs.leaves import OneOf
from qaml_dwave.programs.codecs.ranges import Bounds, moment, ranged
from qaml_dwave.programs.codecs.records import Record
from qaml_dwave.programs.codecs.scales import Characters, Scale
from qaml_dwave.programs.codecs.texts import Bytes, Text
from qaml_dwave.programs.codecs.unions import Union
from qaml_dwave.programs.functions import hints, notes
from qaml_dwave.programs.functions.building import Builder
from qaml_dwave.programs.functions.hinted_leaves import (
    character_codec,
    field_codec,
    number_codec,
    scale_of,
)
from qaml_dwave.programs.functions.records import Part, is_all_parts, may_refuse, record_parts

_LISTS = (abc.Sequence, abc.MutableSequence, abc.Iterable, abc.Iterator, abc.Collection)
_DICTS = (abc.Mapping, abc.MutableMapping, collections.OrderedDict)
_COLLECTIONS: dict[Any, type] = {
    **{kind: kind for kind in (list, tuple, set, frozenset, dict, collections.deque)},
    **dict.fromkeys(_LISTS, list),
    **dict.fromkeys(_DICTS, dict),
    **dict.fromkeys((abc.Set, abc.MutableSet), set),
}
# The longest collection by default, and the longest that a hint can ask for, at each depth.
_LONGEST: dict[type, tuple[int, ...]] = {str: (16, 6, 4), bytes: (20, 6, 4), list: (8, 4, 3)}
_LONGEST_HINTED = (64, 16, 4)
_LONGEST_OF_COLLECTIONS = 6
_MOST_RECURSIONS = 3
_SIMPLEST_CHARACTER = ord("a")


class Untakeable(InputError):
    """A hint names a type that no codec can make."""


class _TooDeep(Exception):
    """A class has been nested in itself as often as it may be."""


@dataclass(frozen=True)
class _Place:
    """Where a part lies: `name` is ``rows[2].x``, and `path`, as it is declared, ``rows[].x``."""

    name: str
    path: str
    depth: int = 0
    inside: tuple[type, ...] = ()

    def then(self, suffix: str) -> "_Place":
        return replace(self, name=self.name + suffix, path=self.path + suffix)

    def item(self, index: int) -> "_Place":
        return _Place(f"{self.name}[{index}]", f"{self.path}[]", self.depth + 1, self.inside)


class HintedCodecs:
    """Makes codecs from the hints of one function, whose globals are `namespace`.

    `declared` gives, for a path such as ``rows[].x``, its `Bounds`, `Field` or hint, if any.
    """

    def __init__(self, namespace: dict[str, Any], declared: Callable[[str], Any]) -> None:
        self._namespace, self._declared = namespace, declared
        self.builder = Builder("the hint", namespace)
        self._count = 0

    def codec(self, name: str, hint: Any) -> Codec:
        try:
            return self._codec(_Place(name, name), hint)
        except _TooDeep:
            raise Untakeable(f"{name} must contain itself without end") from None

    def _codec(self, place: _Place, hint: Any, outer: Sequence[Any] = ()) -> Codec:
        self._count += 1
        if self._count > limits.FIELDS or len(place.path) > limits.PATH_CHARACTERS:
            raise Untakeable(f"{place.path} is nested too deeply, or has too many parts")
        declared = self._declared(place.path)
        if isinstance(declared, Field):
            return field_codec(replace(declared, name=place.name))
        base, own = hints.unwrap(hint if isinstance(declared, Bounds | None) else declared)
        said = [*own, *outer]
        if not declared or not isinstance(declared, Bounds):
            declared = None
            if field := hints.hinted_field(place.name, Annotated[(base, *said)] if said else base):
                return self._tested(field_codec(field), base, said)
        if len(options := hints.options(base)) > 1:
            return self._union(place, options, said)
        codec = self._of_class(place, base, said, declared or notes.bounds(said))
        codec.defaults = [_at(place, each) for each in codec.defaults]
        return self._tested(codec, base, said)

    def _of_class(self, place: _Place, base: Any, said: list[Any], bounds: Bounds) -> Codec:
        kind = get_origin(base) or base
        if place.name != place.path and (base in (None, Any, object) or isinstance(base, TypeVar)):
            codec = ranged(place.name, Scale(), bounds)
            codec.defaults.append(Default(place.name, "taken to be int"))
            return codec
        if kind in PARTS:
            return moment(place.name, kind, bounds, lambda part: self._bounds(place, part))
        if kind is tuple and get_args(base) and ... not in get_args(base):
            items = enumerate(_arguments(base))
            return Record(
                place.name, tuple, [self._codec(place.then(f"[{i}]"), h) for i, h in items]
            )
        if kind in _COLLECTIONS:
            return self._collection(place, _COLLECTIONS[kind], _arguments(base), said)
        if kind is np.ndarray:
            array = self._collection(
                place, kind, (hints.array_item(get_args(base)) or float,), said
            )
            array.defaults.append(Default(place.name, "one-dimensional"))
            return array
        if kind is NoneType:
            return OneOf(Field.choice(place.name, [None]))
        if inspect.isclass(kind):
            if issubclass(kind, str | PurePath | bytes | bytearray):
                text = self._text(place, str if issubclass(kind, str | PurePath) else bytes, said)
                text.is_mutable = kind is bytearray
                return text
            if scale := scale_of(kind):
                return number_codec(place.name, scale, bounds, said)
        if (parts := record_parts(kind, self._namespace)) is None or inspect.isabstract(kind):
            has = "has no hint" if base is None else f"is hinted as {hints.name_of(base)}"
            raise Untakeable(f"{place.path} {has}")
        return self._record(place, kind, parts)

    def _union(self, place: _Place, options: Sequence[Any], said: list[Any]) -> Codec:
        codecs, labels, defaults = [], [], []
        for option in (each for each in options if each is not NoneType):
            try:
                codecs.append(self._codec(place, option, said))
                labels.append(hints.name_of(option))
            except _TooDeep:
                defaults.append(_nesting(place))
        if not codecs and NoneType not in options:
            raise _TooDeep
        if len(set(labels)) < len(labels):
            labels = [f"{label} {at}" for at, label in enumerate(labels, 1)]
        for codec, label in zip(codecs if len(codecs) > 1 else (), labels, strict=False):
            for leaf in codec.leaves:
                own = leaf.field.name.replace(place.name, f"{label}({place.name})", 1)
                leaf.field = replace(leaf.field, name=own)
        nothing = OneOf(Field.choice(place.name, [None]))
        union = Union(place.name, codecs, labels, NoneType in options) if codecs else nothing
        union.defaults += defaults
        return union

    def _collection(
        self, place: _Place, kind: type, arguments: tuple[Any, ...], said: list[Any]
    ) -> Codec:
        def slot(index: int) -> Codec:
            at = place.item(index)
            if kind is not dict:
                return self._codec(at, arguments[0] if arguments else None)
            parts = [
                self._codec(replace(at, name=f"[*{place.name}.{view}()][{index}]", path=path), hint)
                for view, path, hint in zip(
                    ("keys", "values"),
                    (f"{place.path}.keys()", at.path),
                    arguments or (str, None),
                    strict=True,
                )
            ]
            return Record(at.name, tuple, parts)

        try:
            is_nested = any(isinstance(each, Collection) for each in slot(0).walk())
        except _TooDeep:
            empty = Collection(place.name, kind, 0, [])
            empty.defaults.append(_nesting(place))
            return empty
        usual = _LONGEST[list][min(place.depth, 2)]
        usual = min(usual, _LONGEST_OF_COLLECTIONS // (1 + place.depth)) if is_nested else usual
        shortest, longest, defaults = self._lengths(place, said, max(2, usual))
        codec = Collection(place.name, kind, shortest, [slot(at) for at in range(longest)])
        codec.defaults += defaults
        return codec

    def _text(self, place: _Place, kind: type, said: list[Any]) -> Codec:
        shortest, longest, defaults = self._lengths(
            place, said, _LONGEST[kind][min(place.depth, 2)]
        )
        declared = self._declared(f"{place.path}[]") or (
            Bounds(0, 255) if kind is bytes else Bounds()
        )
        slots: list[Codec] = []
        for name in (place.item(index).name for index in range(longest)):
            if isinstance(declared, Field):
                slots.append(character_codec(replace(declared, name=name), kind, place.path))
            elif not isinstance(declared, Bounds):
                raise InputError(f"input '{place.path}[]': give a range or a list of characters.")
            elif kind is bytes:
                slots.append(
                    character_codec(ranged(name, Scale(), declared).field, kind, place.path)
                )
            else:
                slots.append(ranged(name, Characters(), declared, _SIMPLEST_CHARACTER))
                defaults += [Default(place.name, each.limit) for each in slots[-1].defaults]
                slots[-1].defaults.clear()
        codec = (Text if kind is str else Bytes)(place.name, kind, shortest, slots)
        codec.defaults += defaults
        return codec

    def _lengths(
        self, place: _Place, said: list[Any], usual: int
    ) -> tuple[int, int, list[Default]]:
        subject, hinted = f"len({place.name})", notes.lengths(said)
        declared = self._bounds(place, subject) or Bounds()
        shortest = int(next(n for n in (declared.low, hinted.low, 0) if n is not None))
        longest, defaults = declared.high, []
        if longest is None:
            most = usual if hinted.high is None else _LONGEST_HINTED[min(place.depth, 2)]
            longest = max(most, shortest + usual // 2)
            if hinted.high is None or int(hinted.high) > longest:
                defaults.append(Default(subject, f"up to {longest}"))
            else:
                longest = int(hinted.high)
        if type(longest) is not int or not 0 <= shortest <= longest <= limits.INPUT_ITEMS:
            raise InputError(
                f"input 'len({place.path})': must be a range of whole numbers within "
                f"0..{limits.INPUT_ITEMS}. Correct it."
            )
        return shortest, longest, defaults

    def _record(self, place: _Place, kind: type, parts: dict[str, Part]) -> Codec:
        if place.inside.count(kind) >= _MOST_RECURSIONS:
            raise _TooDeep
        place, is_dict = replace(place, inside=(*place.inside, kind)), issubclass(kind, dict)
        codecs, defaults = {}, []
        for name, part in parts.items():
            at = place.then(f"[{name!r}]" if is_dict else f".{name}")
            try:
                if part.hint is None and self._declared(at.path) is None:
                    raise Untakeable(f"{at.path} has no hint")
                codecs[name] = self._codec(at, part.hint)
            except Untakeable:
                if part.is_required:
                    raise
                defaults.append(Default(at.name, "left at its default"))
            if is_dict and not part.is_required:
                defaults.append(Default(at.name, "always present"))
        record = Record(place.name, kind, list(codecs.values()), list(codecs))
        record.defaults += defaults
        if not is_all_parts(kind):
            record.defaults.append(Default(place.name, "as its constructor leaves it"))
        if may_refuse(kind):
            record.tests.append(self._passes(lambda _: True, kind))
        return record

    def _tested(self, codec: Codec, hint: Any, said: list[Any]) -> Codec:
        codec.tests += [self._passes(test, hint) for test in notes.tests(said)]
        return codec

    def _passes(self, test: Callable[[Any], object], hint: Any) -> Callable[[Any], bool]:
        def passes(value: Any) -> bool:
            try:
                return bool(test(self.builder.build(value, hint)))
            except Exception:
                return False

        return passes

    def _bounds(self, place: _Place, name: str) -> Bounds | None:
        """Return what was declared of a whole number that belongs to this place."""
        declared = self._declared(path := name.replace(place.name, place.path, 1))
        if declared is None or isinstance(declared, Bounds):
            return declared
        if isinstance(declared, Field) and declared.size == 1:
            return Bounds(declared.argument(0), declared.argument(0))
        raise InputError(f"input {path!r}: must be a range of whole numbers. Correct it.")


def _arguments(hint: Any) -> tuple[Any, ...]:
    return tuple(NoneType if each is None else each for each in get_args(hint))


def _at(place: _Place, default: Default) -> Default:
    return default._replace(subject=default.subject.replace(place.name, place.path, 1))


def _nesting(place: _Place) -> Default:
    return Default(place.inside[-1].__name__, f"nested at most {_MOST_RECURSIONS} deep")
