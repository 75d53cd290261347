"""Codecs that join others: collections, records and unions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.base import Codec, Group, Unfit
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.leaves import OneOf, Ranged
from qaml_dwave.programs.codecs.scales import Scale

_SHARE_SORTED = 0.25
_SHARE_OF_NONE = 0.2
_TRIES_FOR_DISTINCT = 4


class Collection(Codec):
    """A list, set or dict: one field for its length, and a slot for each item that it may have."""

    def __init__(self, name: str, kind: type, shortest: int, slots: Sequence[Codec]) -> None:
        self.length = Ranged(f"len({name})", Scale(), shortest, len(slots))
        super().__init__(name, [self.length, *slots])
        self.kind, self.slots = kind, slots
        self.family = kind, slots[0].family if slots else None
        self.is_mutable = kind not in (str, bytes, tuple, frozenset)
        self._is_set = issubclass(kind, set | frozenset)
        if shortest > 1 and (self._is_set or kind is dict):
            self.tests.append(lambda value: len(self.items(value)) >= shortest)

    def items(self, value: Any) -> Sequence[Any]:
        if not isinstance(value, Group) or value.names is not None:
            raise Unfit(self.name)
        return value.items

    def joined(self, items: Sequence[Any]) -> Any:
        if self.kind is dict:
            items = list({pair.items[0]: pair for pair in items}.values())
        elif self._is_set and items:
            items = sorted(set(items), key=self.slots[0].encode)
        return Group(self.kind, tuple(items))

    def decode(self, codes: Sequence[int]) -> Any:
        length = self.length.decode(codes)
        filled = zip(range(length + 1), self.split(codes), strict=False)
        return self.joined([slot.decode(own) for at, (slot, own) in filled if at])

    def encode(self, value: Any) -> list[int]:
        items = self.items(value)
        codes = self.length.encode(len(items))
        for at, slot in enumerate(self.slots):
            codes += slot.encode(items[at]) if at < len(items) else slot.blank
        return codes

    def used(self, codes: Sequence[int]) -> list[bool]:
        length = self.length.decode(codes)
        slots = enumerate(self.split(codes))
        return [at <= length and flag for at, (slot, own) in slots for flag in slot.used(own)]

    def parts(self, value: Any) -> Iterator[tuple[Codec, Any]]:
        return zip(self.slots, self.items(value), strict=False)

    def show(self, value: Any) -> Any:
        items = [slot.show(item) for slot, item in self.parts(value)]
        is_object = self.kind is dict and all(isinstance(key, str) for key, _ in items)
        return dict(items) if is_object else items

    def read(self, shown: Any) -> Any:
        if self.kind is dict and isinstance(shown, dict):
            shown = [list(pair) for pair in shown.items()]
        if not isinstance(shown, list) or len(shown) > len(self.slots):
            raise Unfit(self.name)
        return self.joined([slot.read(each) for slot, each in zip(self.slots, shown, strict=False)])

    def draw_length(self, drawing: Drawing) -> int:
        shortest, longest = self.length.low, self.length.high
        most = drawing.rng.choice((min(shortest + 3, longest), min(shortest + 6, longest), longest))
        return drawing.rng.randint(shortest, most) if drawing.chance(0.93) else longest

    def invent(self, drawing: Drawing) -> Any:
        for _ in range(_TRIES_FOR_DISTINCT):
            items = [slot.draw(drawing) for slot in self.slots[: self.draw_length(drawing)]]
            if items and drawing.chance(_SHARE_SORTED):
                items.sort(key=self.slots[0].encode, reverse=drawing.chance(0.2))
            value = self.joined(items)
            if len(self.items(value)) >= self.length.low:
                break
        # A later integer may be an index or a count.
        drawing.earlier[Scale()].append(len(items))
        return value if self.fits(value) else Group(self.kind, tuple(items))

    def near(self, value: Any, drawing: Drawing) -> Any:
        rng, items = drawing.rng, list(self.items(value))
        start = rng.randint(0, len(items))
        if self.slots and drawing.chance(0.6):
            items[start : start + rng.randrange(2)] = [self.slots[0].draw(drawing)]
        else:
            items = rng.choice((items[:start], items[start:], items[::-1]))
        return self.joined(items)

    def simpler(self, value: Any) -> Iterator[Any]:
        items = list(self.items(value))
        count = len(items)
        while count:
            for start in range(0, len(items), count):
                yield self.joined(items[:start] + items[start + count :])
            count //= 2
        for at, (slot, item) in enumerate(self.parts(value)):
            for other in filter(slot.fits, slot.simpler(item)):
                if items.count(item) > 1 and items.index(item) == at:
                    yield self.joined([other if each == item else each for each in items])
                yield self.joined([*items[:at], other, *items[at + 1 :]])


class Record(Codec):
    """A tuple, or with `names` a class, whose parts are all present."""

    def __init__(
        self, name: str, kind: type, parts: Sequence[Codec], names: Sequence[str] | None = None
    ) -> None:
        # An input needs a field even if it has only one value.
        super().__init__(name, parts or [OneOf(Field.choice(f"type({name})", [kind.__name__]))])
        self._parts, self._empty = parts, Group(kind, (), None if names is None else tuple(names))
        self.is_mutable = not issubclass(kind, tuple)
        self.family = self._empty, tuple(part.family for part in parts)

    def decode(self, codes: Sequence[int]) -> Any:
        items = tuple(part.decode(own) for part, own in self.split(codes) if self._parts)
        return Group(self._empty.kind, items, self._empty.names)

    def encode(self, value: Any) -> list[int]:
        return [code for part, item in self.parts(value) for code in part.encode(item)] or [0]

    def parts(self, value: Any) -> Iterator[tuple[Codec, Any]]:
        is_mine = isinstance(value, Group) and value.kind is self._empty.kind
        if not is_mine or len(value.items) != len(self._parts):
            raise Unfit(self.name)
        return zip(self._parts, value.items, strict=True)

    def show(self, value: Any) -> Any:
        items, names = [part.show(item) for part, item in self.parts(value)], self._empty.names
        return items if names is None else dict(zip(names, items, strict=True))

    def read(self, shown: Any) -> Any:
        names = self._empty.names
        if names is not None and isinstance(shown, dict) and shown.keys() == set(names):
            shown = [shown[name] for name in names]
        if not isinstance(shown, list) or len(shown) != len(self._parts):
            raise Unfit(self.name)
        items = (part.read(each) for part, each in zip(self._parts, shown, strict=True))
        return replace(self._empty, items=tuple(items))

    def invent(self, drawing: Drawing) -> Any:
        items = [part.draw(drawing) for part in self._parts]
        # Parts of one type are often the ends of an interval.
        if len({part.family for part in self._parts}) == 1 and drawing.chance(0.5):
            first = self._parts[0]
            if all(map(first.fits, items)):
                ordered = replace(self._empty, items=tuple(sorted(items, key=first.encode)))
                if self.fits(ordered):
                    return ordered
        return replace(self._empty, items=tuple(items))

    def near(self, value: Any, drawing: Drawing) -> Any:
        if not self._parts:
            return value
        at = drawing.rng.randrange(len(self._parts))
        return _with_item(value, at, self._parts[at].near(value.items[at], drawing))

    def simpler(self, value: Any) -> Iterator[Any]:
        for at, (part, item) in enumerate(self.parts(value)):
            yield from (_with_item(value, at, other) for other in part.simpler(item))


def _with_item(group: Group, at: int, item: Any) -> Group:
    return replace(group, items=(*group.items[:at], item, *group.items[at + 1 :]))


@dataclass(frozen=True)
class Option:
    """A value of a union, with the position of its type. None stands for itself."""

    position: int
    value: Any


class Union(Codec):
    """One of several types, named by `labels`, or None if `optional`."""

    def __init__(
        self, name: str, options: Sequence[Codec], labels: Sequence[str], optional: bool
    ) -> None:
        self._options, self._labels, self._optional = options, list(labels), optional
        tags: list[Codec] = [OneOf(Field.boolean(f"{name} is not None"))] if optional else []
        if len(options) > 1:
            tags.append(OneOf(Field.choice(f"type({name}).__name__", labels)))
        super().__init__(name, [*tags, *options])
        self._tags = len(tags)
        self.family = tuple(option.family for option in options)

    def decode(self, codes: Sequence[int]) -> Any:
        if (position := self._position(codes)) is None:
            return None
        option, own = list(self.split(codes))[self._tags + position]
        return Option(position, option.decode(own))

    def encode(self, value: Any) -> list[int]:
        if value is None and self._optional:
            return list(self.blank)
        if not isinstance(value, Option):
            raise Unfit(self.name)
        codes = [1] * self._optional + [value.position] * (len(self._options) > 1)
        for at, option in enumerate(self._options):
            codes += option.encode(value.value) if at == value.position else option.blank
        return codes

    def used(self, codes: Sequence[int]) -> list[bool]:
        position, children = self._position(codes), enumerate(self.split(codes))
        wanted = [0] if position is None else [*range(self._tags), self._tags + position]
        return [at in wanted and flag for at, (child, own) in children for flag in child.used(own)]

    def parts(self, value: Any) -> Iterator[tuple[Codec, Any]]:
        if value is not None:
            yield self._options[value.position], value.value

    def show(self, value: Any) -> Any:
        if value is None:
            return None
        shown = self._options[value.position].show(value.value)
        # A date and its text would read alike.
        is_clear = self.read(shown).position == value.position
        return shown if is_clear else {"type": self._labels[value.position], "value": shown}

    def read(self, shown: Any) -> Any:
        if shown is None and self._optional:
            return None
        is_tagged = isinstance(shown, dict) and shown.keys() == {"type", "value"}
        if is_tagged and shown["type"] in self._labels:
            position = self._labels.index(shown["type"])
            return Option(position, self._options[position].read(shown["value"]))
        for position, option in enumerate(self._options):
            try:
                if option.fits(value := option.read(shown)):
                    return Option(position, value)
            except Unfit:
                continue
        raise Unfit(self.name)

    def invent(self, drawing: Drawing) -> Any:
        if self._optional and drawing.chance(_SHARE_OF_NONE):
            return None
        position = drawing.rng.randrange(len(self._options))
        return Option(position, self._options[position].draw(drawing))

    def simpler(self, value: Any) -> Iterator[Any]:
        for option, own in self.parts(value):
            yield None
            yield from (Option(value.position, other) for other in option.simpler(own))

    def _position(self, codes: Sequence[int]) -> int | None:
        if self._optional and not codes[0]:
            return None
        return codes[self._tags - 1] if len(self._options) > 1 else 0
