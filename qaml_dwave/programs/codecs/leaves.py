"""Codecs of one field: a range on some scale, or one of a few choices."""

import functools
import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from qaml_dwave.logic.fields import Field, plain
from qaml_dwave.programs.codecs.base import Leaf, Unfit
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.scales import Characters, Decimals, Durations, Floats, ScaleCodec

_TYPICAL_CODES = 1024
_TYPICAL_REACHES = (10, 10, 1000, math.inf)
_TRIES = 3
_FEW_VALUES = 64
_MOST_HALVINGS = 8


class Ranged(Leaf):
    """The values of a `scale` from the number `low` to `high`.

    An end that is `open` was set by default, and a search approaches it gradually.
    """

    def __init__(
        self,
        name: str,
        scale: ScaleCodec,
        low: int,
        high: int,
        open: tuple[bool, bool] = (False, False),
        simplest: int = 0,
    ) -> None:
        field = Field.integer(name, low, high, None if type(scale) is ScaleCodec else scale)
        super().__init__(field, min(max(simplest, low), high) - low)
        self.scale, self.low, self.high, self.family = scale, low, high, scale
        # A long time or a late character makes no program slow.
        self.open = (False, False) if isinstance(scale, Durations | Characters) else open
        self._within: dict[float, tuple[int, int]] = {math.inf: (0, high - low)}

    def decode(self, codes: Sequence[int]) -> Any:
        return self.scale.value(self.low + codes[0])

    def encode(self, value: Any) -> list[int]:
        try:
            number = self.scale.number(value)
        except (TypeError, ValueError, ArithmeticError):
            raise Unfit(self.name) from None
        if not self.low <= number <= self.high:
            raise Unfit(self.name)
        return [number - self.low]

    def show(self, value: Any) -> Any:
        return self.scale.show(self.scale.number(value))

    def read(self, shown: Any) -> Any:
        try:
            value = self.scale.read(shown)
        except (TypeError, ValueError, ArithmeticError):
            raise Unfit(self.name) from None
        # Rounding would replay another input than the one that was saved.
        if self.decode(self.encode(value)) != value and isinstance(self.scale, Decimals):
            raise Unfit(self.name)
        return value

    def invent(self, drawing: Drawing) -> Any:
        rng, scale = drawing.rng, self.scale
        first, last = (self.low + code for code in self.codes_within(drawing.reach))
        if drawing.chance(drawing.oddities / 8 if any(self.open) else 0.15):
            step = min(rng.choice((0, 0, 1, 2) if first == self.low else (0,)), last - first)
            at_the_top = not drawing.chance(drawing.negatives if self.open[0] else 0.5)
            return scale.value(last - step if at_the_top else first + step)
        is_wide = any(self.open) or isinstance(scale, Durations)
        if is_wide or (last - first > _FEW_VALUES and drawing.chance(0.6)):
            origin = scale.real(self.low + self.simplest) if any(self.open) else 0
            for _ in range(_TRIES):
                number = scale.likely(drawing)
                if origin and not first <= number <= last:
                    number = scale.at(origin + abs(scale.real(number)) * (1 if origin > 0 else -1))
                if first <= number <= last or first <= (number := -number) <= last:
                    return scale.value(number)
        return scale.value(self.uniform(first, last, rng))

    def uniform(self, first: int, last: int, rng: random.Random) -> int:
        """Return a number whose value is uniform between two others, and often short."""
        scale = self.scale
        if not isinstance(scale, Floats | Decimals):
            return rng.randint(first, last)
        low, high = scale.real(first), scale.real(last)
        real = low + (high - low) * Fraction(rng.random())
        rounded = scale.at(round(real, rng.choice((1, 2, 3, 20))))
        return rounded if first <= rounded <= last else min(max(scale.at(real), first), last)

    def near(self, value: Any, drawing: Drawing) -> Any:
        scale, step = self.scale, drawing.rng.choice((-1, 1))
        number = scale.number(value)
        number = number + step if drawing.chance(0.3) else scale.at(scale.real(number) + step)
        return scale.value(min(max(number, self.low), self.high))

    def simpler(self, value: Any) -> Iterator[Any]:
        scale, number = self.scale, self.scale.number(value)
        origin = scale.real(self.low + self.simplest)
        real = scale.real(number) - origin
        options = [Fraction(0), Fraction(1), -real]
        if not isinstance(scale, Characters):
            size = len(str(abs(int(real))))
            options += [Fraction(2), *(round(real, places) for places in (1 - size, 0, 1, 2, 3, 6))]
            options += [real % 10, real % 1000, real / 1000, real / 10, real - int(real)]
            options += [real - int(real / 2**power) for power in range(1, _MOST_HALVINGS)]
            options.append(real - (1 if real > 0 else -1))
        numbers = dict.fromkeys(scale.at(origin + each) for each in options)
        for each in numbers:
            if self.low <= each <= self.high and self._cost(each) < self._cost(number):
                yield scale.value(each)

    def size(self, code: int) -> Fraction:
        """Return how far a value lies from the simplest one."""
        return abs(self.scale.real(self.low + code) - self.scale.real(self.low + self.simplest))

    def codes_within(self, reach: float) -> tuple[int, int]:
        if reach not in self._within:
            origin, (below, above) = self.scale.real(self.low + self.simplest), self.open
            first = max(self.low, self.scale.at(origin - Fraction(reach))) if below else self.low
            last = min(self.high, self.scale.at(origin + Fraction(reach))) if above else self.high
            self._within[reach] = first - self.low, last - self.low
        return self._within[reach]

    def typical(self) -> tuple[int, ...]:
        return _typical(self.scale, self.low, self.high, self.open)

    def _cost(self, number: int) -> tuple[int, Fraction, bool]:
        """Fewer digits are simpler, then a smaller size, then a positive sign."""
        digits = len(str(self.scale.show(number)).lstrip("-"))
        return (
            digits * (type(self.scale) is not ScaleCodec),
            self.size(number - self.low),
            number < 0,
        )


@functools.lru_cache(maxsize=256)
def _typical(scale: ScaleCodec, low: int, high: int, open: tuple[bool, bool]) -> tuple[int, ...]:
    leaf, rng = Ranged("", scale, low, high, open), random.Random(0)
    drawings = (Drawing(rng, rng.choice(_TYPICAL_REACHES)) for _ in range(_TYPICAL_CODES))
    return tuple(map(leaf.draw_code, drawings))


class OneOf(Leaf):
    """A Boolean, or a choice."""

    def __init__(self, field: Field) -> None:
        super().__init__(field, 0)
        self._values = [field.argument(code) for code in range(field.size)]
        self._codes = {(type(each), plain(each)): code for code, each in enumerate(self._values)}
        self.family = tuple(self._codes)

    def decode(self, codes: Sequence[int]) -> Any:
        return self._values[codes[0]]

    def encode(self, value: Any) -> list[int]:
        if (code := self._codes.get((type(value), plain(value)))) is None:
            raise Unfit(self.name)
        return [code]

    def show(self, value: Any) -> Any:
        return value if value is None or type(value) is bool else plain(value)

    def read(self, shown: Any) -> Any:
        for value in self._values:
            if self.show(value) == shown:
                return value
        raise Unfit(self.name)

    def invent(self, drawing: Drawing) -> Any:
        return drawing.rng.choice(self._values)

    def simpler(self, value: Any) -> Iterator[Any]:
        return iter(self._values[: min(2, self.encode(value)[0])])
