"""Placing a circuit's variables so that straight chains can join them.

A variable is a cross: a vertical and a horizontal segment through its point. An edge is made where
the vertical segment of one end meets the horizontal segment of the other. The placer shortens the
segments by quadratic placement with spreading, as chip designers place cells.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from qaml_dwave.embedding.finding.graph_layout import Edges, Points, circuit_layout, evenly_spread

_ANGLES = 8
_SCREENING_ROUNDS, _ROUNDS = 6, 20
# Each round ties the variables more firmly to their spread-out places.
_FIRST_ANCHOR, _ANCHOR_GROWTH = 0.02, 1.17


@dataclass(frozen=True, eq=False)
class Crosses:
    """A point in the unit square for each variable, and which segments make each edge.

    `edges[0]` is the variable that uses its vertical segment, and `edges[1]` its horizontal one.
    `wire` is the length of all the segments.
    """

    points: Points
    edges: Edges
    wire: float

    @classmethod
    def at(cls, points: Points, edges: Edges) -> "Crosses":
        edges, wire = _oriented(points, edges), 0.0
        for own, other, axis in ((*edges, 1), (*edges[::-1], 0)):
            low, high = points[:, axis].copy(), points[:, axis].copy()
            np.minimum.at(low, own, points[other, axis])
            np.maximum.at(high, own, points[other, axis])
            wire += (high - low).sum()
        return cls(points, edges, wire)

    @property
    def segments(self) -> int:
        """How many segments make an edge."""
        return sum(len(np.unique(ends)) for ends in self.edges)


def place(count: int, edges: Edges, starts: int, rng: np.random.Generator) -> Crosses:
    """Return the placement of least wire that any of several starting layouts leads to."""
    screened = [_improved(_start(count, edges, rng), _SCREENING_ROUNDS) for _ in range(starts)]
    return _improved(min(screened, key=_wire), _ROUNDS)


def _wire(crosses: Crosses) -> float:
    return crosses.wire


def _start(count: int, edges: Edges, rng: np.random.Generator) -> Crosses:
    """Turn a layout until its rows and columns, if it has any, lie along the chip's."""
    x, y = circuit_layout(count, edges, rng).T
    angles = (np.arange(_ANGLES) + rng.random()) * np.pi / 2 / _ANGLES
    turned = ((x + 1j * y) * np.exp(1j * angle) for angle in angles)
    spread = (evenly_spread(np.column_stack([each.real, each.imag])) for each in turned)
    return min((Crosses.at(points, edges) for points in spread), key=_wire)


def _improved(crosses: Crosses, rounds: int) -> Crosses:
    best = crosses
    for done in range(rounds):
        anchor, (points, edges) = (
            _FIRST_ANCHOR * _ANCHOR_GROWTH**done,
            (crosses.points, crosses.edges),
        )
        x, y = _pulled(points[:, 0], edges[::-1], anchor), _pulled(points[:, 1], edges, anchor)
        crosses = Crosses.at(evenly_spread(np.column_stack([x, y])), edges)
        best = min(best, crosses, key=_wire)
    return best


def _pulled(places: Points, edges: Edges, anchor: float) -> Points:
    """Solve for one coordinate, with each segment of `edges[0]` a spring that its edges share."""
    count, (own, other) = len(places), edges
    spans = np.abs(places[own] - places[other]) + 1.5 / np.sqrt(count)
    springs = sparse.coo_array((1 / np.bincount(own)[own] / spans, (own, other)), (count, count))
    springs = springs + springs.T
    totals = springs.sum(axis=1)
    tie = anchor * totals.mean()
    return np.asarray(
        splu((sparse.diags_array(totals + tie) - springs).tocsc()).solve(tie * places)
    )


def _oriented(points: Points, edges: Edges) -> Edges:
    """Give each direction of an edge to the end that already reaches furthest that way."""
    count, (u, v) = len(points), edges
    degrees = np.bincount(edges.ravel(), minlength=count)
    dx, dy = np.abs(points[u] - points[v]).T + 1e-3
    wide, tall = (
        np.bincount(u, gap / degrees[v], count) + np.bincount(v, gap / degrees[u], count)
        for gap in (dx, dy)
    )
    return np.where(dx / wide[v] + dy / tall[u] <= dx / wide[u] + dy / tall[v], edges, edges[::-1])
