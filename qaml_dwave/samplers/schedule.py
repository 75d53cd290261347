"""Anneal schedules: what every one must be, whatever the solver."""

import math
from collections.abc import Sequence
from itertools import pairwise

from qaml_dwave.errors import InputError

Schedule = Sequence[Sequence[float]]
"""(microseconds, s) points, joined by straight lines."""

_USUAL_TIME = 20.0
# Low enough for spins to move, and high enough for most of the given state to last.
_TURNING_POINT = 0.45


def default_reverse_schedule(time: float | None, shortest: float, longest: float) -> Schedule:
    """Return a reverse anneal of about `time` microseconds that pauses for half of them."""
    quarter = min(max(time or _USUAL_TIME, 4 * shortest), longest) / 4
    return (0, 1), (quarter, _TURNING_POINT), (3 * quarter, _TURNING_POINT), (4 * quarter, 1)


def check_schedule(schedule: Schedule, reverse: bool = False) -> None:
    if fault := _fault(schedule, reverse):
        raise InputError(
            f"The {'reverse' if reverse else 'anneal'} schedule {fault}. For example, "
            f"(0, {reverse:d}), (10, 0.4), (30, 0.4), (40, 1) pauses for 20 microseconds."
        )


def _fault(schedule: Schedule, reverse: bool) -> str | None:
    try:
        points = [(float(time), float(s)) for time, s in schedule]
    except (TypeError, ValueError):
        return "must be (microseconds, s) pairs of numbers"
    if not all(math.isfinite(time + s) for time, s in points):
        return "must have finite numbers"
    if len(points) < 2 or points[0] != (0, reverse) or points[-1][1] != 1:
        return (
            f"must run {'back and forth' if reverse else 'forward'}, from (0, {reverse:d}) to s = 1"
        )
    if any(end <= start for (start, _), (end, _) in pairwise(points)):
        return "must have rising times"
    if reverse:
        return None if all(0 <= s <= 1 for _, s in points) else "must keep s from 0 to 1"
    if any(high < low for (_, low), (_, high) in pairwise(points)):
        return "runs forward, so s may not fall"
    return None
