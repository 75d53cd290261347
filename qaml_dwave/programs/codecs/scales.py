"""Scales: ordered values as consecutive integers, so that thresholds carry over."""

import math
import re
import struct
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qaml_dwave.programs.codecs.drawing import Drawing

_SHORT_DIGITS = 4
_FAR = 100
_USUAL_SIZES = (Fraction(1), Fraction(1, 10**12))
_LEAST_WORD = 128
_BEYOND_FLOATS = Fraction(10**309)
_MICROSECOND = timedelta(microseconds=1)
_TIME_UNITS = {"d": 86400, "h": 3600, "min": 60, "s": 1}
_UNIT_NAMES = {"d": "days", "h": "hours", "min": "minutes", "s": "seconds"}
DURATION = re.compile(r"([-+]?\d{1,15}(?:\.\d{1,6})?) ?(d|h|min|s)")
_SURROGATES = range(0xD800, 0xE000)
_ASCII = 128


@dataclass(frozen=True)
class ScaleCodec:
    """The integers as themselves. Other scales number their values in order, with 0 for zero."""

    def default(self) -> tuple[int, int, str]:
        """Return the first and last number of the default range, and that range in words."""
        return -(2**63), 2**63 - 1, "within 64 bits"

    def value(self, number: int) -> Any:
        return number

    def number(self, value: Any) -> int:
        """Return the number of the nearest value. Raise if it is not of this scale's type."""
        if type(value) is not int:
            raise TypeError(value)
        return value

    def show(self, number: int) -> Any:
        return self.value(number)

    def read(self, shown: Any) -> Any:
        """Return the value that JSON, a log or a declared bound spells."""
        return int(shown) if isinstance(shown, str) else shown

    def written(self, number: int) -> str:
        """Return the value as Python source."""
        return repr(self.value(number))

    def real(self, number: int) -> Fraction:
        """Return how large the value is, in its usual unit."""
        return Fraction(number)

    def at(self, real: Fraction) -> int:
        return round(real)

    def likely(self, drawing: Drawing) -> int:
        return drawing.integer()

    def between(self, low: int, high: int) -> int:
        """Return a number strictly between two, where a threshold is likely: at a round value."""
        real, digits = self._landmark(self.real(low), self.real(high))
        if low < (number := self.at(real)) < high:
            return number
        if digits > _SHORT_DIGITS:
            return (low + high) // 2
        return low + 1 if number <= low else high - 1

    def _landmark(self, low: Fraction, high: Fraction) -> tuple[Fraction, int]:
        """Return zero, a middling order of magnitude, a word's size, or else the roundest value."""
        least, most = sorted((abs(low), abs(high)))
        floor = max(least, next((each for each in _USUAL_SIZES if most > _FAR * each), least))
        sign = 1 if high > 0 else -1
        if low * high > 0 and most > _FAR * floor:
            return sign * Fraction(10) ** ((_magnitude(floor) + _magnitude(most)) // 2), 1
        power = 2 ** (int(most).bit_length() - 1) if most >= _LEAST_WORD else 0
        if type(self) is ScaleCodec and low * high > 0 and power / 2 < least <= power:
            return Fraction(sign * power), 1
        return roundest(low, high)


@dataclass(frozen=True)
class Floats(ScaleCodec):
    """Every IEEE float of one `format`, as `struct` names it. Infinity comes last, and then NaN."""

    format: str = "d"

    def default(self) -> tuple[int, int, str]:
        largest = self.number(math.inf) - 1
        return -largest, largest, "finite"

    def value(self, number: int) -> float:
        data = abs(number).to_bytes(struct.calcsize(self.format))
        return math.copysign(struct.unpack(f">{self.format}", data)[0], number)

    def number(self, value: Any) -> int:
        if type(value) is not float:
            raise TypeError(value)
        if math.isnan(value):
            return self.number(math.inf) + 1
        try:
            size = int.from_bytes(struct.pack(f">{self.format}", abs(value)))
        except OverflowError:
            size = self.number(math.inf)
        return -size if value < 0 else size

    def show(self, number: int) -> Any:
        return value if math.isfinite(value := self.value(number)) else str(value)

    def read(self, shown: Any) -> float:
        return float(shown)

    def real(self, number: int) -> Fraction:
        if math.isfinite(value := self.value(number)):
            return Fraction(repr(value))
        return _BEYOND_FLOATS if number > 0 else -_BEYOND_FLOATS

    def at(self, real: Fraction) -> int:
        try:
            return self.number(float(real))
        except OverflowError:
            return self.number(math.inf if real > 0 else -math.inf)

    def likely(self, drawing: Drawing) -> int:
        rng, real = drawing.rng, drawing.real()
        if drawing.chance(drawing.oddities / 6):
            real *= Fraction(10) ** rng.choice((rng.randint(-20, 22), rng.randint(-325, 308)))
        return self.at(real) + (rng.choice((-1, 1)) if drawing.chance(drawing.oddities / 6) else 0)


@dataclass(frozen=True)
class Decimals(ScaleCodec):
    """Decimals of so many `places`, with trailing zeros only if `padded`."""

    places: int = 6
    padded: bool = False

    def default(self) -> tuple[int, int, str]:
        return -(10**18), 10**18, f"within ±1e{18 - self.places}"

    def value(self, number: int) -> Decimal:
        places = self.places
        while places and not self.padded and not number % 10:
            number, places = number // 10, places - 1
        # A text is read exactly, whatever precision a side has set.
        return Decimal(f"{number}e-{places}")

    def number(self, value: Any) -> int:
        if type(value) is not Decimal:
            raise TypeError(value)
        return self.at(Fraction(value))

    def show(self, number: int) -> str:
        return f"{self.value(number):f}"

    def read(self, shown: Any) -> Decimal:
        if not (value := Decimal(str(shown))).is_finite() or abs(value.adjusted()) > 100:
            raise ValueError(shown)
        return value

    def real(self, number: int) -> Fraction:
        return Fraction(number, 10**self.places)

    def at(self, real: Fraction) -> int:
        return round(real * Fraction(10) ** self.places)

    def likely(self, drawing: Drawing) -> int:
        return self.at(drawing.real())


@dataclass(frozen=True)
class Durations(Decimals):
    """Timedeltas, by the microsecond."""

    def default(self) -> tuple[int, int, str]:
        largest = timedelta(days=10_000) // _MICROSECOND
        return -largest, largest, "within ±10,000 days"

    def value(self, number: int) -> Any:
        return number * _MICROSECOND

    def number(self, value: Any) -> int:
        return int(value // _MICROSECOND)

    def show(self, number: int) -> str:
        return "".join(self._in_a_unit(number))

    def read(self, shown: Any) -> Any:
        if isinstance(shown, timedelta):
            return shown
        found = DURATION.fullmatch(str(shown))
        seconds = Fraction(found[1]) * _TIME_UNITS[found[2]] if found else super().read(shown)
        return self.value(self.at(Fraction(seconds)))

    def written(self, number: int) -> str:
        amount, unit = self._in_a_unit(number)
        return f"timedelta({_UNIT_NAMES[unit]}={amount})" if number else "timedelta(0)"

    def likely(self, drawing: Drawing) -> int:
        unit = drawing.rng.choice((1, *_TIME_UNITS.values()))
        return self.at(drawing.real() if unit == 1 else Fraction(unit * drawing.integer()))

    def _in_a_unit(self, number: int) -> tuple[str, str]:
        for unit, seconds in _TIME_UNITS.items():
            if number and not number % (seconds * 10**self.places):
                return str(number // (seconds * 10**self.places)), unit
        return Decimals().show(number), "s"


@dataclass(frozen=True)
class Characters(ScaleCodec):
    """Unicode's characters by code point, without the surrogates, which no file can hold."""

    def default(self) -> tuple[int, int, str]:
        return 1, self.number("\U0010ffff"), "without NUL"

    def value(self, number: int) -> str:
        return chr(number + len(_SURROGATES) * (number >= _SURROGATES.start))

    def number(self, value: Any) -> int:
        return ord(value) - len(_SURROGATES) * (ord(value) >= _SURROGATES.stop)

    def read(self, shown: Any) -> str:
        return str(shown)

    def written(self, number: int) -> str:
        return ascii(self.value(number))

    def likely(self, drawing: Drawing) -> int:
        return drawing.rng.randrange(ord(" "), _ASCII - 1)

    def between(self, low: int, high: int) -> int:
        return _ASCII if low < _ASCII < high else (low + high) // 2


def _magnitude(size: Fraction | int) -> int:
    """Return the power of ten of a positive number, to within one."""
    return len(str(size.numerator)) - len(str(size.denominator))


def roundest(low: Fraction, high: Fraction) -> tuple[Fraction, int]:
    """Return the number from `low` to `high` that has fewest digits, and how many it has."""
    if low <= 0 <= high:
        return Fraction(0), 0
    step = Fraction(10) ** (_magnitude(max(-low, high)) + 1)
    while not low <= (count := round((low + high) / 2 / step)) * step <= high:
        step /= 10
    return count * step, len(str(abs(count)))
