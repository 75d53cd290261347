"""Forward anneal schedules: what every one must be, whatever the solver."""

import math
from collections.abc import Sequence
from itertools import pairwise

from qaml_dwave.errors import InputError

Schedule = Sequence[Sequence[float]]
"""(microseconds, s) points, joined by straight lines."""


def check_schedule(schedule: Schedule) -> None:
    if fault := _fault(schedule):
        raise InputError(
            f"The anneal schedule {fault}. For example, (0, 0), (10, 0.4), (30, 0.4), (40, 1) "
            "pauses for 20 microseconds."
        )


def _fault(schedule: Schedule) -> str | None:
    try:
        points = [(float(time), float(s)) for time, s in schedule]
    except (TypeError, ValueError):
        return "must be (microseconds, s) pairs of numbers"
    if not all(math.isfinite(time + s) for time, s in points):
        return "must have finite numbers"
    if len(points) < 2 or points[0] != (0, 0) or points[-1][1] != 1:
        return "must run forward, from (0, 0) to s = 1"
    if any(end <= start or high < low for (start, low), (end, high) in pairwise(points)):
        return "must have rising times, and s may not fall"
    return None
