"""The worst error against executions, placed in percent of the plot for a template to draw."""

import math
import sys
from dataclasses import dataclass
from typing import NamedTuple

from qaml_dwave.report.html.histogram import value_ticks
from qaml_dwave.verification.results.worst_case import WorstCase

_HEADROOM = 1.08


class Step(NamedTuple):
    """A level of the error. It rises from `foot` to `top`, and lasts from `left` to `right`."""

    execution: int
    error: int | float
    left: float
    right: float
    foot: float
    top: float


@dataclass(frozen=True)
class Climb:
    """Ticks map a label to its place."""

    steps: tuple[Step, ...]
    execution_ticks: dict[str, float]
    error_ticks: dict[str, float]


def climb_chart(worst: WorstCase, executions: int) -> Climb | None:
    """Return None if there is no error, or none that a float can place."""
    if not math.sqrt(sys.float_info.min) < worst.error < sys.float_info.max / 1000:
        return None
    ceiling = worst.error * _HEADROOM
    lefts = [round(100 * execution / executions, 2) for execution, _ in worst.history]
    tops = [round(100 - 100 * error / ceiling, 2) for _, error in worst.history]
    sides = zip(worst.history, lefts, [*lefts[1:], 100], [100, *tops], tops, strict=False)
    steps = tuple(Step(*record, *places) for record, *places in sides)
    whole = {label: at for label, at in value_ticks(0, executions).items() if "." not in label}
    return Climb(steps, whole, value_ticks(0, ceiling))
