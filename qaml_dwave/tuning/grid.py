"""The settings that tuning may try, and those that it tries first."""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.tuning.result import Setting

Points = NDArray[np.float64]
Item = TypeVar("Item")

# Chain strengths are tried as multiples of Ocean's default at the same penalty, which they follow.
STRENGTH_RANGE = (1 / 12, 2.5)
_LOWEST_PENALTY = 0.25
_STEPS = 25
_OPENING_STEPS = 4


class Plane:
    """The settings that may be tried: a grid in the logarithm of each knob that is not None."""

    def __init__(self, baseline: Setting, oceans_strength: Callable[[float | None], float]):
        safe = baseline.ancilla_penalty
        penalties: Sequence[float | None] = [None]
        if safe is not None:
            penalties = _steps(min(_LOWEST_PENALTY, safe / 16), safe)
        self._penalties = penalties
        self._default = functools.cache(oceans_strength)
        multiples: Sequence[float | None] = [None]
        if baseline.chain_strength is not None:
            multiples = _steps(*STRENGTH_RANGE)
        self._rows = [
            [
                Setting(multiple and _rounded(multiple * self._default(penalty)), penalty)
                for multiple in multiples
            ]
            for penalty in penalties
        ]
        self.settings = list(itertools.chain.from_iterable(self._rows))

    def opening(self) -> list[Setting]:
        """Return a coarse grid with which to start."""
        return [setting for row in _spread(self._rows) for setting in _spread(row)]

    def points(self, settings: Sequence[Setting]) -> Points:
        return np.log2(
            [
                (
                    each.chain_strength / self._default(each.ancilla_penalty)
                    if each.chain_strength
                    else 1.0,
                    each.ancilla_penalty or 1.0,
                )
                for each in settings
            ]
        )

    def axes(self) -> tuple[list[float], list[float]]:
        """Return evenly spaced chain strengths and penalties that cover the plane."""
        strengths = [each.chain_strength for each in self.settings if each.chain_strength]
        penalties = [penalty for penalty in self._penalties if penalty]
        return _steps(min(strengths), max(strengths), 2 * _STEPS) if strengths else [], penalties


def _steps(low: float, high: float, count: int = _STEPS) -> list[float]:
    return [_rounded(value) for value in np.geomspace(low, high, count)]


def _spread(items: Sequence[Item]) -> list[Item]:
    return list(items[len(items) // (2 * _OPENING_STEPS) :: max(1, len(items) // _OPENING_STEPS)])


def _rounded(value: float) -> float:
    """Keep three digits, so that a setting can be typed back exactly as it is shown."""
    return float(f"{value:.3g}")
