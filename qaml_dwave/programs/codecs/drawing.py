"""The values that break programs: small ones, round ones, halves, and their neighbours."""

import math
import random
from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

# The numbers of one input tend to be of one size, so that they can meet.
_SIZES = (3, 3, 6, 10, 10, 30, 100, 1000, 10**4, 10**6, 2**32, 2**64)
_SHARES_OF_NEGATIVES = (0.0, 0.0, 0.15, 0.5)
_SHARES_OF_REPEATS = (0.0, 0.1, 0.25, 0.6)
_SHARES_OF_ODD_VALUES = (0.0, 0.15, 0.5, 0.8)
_WORD_SIZES = (7, 8, 15, 16, 24, 31, 32, 53, 63)
_UNITS = (12, 24, 60, 90, 100, 180, 360, 365, 1000, 1024, 3600, 86400)
_PLACES = (1, 1, 2, 2, 2, 3, 3, 4, 6)


class Drawing:
    """The drawing of one input, whose parts share a style and can repeat each other.

    No number from a default range goes beyond `reach`. `constants` are those in the sides' code.
    """

    def __init__(
        self, rng: random.Random, reach: float = math.inf, constants: Sequence[object] = ()
    ) -> None:
        self.rng, self.reach, self.constants = rng, reach, constants
        self.size = int(min(rng.choice(_SIZES), reach))
        self.negatives = rng.choice(_SHARES_OF_NEGATIVES)
        self.repeats = rng.choice(_SHARES_OF_REPEATS)
        self.oddities = rng.choice(_SHARES_OF_ODD_VALUES)
        self.earlier: dict[Hashable, list[Any]] = defaultdict(list)
        self.style: dict[str, Any] = {}

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def constant(self, *kinds: type) -> Any:
        """Return one of the sides' constants of these types, or None if they have none."""
        known = [each for each in self.constants if type(each) in kinds]
        return self.rng.choice(known) if known else None

    def integer(self) -> int:
        number = self._landmark() if self.chance(self.oddities) else self._ordinary()
        return -number if self.chance(self.negatives) else number

    def real(self) -> Fraction:
        """Return a whole number, a short decimal, a half, or a near miss of a whole number."""
        rng, luck = self.rng, self.rng.random()
        whole, unit = self.integer(), 10 ** rng.choice(_PLACES)
        sign = -1 if whole < 0 or (not whole and self.chance(self.negatives)) else 1
        if luck < 0.2:
            return Fraction(whole)
        if luck < 0.5:
            return whole + sign * Fraction(rng.randrange(unit), unit)
        if luck < 0.7:
            return whole + sign * Fraction(10 * rng.randrange(unit // 10) + 5, unit)
        if luck < 0.85:
            whole = sign * self._landmark() if self.chance(0.5) else whole
            return whole + rng.choice((-1, -1, 1)) * sign * Fraction(1, 10 ** rng.randint(1, 9))
        if luck < 0.9 and (constant := self.constant(float)) is not None:
            return Fraction(repr(constant))
        return sign * Fraction(rng.random()) * max(1, abs(whole))

    def _ordinary(self) -> int:
        if self.chance(0.7):
            return self.rng.randint(0, self.size)
        return self.rng.getrandbits(self.rng.randint(0, self.size.bit_length()))

    def _landmark(self) -> int:
        rng, luck = self.rng, self.rng.random()
        bits = int(min(self.reach, 2**64)).bit_length()
        digits = rng.randint(0, min(rng.choice((4, 9, 19)), bits * 3 // 10))
        if luck < 0.15:
            return rng.choice((0, 0, 1))
        if luck < 0.25:
            return int(10 ** rng.randint(0, min(18, bits * 3 // 10))) - rng.randrange(2)
        if luck < 0.4:
            number = 2 ** min(rng.choice((rng.choice(_WORD_SIZES), rng.randrange(bits))), bits - 1)
        elif luck < 0.65:
            number = rng.choice((1, 1, rng.randint(1, 9), rng.randint(10, 99))) * 10**digits
        else:
            unit = (self.constant(int) if luck > 0.75 else None) or rng.choice(_UNITS)
            number = abs(unit) * rng.choice((1, 1, 2, rng.randint(1, 12)))
        return int(number) + rng.choice((0, 0, 0, -1, -1, 1))
