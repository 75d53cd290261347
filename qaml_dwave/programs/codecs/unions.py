"""The codec of a union, or of an optional value."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.base import Codec, Unfit
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.leaves import OneOf

_SHARE_OF_NONE = 0.2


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
