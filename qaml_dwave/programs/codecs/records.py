"""The codec of a tuple or a record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.base import Codec, CodecGroup, Unfit
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.leaves import OneOf


class Record(Codec):
    """A tuple, or with `names` a class, whose parts are all present."""

    def __init__(
        self, name: str, kind: type, parts: Sequence[Codec], names: Sequence[str] | None = None
    ) -> None:
        # An input needs a field even if it has only one value.
        super().__init__(name, parts or [OneOf(Field.choice(f"type({name})", [kind.__name__]))])
        self._parts, self._empty = (
            parts,
            CodecGroup(kind, (), None if names is None else tuple(names)),
        )
        self.is_mutable = not issubclass(kind, tuple)
        self.family = self._empty, tuple(part.family for part in parts)

    def decode(self, codes: Sequence[int]) -> Any:
        items = tuple(part.decode(own) for part, own in self.split(codes) if self._parts)
        return CodecGroup(self._empty.kind, items, self._empty.names)

    def encode(self, value: Any) -> list[int]:
        return [code for part, item in self.parts(value) for code in part.encode(item)] or [0]

    def parts(self, value: Any) -> Iterator[tuple[Codec, Any]]:
        is_mine = isinstance(value, CodecGroup) and value.kind is self._empty.kind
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


def _with_item(group: CodecGroup, at: int, item: Any) -> CodecGroup:
    return replace(group, items=(*group.items[:at], item, *group.items[at + 1 :]))
