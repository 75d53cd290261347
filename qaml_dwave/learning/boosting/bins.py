"""Each column's values in a few bins, and the runs of bins that may become conditions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.tabular.model.columns import Column, Floats
from qaml_dwave.learning.tabular.model.rules import cut_between
from qaml_dwave.logic.conditions import Condition

# A numeric column with so few values may be codes, so each value can be asked for alone.
_FEW_VALUES = 8

Run = tuple[int, int]
"""From one bin up to, but without, another. Bin 0 holds the missing cells."""


@dataclass(frozen=True, eq=False)
class NumberBins:
    """A numeric column's ranges. Cut ``i`` is between the values `below[i]` and `above[i]`."""

    position: int
    below: Floats
    above: Floats
    whole: bool
    runs: list[Run]

    @property
    def count(self) -> int:
        return len(self.above) + 2

    def assign(self, values: Floats) -> NDArray[np.intp]:
        return np.where(np.isnan(values), 0, np.searchsorted(self.above, values, "right") + 1)

    def condition(self, bins: NDArray[np.intp]) -> Condition:
        first, last = int(bins[0]), int(bins[-1])
        if first == 0:
            return Condition(self.position, missing=True)
        low = self._cut(first - 2) if first > 1 else None
        return Condition(self.position, low, self._cut(last - 1) if last < self.count - 1 else None)

    def _cut(self, index: int) -> float:
        return cut_between(self.below[index], self.above[index], self.whole)


@dataclass(frozen=True, eq=False)
class CategoryBins:
    """A column's categories: those that it does not list in bin 1, and then one to a bin."""

    position: int
    count: int
    runs: list[Run]

    FIRST = 2

    def assign(self, values: Floats) -> NDArray[np.intp]:
        return np.where(np.isnan(values), 0, values + self.FIRST).astype(np.intp)

    def condition(self, bins: NDArray[np.intp]) -> Condition:
        among = sorted(int(each) - self.FIRST for each in bins if each)
        return Condition(self.position, among=tuple(among), missing=not among)


Bins = NumberBins | CategoryBins


def bin_column(position: int, column: Column, values: Floats, weights: Floats, most: int) -> Bins:
    """Bin a column: numbers into at most `most` ranges of about equal weight."""
    missing = [(0, 1)] if column.has_missing else []
    if column.categories is not None:
        first, count = CategoryBins.FIRST, CategoryBins.FIRST + len(column.categories)
        return CategoryBins(position, count, missing + _category_runs(first, count))
    present = ~np.isnan(values)
    distinct, group = np.unique(values[present], return_inverse=True)
    shares = np.cumsum(np.bincount(group, weights[present]) / weights[present].sum())[:-1]
    gaps = np.arange(len(shares))
    if len(distinct) > most:
        quantiles = np.searchsorted(shares, np.arange(1, most) / most)
        # A heavy value spans several quantiles, and deserves a cut on both sides.
        heavy = quantiles[1:][np.diff(quantiles) == 0]
        gaps = np.intersect1d(gaps, np.concatenate([quantiles, heavy - 1]))
    runs = missing + _number_runs(shares[gaps], column.has_missing)
    if column.whole and len(distinct) <= _FEW_VALUES:
        runs += [(middle, middle + 1) for middle in range(2, len(gaps) + 1)]
    return NumberBins(position, distinct[gaps], distinct[gaps + 1], column.whole, runs)


def _number_runs(shares_below: Floats, both_sides: bool) -> list[Run]:
    """Ask for the smaller side of each cut, so that an unforeseen missing cell acts as typical."""
    end = len(shares_below) + 2
    cuts = list(enumerate(shares_below, start=2))
    lower = [(1, cut) for cut, share in cuts if both_sides or share < 0.5]
    return lower + [(cut, end) for cut, share in cuts if both_sides or share >= 0.5]


def _category_runs(first: int, end: int) -> list[Run]:
    """Ask for each category alone, and for those at either end once they are sorted by effect."""
    sizes = range(2, (end - first) // 2 + 1)
    alone = [(each, each + 1) for each in range(first, end)]
    return alone + [(first, first + size) for size in sizes] + [(end - size, end) for size in sizes]
