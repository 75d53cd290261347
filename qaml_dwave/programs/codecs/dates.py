"""Codecs of dates and times: one field for the year, one for the month, and so on."""

import calendar
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any

from qaml_dwave.programs.codecs.base import Codec, Unfit
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.leaves import Ranged

_DAY = {"year": (1900, 2100), "month": (1, 12), "day": (1, 31)}
_TIME = {"hour": (0, 23), "minute": (0, 59), "second": (0, 59), "microsecond": (0, 999_999)}
PARTS: dict[type, dict[str, tuple[int, int]]] = {date: _DAY, datetime: _DAY | _TIME, time: _TIME}
"""The parts of each type, with their default ranges."""

SIMPLEST_YEAR = 2000

_ODD = {
    "year": (1900, 1969, 1970, 1999, 2000, 2020, 2024, 2038, 2100),
    "month": (1, 2, 2, 3, 12),
    "day": (1, 1, 28, 29, 30, 31, 31),
    "hour": (0, 0, 1, 11, 12, 13, 23),
    "minute": (0, 0, 30, 59),
    "second": (0, 0, 30, 59),
    "microsecond": (1, 1000, 499_999, 500_000, 999_000, 999_999),
}
_STEPS = (
    *(timedelta(days=days) for days in (1, 1, 2, 7, 30, 31, 365, 366)),
    *(timedelta(seconds=seconds) for seconds in (1e-6, 1, 60, 3600, 3600, 43_200)),
)


class Moment(Codec):
    """A `date`, `datetime` or `time`, from `first` to `last` where those are given.

    A day beyond its month's end stands for the last day, and a moment out of range for the bound.
    """

    def __init__(
        self, name: str, kind: type, parts: Sequence[Ranged], first: Any, last: Any, zone: Any
    ) -> None:
        super().__init__(name, parts)
        self.family = kind, zone
        self._kind: Any = kind
        self._parts = dict(zip(PARTS[kind], parts, strict=True))
        self._first, self._last = first, last
        self._zone = {} if zone is None else {"tzinfo": zone}

    def decode(self, codes: Sequence[int]) -> Any:
        return self._made([part.decode(own) for part, own in self.split(codes)])

    def encode(self, value: Any) -> list[int]:
        if type(value) is not self._kind or self._bounded(value) != value:
            raise Unfit(self.name)
        return [part.encode(getattr(value, name))[0] for name, part in self._parts.items()]

    def show(self, value: Any) -> Any:
        return value.isoformat()

    def read(self, shown: Any) -> Any:
        try:
            value = self._kind.fromisoformat(shown)
            if getattr(value, "tzinfo", None) and not self._zone:
                raise Unfit(self.name)
        except (TypeError, ValueError):
            raise Unfit(self.name) from None
        if self._kind is datetime and value.tzinfo:
            return value.astimezone(self._zone["tzinfo"])
        return value.replace(**self._zone)

    def invent(self, drawing: Drawing) -> Any:
        rng, numbers = drawing.rng, []
        for name, part in self._parts.items():
            number = rng.randint(part.low, part.high)
            if name == "microsecond" and drawing.chance(0.6):
                number = 0
            elif drawing.chance(drawing.oddities):
                number = rng.choice((*_ODD[name], part.low, part.high))
            elif name == "year" and drawing.chance(0.6):
                number = rng.randint(1990, 2040)
            numbers.append(number if part.fits(number) else rng.randint(part.low, part.high))
        return self._made(numbers)

    def near(self, value: Any, drawing: Drawing) -> Any:
        rng = drawing.rng
        if self._kind is not time and drawing.chance(0.6):
            try:
                return value + rng.choice((-1, 1)) * rng.choice(_STEPS)
            except OverflowError:
                return value
        moved = rng.choice(list(self._parts))
        return self._with(value, moved, self._parts[moved].invent(drawing))

    def simpler(self, value: Any) -> Iterator[Any]:
        yield from {self.decode(self.blank)} - {value}
        for name, part in reversed(self._parts.items()):
            numbers = list(part.simpler(getattr(value, name)))
            moved = (self._with(value, name, number) for number in numbers[:4])
            yield from (each for each in moved if each != value)

    def _with(self, value: Any, moved: str, number: int) -> Any:
        return self._made([number if n == moved else getattr(value, n) for n in self._parts])

    def _made(self, numbers: list[int]) -> Any:
        if self._kind is not time:
            numbers[2] = min(numbers[2], calendar.monthrange(*numbers[:2])[1])
        return self._bounded(self._kind(*numbers, **self._zone))

    def _bounded(self, value: Any) -> Any:
        if self._first is not None and value < self._first:
            return self._first
        return self._last if self._last is not None and value > self._last else value
