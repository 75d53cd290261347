"""The plane of settings, and a Gaussian process of the success rate over it."""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern

from qaml_dwave.tuning.result import Landscape, Setting, TuningTrial

Points = NDArray[np.float64]
Item = TypeVar("Item")

# Chain strengths are tried as multiples of Ocean's default at the same penalty, which they follow.
_STRENGTH_RANGE = (1 / 12, 2.5)
_LOWEST_PENALTY = 0.25
_STEPS = 25
_OPENING_STEPS = 4
# The rate is taken to change over about this many doublings of a knob.
_LENGTH_SCALE = 1.8
# Scatter from job to job beyond that of counting, on the fitted scale, where 0 to 1 spans pi / 2.
_JOB_VARIANCE = 1e-4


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
            multiples = _steps(*_STRENGTH_RANGE)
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


class Surface:
    """What the trials so far say of every setting. Neighbouring trials lend each other reads."""

    def __init__(self, plane: Plane, trials: Sequence[TuningTrial]) -> None:
        self._plane = plane
        # On this scale a count's variance does not depend on its rate.
        heights = np.arcsin(np.sqrt([trial.success_rate for trial in trials]))
        variances = np.array([1 / (4 * trial.reads) + _JOB_VARIANCE for trial in trials])
        self._level = heights.mean()
        kernel = max(heights.var(), variances.mean()) * Matern(_LENGTH_SCALE, nu=2.5)
        self._process = GaussianProcessRegressor(kernel, alpha=variances, optimizer=None)
        self._process.fit(plane.points([trial.setting for trial in trials]), heights - self._level)

    def best(self, settings: Sequence[Setting], optimism: float = 0.0) -> Setting:
        """Return the setting whose rate, plus `optimism` standard deviations, is highest."""
        mean, deviation = self._process.predict(self._plane.points(settings), return_std=True)
        return settings[int(np.argmax(mean + optimism * deviation))]

    def landscape(self) -> Landscape:
        strengths, penalties = self._plane.axes()
        columns: Sequence[float | None] = strengths or [None]
        rows: Sequence[float | None] = penalties or [None]
        points = self._plane.points([Setting(s, penalty) for penalty in rows for s in columns])
        heights = np.clip(self._process.predict(points) + self._level, 0, np.pi / 2)
        # Away from the plane the process knows nothing, and would show its average there.
        low, high = np.log2(_STRENGTH_RANGE)
        inside = (low - 0.1 <= points[:, 0]) & (points[:, 0] <= high + 0.1)
        rates = np.round(np.sin(heights) ** 2, 5).astype(object)
        rates[~inside] = None
        grid = rates.reshape(len(rows), len(columns)).tolist()
        return Landscape(tuple(strengths), tuple(penalties), tuple(map(tuple, grid)))


def _steps(low: float, high: float, count: int = _STEPS) -> list[float]:
    return [_rounded(value) for value in np.geomspace(low, high, count)]


def _spread(items: Sequence[Item]) -> list[Item]:
    return list(items[len(items) // (2 * _OPENING_STEPS) :: max(1, len(items) // _OPENING_STEPS)])


def _rounded(value: float) -> float:
    """Keep three digits, so that a setting can be typed back exactly as it is shown."""
    return float(f"{value:.3g}")
