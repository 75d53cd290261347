"""The numbers that programmers choose as thresholds and special cases: round, or binary."""

import bisect
import functools
import itertools
import random
from collections import defaultdict

# In each decade: the step between leading digits, and the share of thresholds that are that round.
_ROUND_STEPS = ((1000, 0.1), (500, 0.1), (100, 0.25), (50, 0.2), (10, 0.2), (5, 0.1))
_BINARY_SHARE = 0.05
_BINARY_SHARE_IF_WIDE = 0.3
WIDE = 2**16
_ZERO_SHARE = 0.06
_WORD_SIZES = (7, 8, 15, 16, 31, 32)
_ODDS_OF_A_WORD_SIZE = 4


def roundness(number: int) -> float:
    """Return 1 for zero, and less the more digits it takes to write the number."""
    digits = str(abs(number)).rstrip("0")
    return 1 / (1 + len(digits) - 0.5 * digits.endswith("5"))


class LikelyThresholds:
    """A probability distribution over the codes of one integer field."""

    def __init__(self, low: int, size: int) -> None:
        weights = _weights(low, low + size - 1)
        values, total = sorted(weights), sum(weights.values())
        self._codes = [value - low for value in values]
        self._below = [0.0, *itertools.accumulate(weights[value] / total for value in values)]

    def draw(self, rng: random.Random) -> int:
        return self._at(rng.random(), 0, len(self._codes))

    def spread(self, low: int, high: int, count: int) -> list[tuple[int, float]]:
        """Return at most `count` weighted codes that stand for all those from `low` to `high`."""
        first, last = bisect.bisect_left(self._codes, low), bisect.bisect_right(self._codes, high)
        below = self._below
        if last - first <= count:
            return [(self._codes[at], below[at + 1] - below[at]) for at in range(first, last)]
        share = (below[last] - below[first]) / count
        marks = (below[first] + (part + 0.5) * share for part in range(count))
        return [(self._at(mark, first, last), share) for mark in marks]

    def _at(self, mark: float, first: int, last: int) -> int:
        return self._codes[bisect.bisect_right(self._below, mark, first + 1, last) - 1]


@functools.lru_cache(maxsize=1024)
def likely_thresholds(low: int, size: int) -> LikelyThresholds:
    return LikelyThresholds(low, size)


@functools.lru_cache(maxsize=1024)
def landmarks(low: int, size: int) -> tuple[list[int], list[float]]:
    """Return the codes of the numbers that a special case may name, and their cumulative odds."""
    high = low + size - 1
    reach = max(-low, high)
    odds: dict[int, float] = defaultdict(float)
    for power in range(reach.bit_length() + 1):
        for number in (2**power, 2**power - 1):
            odds[number] += _ODDS_OF_A_WORD_SIZE if power in _WORD_SIZES else 1
    for unit in (10**decade for decade in range(len(str(reach)))):
        odds[unit] += 2
        odds[unit - 1] += 1
        for digit in range(1, 10):
            odds[digit * unit] += 1 if digit in (1, 2, 5) else 0.5
    signed = {-number: each / 2 for number, each in odds.items()} | odds
    inside = {number - low: each for number, each in signed.items() if low <= number <= high}
    inside |= {1: 1.0, size - 2: 1.0}
    return list(inside), list(itertools.accumulate(inside.values()))


def _weights(low: int, high: int) -> dict[int, float]:
    weights: dict[int, float] = defaultdict(float, {low: 1e-3, high: 1e-3})
    reach = max(-low, high, 1)
    decades = len(str(reach))
    binary = _BINARY_SHARE_IF_WIDE if high - low >= WIDE else _BINARY_SHARE
    for power in range(reach.bit_length() + 1):
        weights[2**power] += binary / reach.bit_length() / 2
        weights[2**power - 1] += binary / reach.bit_length() / 2
    for unit in (10**decade for decade in range(decades)):
        span = min(10 * unit, reach + 1) - unit
        # Thresholds are spread partly over the range and partly over the orders of magnitude.
        share = 0.7 * span / reach + 0.3 / decades
        for step, part in _ROUND_STEPS:
            values = range(unit, unit + span, max(1, step * unit // 100))
            for value in values:
                weights[value] += share * part / len(values)
    weights |= {-value: weight for value, weight in weights.items() if value > 0 > low}
    weights[0] += _ZERO_SHARE
    return {value: weight for value, weight in weights.items() if low <= value <= high}
