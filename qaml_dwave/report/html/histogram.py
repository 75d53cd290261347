"""A histogram's bars and ticks, placed in percent of the plot, for a template to draw as SVG."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

_FEWEST_BINS, _MOST_BINS = 6, 40
_MOST_TICKS = 6
_DECIMALS = 9


@dataclass(frozen=True)
class Bar:
    """One bar of a histogram.

    `marked` is a part of `count`, and `span` says which values were counted.
    """

    span: str
    count: int
    marked: int
    left: float


@dataclass(frozen=True)
class Histogram:
    """Ticks map a label to its place. `ceiling` is the count at the top of the plot."""

    bars: tuple[Bar, ...]
    bar_width: float
    ceiling: int
    value_ticks: dict[str, float]
    count_ticks: dict[str, float]


def histogram(values: ArrayLike, counts: ArrayLike, marked: ArrayLike = False) -> Histogram:
    """Count each of at least one value `counts` times, and those that are `marked` apart."""
    levels = np.round(np.asarray(values, dtype=float), _DECIMALS) + 0.0
    lowest, spread = float(levels.min()), float(np.ptp(levels))
    # Bins hold equally many of the evenly spaced levels, or else the bars would zigzag.
    spacing = float(min(np.diff(np.unique(levels)), default=1.0))
    if np.all(levels == np.round(levels)):
        spacing = 1.0
    width = spacing * math.ceil((spread / spacing + 1) / _MOST_BINS)
    start = lowest - spacing / 2
    bins = ((levels - start) // width).astype(int)
    totals = np.bincount(bins, np.asarray(counts), _FEWEST_BINS).astype(int)
    marks = np.bincount(bins, np.multiply(counts, marked), _FEWEST_BINS).astype(int)
    bar_width = 100 / len(totals)
    bars = tuple(
        Bar(_span(levels[bins == at]), int(totals[at]), int(marks[at]), float(at * bar_width))
        for at in np.flatnonzero(totals)
    )
    rise = int(_round_step(max(1, totals.max() / (_MOST_TICKS - 1))))
    ceiling = rise * math.ceil(totals.max() / rise)
    return Histogram(
        bars,
        bar_width,
        ceiling,
        value_ticks(start, width * len(totals)),
        {f"{count:,}": 100 * count / ceiling for count in range(0, ceiling + 1, rise)},
    )


def _span(levels: ArrayLike) -> str:
    return " to ".join(dict.fromkeys(f"{end:g}" for end in (np.min(levels), np.max(levels))))


def value_ticks(start: float, length: float) -> dict[str, float]:
    step = _round_step(length / _MOST_TICKS)
    steps = range(math.ceil(start / step), math.floor((start + length) / step) + 1)
    return {f"{count * step:g}": 100 * (count * step - start) / length for count in steps}


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
