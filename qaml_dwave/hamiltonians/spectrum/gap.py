"""Low levels along an anneal, and the smallest gap that a successful anneal must not cross."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.hamiltonians.spectrum.levels import low_levels, most_levels
from qaml_dwave.hamiltonians.spectrum.path import AnnealPath, Floats
from qaml_dwave.progress import Progress, silent

DEFAULT_LEVELS = 4
_FINE_POINTS, _COARSE_POINTS = 21, 11
_MOST_QUBITS_FOR_FINE = 14
_DIPS_REFINED = 3
_PLACE_TOLERANCE = 2e-4
_NEARLY_DONE = 0.99


@dataclass(frozen=True, eq=False)
class Spectrum:
    """`levels`, of shape (points, levels), at each `s`. The last has `degeneracy` ground states.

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
    """
    if points is None:
        points = _FINE_POINTS if path.qubits <= _MOST_QUBITS_FOR_FINE else _COARSE_POINTS
    if points < 3:
        raise InputError(f"points is {points}. Ask for at least 3.")
    count, degeneracy = _level_count(path, levels), len(path.ground)
    found: dict[float, Floats] = {}

    def squared_gap(s: float) -> float:
        if s not in found:
            progress(f"Levels of {path.qubits} qubits at s = {s:.3f} (point {len(found) + 1})")
            found[s] = low_levels(path, s, count)
        return float(found[s][degeneracy] - found[s][0]) ** 2

    # The point near the end tells a gap that is least at s = 1 from one that dips just before.
    grid = np.union1d(np.linspace(0, 1, points), [_NEARLY_DONE]).tolist()
    for dip in _dips(np.array([squared_gap(s) for s in grid])):
        # Around an avoided crossing the squared gap is a parabola, which Brent's method fits.
        bounds = grid[max(dip - 1, 0)], grid[dip + 1]
        minimize_scalar(squared_gap, bounds=bounds, options={"xatol": _PLACE_TOLERANCE})
    places = sorted(found)
    return Spectrum(np.array(places), np.array([found[s] for s in places]), degeneracy)


def _level_count(path: AnnealPath, levels: int) -> int:
    most, degeneracy = most_levels(path.qubits), len(path.ground)
    if degeneracy >= most:
        raise TooLargeError(
            f"The gap lies above {degeneracy:,} ground states, and at {path.qubits} qubits up to "
            f"{most} levels can be followed. Try a smaller problem."
        )
    count = min(max(levels, degeneracy + 1), len(path.final))
    if count > most:
        raise TooLargeError(
            f"At {path.qubits} qubits up to {most} levels can be followed, not {count:,}."
        )
    return count


def _dips(gaps: Floats) -> list[int]:
    """Return the positions of the lowest local minima, leaving out the last point."""
    before = np.concatenate([[np.inf], gaps[:-2]])
    dips = np.flatnonzero((gaps[:-1] < before) & (gaps[:-1] <= gaps[1:]))
    return [int(dip) for dip in dips[np.argsort(gaps[dips])][:_DIPS_REFINED]]
