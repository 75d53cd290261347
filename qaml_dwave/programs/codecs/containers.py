"""The codec of a list, a set or a dict."""

from collections.abc import Iterator, Sequence
from typing import Any

from qaml_dwave.programs.codecs.base import Codec, CodecGroup, Unfit
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.programs.codecs.scales import ScaleCodec

_SHARE_SORTED = 0.25
_TRIES_FOR_DISTINCT = 4


class Collection(Codec):
    """A list, set or dict: one field for its length, and a slot for each item that it may have."""

    def __init__(self, name: str, kind: type, shortest: int, slots: Sequence[Codec]) -> None:
        self.length = Ranged(f"len({name})", ScaleCodec(), shortest, len(slots))
        super().__init__(name, [self.length, *slots])
        self.kind, self.slots = kind, slots
        self.family = kind, slots[0].family if slots else None
        self.is_mutable = kind not in (str, bytes, tuple, frozenset)
        self._is_set = issubclass(kind, set | frozenset)
        if shortest > 1 and (self._is_set or kind is dict):
            self.tests.append(lambda value: len(self.items(value)) >= shortest)

    def items(self, value: Any) -> Sequence[Any]:
        if not isinstance(value, CodecGroup) or value.names is not None:
            raise Unfit(self.name)
        return value.items

    def joined(self, items: Sequence[Any]) -> Any:
        if self.kind is dict:
            items = list({pair.items[0]: pair for pair in items}.values())
        elif self._is_set and items:
            items = sorted(set(items), key=self.slots[0].encode)
        return CodecGroup(self.kind, tuple(items))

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
        drawing.earlier[ScaleCodec()].append(len(items))
        return value if self.fits(value) else CodecGroup(self.kind, tuple(items))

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
