"""A Gaussian process of the success rate over the settings."""

from collections.abc import Sequence

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern

from qaml_dwave.tuning.grid import STRENGTH_RANGE, Plane
from qaml_dwave.tuning.result import Landscape, Setting, TuningTrial

# The rate is taken to change over about this many doublings of a knob.
_LENGTH_SCALE = 1.8
# Scatter from job to job beyond that of counting, on the fitted scale, where 0 to 1 spans pi / 2.
_JOB_VARIANCE = 1e-4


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
        low, high = np.log2(STRENGTH_RANGE)
        inside = (low - 0.1 <= points[:, 0]) & (points[:, 0] <= high + 0.1)
        rates = np.round(np.sin(heights) ** 2, 5).astype(object)
        rates[~inside] = None
        grid = rates.reshape(len(rows), len(columns)).tolist()
        return Landscape(tuple(strengths), tuple(penalties), tuple(map(tuple, grid)))
