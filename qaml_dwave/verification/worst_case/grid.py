"""Evenly spaced values of a bounded float, whose own codes crowd around zero."""

from dataclasses import dataclass

import numpy as np

from qaml_dwave.logic.fields import Codes, Field
from qaml_dwave.programs.codecs.scales import Floats

POINTS = 2**20
# A range wider than this was left open, and its codes, which follow the logarithm, suit it better.
_WIDEST = 1e38


@dataclass(frozen=True)
class Grid:
    """Evenly spaced values of one field.

    `POINTS` values from `low` to `high`, numbered from 0.
    """

    field: Field
    scale: Floats
    low: float
    high: float

    @classmethod
    def of(cls, field: Field) -> "Grid | None":
        if not isinstance(scale := field.scale, Floats) or field.size <= POINTS:
            return None
        low, high = scale.value(field.low), scale.value(field.low + field.size - 1)
        return cls(field, scale, low, high) if 0 < high - low < _WIDEST else None

    @property
    def points(self) -> Field:
        return Field.integer(self.field.name, 0, POINTS - 1)

    def point(self, code: int) -> int:
        """Return the point nearest to a code's value."""
        value = self.scale.value(self.field.low + code)
        return round((value - self.low) / (self.high - self.low) * (POINTS - 1))

    def code(self, point: int) -> int:
        share = point / (POINTS - 1)
        number = self.scale.number(self.low * (1 - share) + self.high * share)
        return min(max(number - self.field.low, 0), self.field.size - 1)

    def uniform(self, count: int, rng: np.random.Generator) -> Codes:
        points = rng.integers(POINTS, size=count).tolist()
        return np.array([self.code(each) for each in points], dtype=np.uint64)
