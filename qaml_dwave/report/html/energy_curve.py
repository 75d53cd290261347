"""How the energy fell while penalties were learned, as the coordinates of a line chart."""

import math
from dataclasses import dataclass

from qaml_dwave.verification.results.search import LearnedPenalties

# The template has the same two numbers in its viewBox.
WIDTH, HEIGHT = 400, 120


@dataclass(frozen=True)
class EnergyCurve:
    """The `points` of two SVG polylines, with anneals on a log scale and `top` at the top edge."""

    lowest: str
    mean: str
    top: float


def energy_curve(learned: LearnedPenalties | None) -> EnergyCurve | None:
    """Return None if there are too few steps to draw a line."""
    steps = learned.energies if learned else ()
    if len(steps) < 2:
        return None
    top = max(1.0, *(step.mean for step in steps))
    across = [WIDTH * math.log(step.anneal, steps[-1].anneal) for step in steps]

    def points(energies: list[float]) -> str:
        pairs = zip(across, energies, strict=True)
        return " ".join(f"{x:.1f},{HEIGHT * (1 - energy / top):.1f}" for x, energy in pairs)

    return EnergyCurve(points([s.lowest for s in steps]), points([s.mean for s in steps]), top)
