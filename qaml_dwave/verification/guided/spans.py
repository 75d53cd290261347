"""Stretches of a numeric output along one field, in which a boundary shows as a jump."""

from dataclasses import dataclass, replace

from qaml_dwave.verification.guided.history import Row

# Integer division leaves a straight line this far off, and floating point this share more.
_ROUNDING = 1.0
_PRECISION = 1e-9
# Python's integers can outgrow a float.
_LARGEST = 1e300


@dataclass(frozen=True)
class Span:
    """Two rows that differ only in the field at `position`, and hold numbers in `channel`."""

    channel: int
    position: int
    low: Row
    high: Row

    @property
    def width(self) -> int:
        return self.high.key[self.position] - self.low.key[self.position]

    @property
    def rise(self) -> float:
        first, last = self.low.answer[self.channel], self.high.answer[self.channel]
        assert isinstance(first, int | float) and isinstance(last, int | float)
        return max(-_LARGEST, min(last - first, _LARGEST))

    @property
    def slope(self) -> float:
        return self.rise / self.width

    def is_straight(self, middle: Row) -> bool:
        lower = replace(self, high=middle)
        if not lower.rise or lower.rise == self.rise:
            return not self.rise
        bend = abs(lower.rise - self.slope * lower.width)
        return bend <= _ROUNDING + _PRECISION * abs(self.rise)

    def split(self, middle: Row, usual_slope: float) -> tuple["Span", "Span"]:
        """Return the two halves, first the one whose slope is further from the usual."""
        lower, upper = replace(self, high=middle), replace(self, low=middle)
        lower_first = abs(lower.slope - usual_slope) >= abs(upper.slope - usual_slope)
        return (lower, upper) if lower_first else (upper, lower)

    def is_jump(self, usual_slope: float) -> bool:
        return abs(self.slope - usual_slope) > _ROUNDING * bool(usual_slope) + abs(usual_slope) / 2
