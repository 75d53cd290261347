"""From a type hint, and whatever was declared of its parts, to a codec."""

import collections
import contextlib
import inspect
import re
from collections import abc
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath
from types import NoneType
from typing import Annotated, Any, ForwardRef, TypeVar, get_args, get_origin

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.base import Codec, Default
from qaml_dwave.programs.codecs.containers import Collection
from qaml_dwave.programs.codecs.dates import PARTS
from qaml_dwave.programs.codecs.leaves import OneOf
from qaml_dwave.programs.codecs.ranges import Bounds, moment
from qaml_dwave.programs.codecs.records import Record
from qaml_dwave.programs.codecs.unions import Union
from qaml_dwave.programs.functions import hints, notes
from qaml_dwave.programs.functions.building import Builder
from qaml_dwave.programs.functions.hinted_leaves import field_codec, number_codec, scale_of
from qaml_dwave.programs.functions.hinted_lengths import collection_lengths, text_codec
from qaml_dwave.programs.functions.places import HintTooDeep, Place
from qaml_dwave.programs.functions.records import Part, is_all_parts, may_refuse, record_parts

_LISTS = (abc.Sequence, abc.MutableSequence, abc.Iterable, abc.Iterator, abc.Collection)
_DICTS = (abc.Mapping, abc.MutableMapping, collections.OrderedDict)
_COLLECTIONS: dict[Any, type] = {
    **{kind: kind for kind in (list, tuple, set, frozenset, dict, collections.deque)},
    **dict.fromkeys(_LISTS, list),
    **dict.fromkeys(_DICTS, dict),
    **dict.fromkeys((abc.Set, abc.MutableSet), set),
}
_MANY_KINDS = (abc.Sequence, abc.Iterable, abc.Collection)


class Untakeable(InputError):
    """A hint names a type that no codec can make."""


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
            return self._codec(Place(name, name, self._declared), hint)
        except HintTooDeep:
            raise Untakeable(f"{name} must contain itself without end") from None

    def _codec(self, place: Place, hint: Any, outer: Sequence[Any] = ()) -> Codec:
        self._count += 1
        if self._count > limits.FIELDS or len(place.path) > limits.PATH_CHARACTERS:
            raise Untakeable(f"{place.path} is nested too deeply, or has too many parts")
        declared = self._declared(place.path)
        if isinstance(declared, Field):
            return field_codec(replace(declared, name=place.name))
        base, own = hints.unwrap(hint if isinstance(declared, Bounds | None) else declared)
        said = [*own, *outer]
        if isinstance(base, ForwardRef) and (meant := hints.resolve(base, self._namespace)):
            # An alias that names itself, which Python has already expanded once.
            alias = base.__forward_arg__
            return self._codec(place.within(alias, alias, already=1), meant, said)
        if not declared or not isinstance(declared, Bounds):
            declared = None
            if field := hints.hinted_field(place.name, Annotated[(base, *said)] if said else base):
                return self._tested(place, field_codec(field), base, said)
        if len(options := hints.options(base)) > 1:
            return self._union(place, options, said)
        codec = self._of_class(place, base, said, declared or notes.bounds(said))
        codec.defaults = [Default(place.as_declared(of), limit) for of, limit in codec.defaults]
        return self._tested(place, codec, base, said)

    def _of_class(self, place: Place, base: Any, said: list[Any], bounds: Bounds) -> Codec:
        kind = get_origin(base) or base
        if isinstance(base, TypeVar) or (place.name != place.path and base in (None, Any, object)):
            return self._stand_in(place, base, said)
        if kind in PARTS:
            return moment(place.name, kind, bounds, place.bounds)
        if kind is tuple and ... not in getattr(base, "__args__", [...]):
            items = enumerate(_arguments(base))
            return Record(
                place.name, tuple, [self._codec(place.then(f"[{i}]"), h) for i, h in items]
            )
        if kind in _COLLECTIONS:
            collection = self._collection(place, _COLLECTIONS[kind], _arguments(base), said)
            collection.defaults += [Default(place.name, "given as a list")] * (kind in _MANY_KINDS)
            return collection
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
                text = text_codec(place, str if issubclass(kind, str | PurePath) else bytes, said)
                text.is_mutable = kind is bytearray
                return text
            if scale := scale_of(kind):
                return number_codec(place.name, scale, bounds, said)
        if (parts := record_parts(kind, self._namespace)) is None or inspect.isabstract(kind):
            has = "has no hint" if base is None else f"is hinted as {hints.name_of(base)}"
            raise Untakeable(f"{place.path} {has}")
        return self._record(place, base, parts)

    def _stand_in(self, place: Place, base: Any, said: list[Any]) -> Codec:
        """Return the codec of one type that a type variable, or an item with no hint, allows."""
        allowed = (*getattr(base, "__constraints__", ()), getattr(base, "__bound__", None))
        for hint in filter(None, allowed):
            with contextlib.suppress(Untakeable):
                codec = self._codec(place, hint, said)
                break
        else:
            codec = self._codec(place, hint := int, said)
        codec.defaults.append(Default(place.name, f"taken to be {hints.name_of(hint)}"))
        return codec

    def _union(self, place: Place, options: Sequence[Any], said: list[Any]) -> Codec:
        codecs, labels, defaults = [], [], []
        for option in (each for each in options if each is not NoneType):
            try:
                codecs.append(self._codec(place, option, said))
                labels.append(hints.name_of(option))
            except HintTooDeep as error:
                defaults.append(error.default)
        if not codecs and NoneType not in options:
            raise HintTooDeep(defaults[0].subject)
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
        self, place: Place, kind: type, arguments: tuple[Any, ...], said: list[Any]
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
                    (*(arguments or [str]), None)[:2],
                    strict=True,
                )
            ]
            return Record(at.name, tuple, parts)

        is_hashed = kind in (set, frozenset, dict)
        for option in hints.options(arguments[0]) if arguments and is_hashed else ():
            if getattr(hints.hinted_class(option), "__hash__", True) is None:
                raise Untakeable(f"{place.path} would hold an unhashable {hints.name_of(option)}")
        try:
            is_nested = any(isinstance(each, Collection) for each in slot(0).walk())
        except HintTooDeep as error:
            empty = Collection(place.name, kind, 0, [])
            empty.defaults.append(error.default)
            return empty
        shortest, longest, defaults = collection_lengths(place, said, is_nested)
        codec = Collection(place.name, kind, shortest, [slot(at) for at in range(longest)])
        codec.defaults += defaults
        return codec

    def _record(self, place: Place, base: Any, parts: dict[str, Part]) -> Codec:
        kind = get_origin(base) or base
        place, is_dict = place.within(kind, kind.__name__), issubclass(kind, dict)
        codecs, defaults = {}, []
        for name, part in parts.items():
            at = place.then(f"[{name!r}]" if is_dict else f".{name}")
            try:
                if part.hint is None and self._declared(at.path) is None:
                    raise Untakeable(f"{at.path} has no hint")
                codecs[name] = self._codec(at, _with_arguments(part.hint, base))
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

    def _tested(self, place: Place, codec: Codec, hint: Any, said: list[Any]) -> Codec:
        # A pydantic model applies its own notes as it is built, and may change the value.
        if place.inside and hasattr(place.inside[-1], "__pydantic_validator__"):
            return codec
        try:
            codec.tests += [self._passes(test, hint) for test in notes.tests(said)]
        except re.error as error:
            raise Untakeable(f"{place.path} has a pattern that `re` refuses ({error})") from None
        if notes.validators(said):
            codec.defaults.append(Default(place.path, "only where its validator changes nothing"))
        return codec

    def _passes(self, test: Callable[[Any], object], hint: Any) -> Callable[[Any], bool]:
        def passes(value: Any) -> bool:
            try:
                return bool(test(self.builder.build(value, hint)))
            except Exception:
                return False

        return passes


def _arguments(hint: Any) -> tuple[Any, ...]:
    return tuple(NoneType if each is None else each for each in get_args(hint))


def _with_arguments(hint: Any, generic: Any) -> Any:
    """Return the hint of a generic class's part, with the types that the class was given."""
    given = dict(
        zip(getattr(get_origin(generic), "__parameters__", ()), get_args(generic), strict=False)
    )
    if isinstance(hint, TypeVar):
        return given.get(hint, hint)
    own = getattr(hint, "__parameters__", ()) if given and get_origin(hint) else ()
    return hint[tuple(given.get(each, each) for each in own)] if own else hint
