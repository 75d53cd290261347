"""An anneal schedule that slows where the gap is small, in the form that a QPU takes."""

from collections.abc import Sequence

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.paper.spectra.gap import Spectrum
from qaml_dwave.paper.spectra.path import Floats

Schedule = Sequence[tuple[float, float]]
"""(time, s) pairs, joined by straight lines."""

LINEAR: Schedule = ((0.0, 0.0), (1.0, 1.0))

DEFAULT_MICROSECONDS = 20.0
DEFAULT_POINTS = 12
# No part is steeper than a whole anneal of this length. Today's QPUs allow half of it, which
# leaves room for rounding.
SHORTEST_MICROSECONDS = 1.0
_SUBDIVISIONS = 16
_PLACE_DECIMALS, _TIME_DECIMALS = 4, 6
_SMALLEST_GAP = 1e-9


def derive_schedule(
    spectrum: Spectrum, microseconds: float = DEFAULT_MICROSECONDS, points: int = DEFAULT_POINTS
) -> Schedule:
    """Return up to `points` (microseconds, s) pairs that spend time as ``1 / gap**2``.

    That is the local adiabatic rule of Roland and Cerf. The pairs run from (0, 0) to
    (`microseconds`, 1), and s never rises faster than 1 a microsecond.

    Args:
        spectrum: What `spectrum` returned.
        microseconds: The anneal's length.
        points: The most points that the solver takes.

    Returns:
        Pairs for a solver's `anneal_schedule`.

    >>> import dimod
    >>> from qaml_dwave import paper
    >>> path = paper.AnnealPath(dimod.BinaryQuadraticModel.from_ising({"z": 1}, {}))
    >>> derive_schedule(paper.spectrum(path), microseconds=20)[-1]
    (20.0, 1.0)
    """
    check_schedule_size(microseconds, points)
    s, share = _time_spent(spectrum)
    times = SHORTEST_MICROSECONDS * s + (microseconds - SHORTEST_MICROSECONDS) * share
    corners = _corners(s, times / microseconds, points)
    inner = [(round(float(times[k]), _TIME_DECIMALS), float(s[k])) for k in corners[1:-1]]
    return ((0.0, 0.0), *inner, (float(microseconds), 1.0))


def check_schedule_size(microseconds: float, points: int) -> None:
    if not SHORTEST_MICROSECONDS <= microseconds < np.inf:
        raise InputError(
            f"The schedule would last {microseconds} microseconds. Give a finite time of at "
            f"least {SHORTEST_MICROSECONDS:g}."
        )
    if points < 2:
        raise InputError(f"A schedule has at least 2 points, not {points}.")


def _time_spent(spectrum: Spectrum) -> tuple[Floats, Floats]:
    """Return a fine grid of s, and the share of the time that has passed at each."""
    between = np.linspace(spectrum.s[:-1], spectrum.s[1:], _SUBDIVISIONS + 1)
    s = np.unique(between.round(_PLACE_DECIMALS))
    gaps = np.maximum(np.interp(s, spectrum.s, spectrum.gaps), _SMALLEST_GAP)
    # This is the exact integral of 1 / gap**2 where the gap is linear.
    spent = np.concatenate([[0], np.cumsum(np.diff(s) / (gaps[:-1] * gaps[1:]))])
    return s, spent / spent[-1]


def _corners(s: Floats, share: Floats, points: int) -> list[int]:
    """Approximate the curve by adding, each time, the point that encloses the largest triangle."""
    corners = [0, len(s) - 1]
    while len(corners) < points:
        segment = np.searchsorted(corners, np.arange(len(s))).clip(1) - 1
        widths = np.diff(s[corners])[segment]
        areas = widths * np.abs(share - np.interp(s, s[corners], share[corners]))
        if areas.max() < 10.0**-_TIME_DECIMALS:
            break
        corners = sorted([*corners, int(areas.argmax())])
    return corners
