"""Low levels along an anneal, and the smallest gap that a successful anneal must not cross."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.paper.spectra.levels import low_levels, most_levels
from qaml_dwave.paper.spectra.path import AnnealPath, Floats
from qaml_dwave.phrasing import option
from qaml_dwave.progress import Progress, silent

DEFAULT_LEVELS = 4
_FINE_POINTS, _COARSE_POINTS = 21, 11
_MOST_QUBITS_FOR_FINE = 14
_DIPS_REFINED = 3
# About how many points the search of the dips adds.
_POINTS_IN_DIPS = 15
_PLACE_TOLERANCE, _SHARP_TOLERANCE = 2e-4, 1e-8
_NARROW_GAP = 5e-3
_NEARLY_DONE = 0.99


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The lowest energy levels along an anneal.

    `levels`, of shape (points, levels), at each `s`. The last has `degeneracy` ground states.

    Ending in any ground state is a success, so the gap runs from the lowest level to the first
    that does not end among them.
    """

    s: Floats
    levels: Floats
    degeneracy: int

    @property
    def gaps(self) -> Floats:
        return self.levels[:, self.degeneracy] - self.levels[:, 0]

    @property
    def minimum_gap(self) -> float:
        return float(self.gaps.min())

    @property
    def minimum_at(self) -> float:
        return float(self.s[self.gaps.argmin()])


def spectrum(
    path: AnnealPath,
    *,
    levels: int = DEFAULT_LEVELS,
    points: int | None = None,
    progress: Progress = silent,
) -> Spectrum:
    """Follow at least `levels` levels at `points` even steps, and more where the gap dips.

    By default there are 21 points, or 11 above 14 qubits.

    Args:
        path: The anneal.
        levels: How many of the lowest levels to follow.
        points: How many values of s to start from.
        progress: Called with a line of text as the work goes on.

    Returns:
        The `levels` at each `s`, and the `minimum_gap`.

    >>> import dimod
    >>> path = AnnealPath(dimod.BinaryQuadraticModel.from_ising({"z": 1}, {}))
    >>> round(spectrum(path).minimum_gap, 2)
    1.41
    """
    if points is None:
        points = _FINE_POINTS if path.qubits <= _MOST_QUBITS_FOR_FINE else _COARSE_POINTS
    if points < 3:
        raise InputError(f"points is {points}. Ask for at least 3.")
    survey = _Survey(path, _level_count(path, levels, points), progress)
    # The point near the end tells a gap that is least at s = 1 from one that dips just before.
    grid = np.union1d(np.linspace(0, 1, points), [_NEARLY_DONE]).tolist()
    for dip in _dips(np.array([survey.gap(s) for s in grid])):
        survey.descend(grid[max(dip - 1, 0)], grid[dip + 1])
    places = sorted(survey.found)
    return Spectrum(np.array(places), np.array([survey.found[s] for s in places]), len(path.ground))


class _Survey:
    """The levels at every point that has been asked about."""

    def __init__(self, path: AnnealPath, count: int, progress: Progress) -> None:
        self.found: dict[float, Floats] = {}
        self._path, self._count, self._progress = path, count, progress

    def gap(self, s: float, sharp: bool = False) -> float:
        path, above = self._path, len(self._path.ground)
        if s not in self.found:
            self._progress(f"Levels at s = {s:.3f} (point {len(self.found) + 1})")
            self.found[s] = low_levels(path, s, self._count, above + 1 if sharp else 0)
        return float(self.found[s][above] - self.found[s][0])

    def descend(self, low: float, high: float) -> None:
        """Find the bottom of one dip, and look again more closely if it is very narrow."""
        s = self._minimise(low, high, _PLACE_TOLERANCE)
        if self.gap(s) < _NARROW_GAP:
            near = max(low, s - _PLACE_TOLERANCE), min(high, s + _PLACE_TOLERANCE)
            self._minimise(*near, _SHARP_TOLERANCE)

    def _minimise(self, low: float, high: float, tolerance: float) -> float:
        # Around an avoided crossing the squared gap is a parabola, which Brent's method fits.
        best = minimize_scalar(
            lambda s: self.gap(s, sharp=tolerance < _PLACE_TOLERANCE) ** 2,
            bounds=(low, high),
            options={"xatol": tolerance},
        )
        return float(best.x)


def _level_count(path: AnnealPath, levels: int, points: int) -> int:
    most, degeneracy = most_levels(path.qubits, points + _POINTS_IN_DIPS), len(path.ground)
    limit = f"{path.qubits} qubits and {points:,} points, up to {most} levels can be followed"
    if degeneracy >= most:
        raise TooLargeError(
            f"The gap lies above {degeneracy:,} ground states, and at {limit}. Try a smaller "
            f"problem, or fewer {option('points')}."
        )
    count = min(max(levels, degeneracy + 1), len(path.final))
    if count > most:
        raise TooLargeError(
            f"At {limit}, not {count:,}. Ask for fewer {option('levels')} or {option('points')}."
        )
    return count


def _dips(gaps: Floats) -> list[int]:
    """Return the positions of the lowest local minima, leaving out the last point."""
    before = np.concatenate([[np.inf], gaps[:-2]])
    dips = np.flatnonzero((gaps[:-1] < before) & (gaps[:-1] <= gaps[1:]))
    return [int(dip) for dip in dips[np.argsort(gaps[dips])][:_DIPS_REFINED]]
