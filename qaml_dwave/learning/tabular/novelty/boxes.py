"""A detector's weak classifiers: boxes around neighbouring normal rows, in a few columns."""

from collections.abc import Sequence

import numpy as np

from qaml_dwave.learning.tabular.model.columns import OTHER, Column, Floats, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule, cut_between
from qaml_dwave.learning.tabular.novelty.probes import Metric
from qaml_dwave.logic.conditions import Condition

SMALLEST_SHARE, _LARGEST_SHARE = 0.03, 0.95
_CUTS_BY_RANK, _CUTS_BY_VALUE = 20, 12
_FEWEST_ROWS, _ROWS_FOR_A_BOX = 8, 256


class Boxes:
    """Draws boxes whose sides lie on a few cuts, which keeps the testing Hamiltonian small."""

    def __init__(
        self, columns: Sequence[Column], normal: Matrix, metric: Metric, most_conditions: int
    ) -> None:
        self._normal, self._metric = normal, metric
        self._cuts = {
            position: _cuts(column, normal[position])
            for position, column in enumerate(columns)
            if column.categories is None
        }
        self._usable = [i for i, each in enumerate(columns) if each.categories != ()]
        self._widest = min(most_conditions, len(self._usable))

    def draw(self, count: int, rng: np.random.Generator) -> list[Rule]:
        """Return up to `count` distinct boxes."""
        boxes = [self._draw(rng) for _ in range(count if self._usable else 0)]
        return [box for box in dict.fromkeys(boxes) if box.conditions]

    def _draw(self, rng: np.random.Generator) -> Rule:
        width = round(_log_uniform(min(2, self._widest), self._widest + 0.49, rng))
        which = sorted(rng.choice(self._usable, width, replace=False).tolist())
        # Half of the rows have no say, so that the training rows score much like new ones.
        size = min(-(-self._normal.shape[1] // 2), _ROWS_FOR_A_BOX)
        rows = self._normal[:, rng.choice(self._normal.shape[1], size, replace=False)]
        nearest = np.argsort(self._metric.between(rows[:, :1], rows, which)[0], kind="stable")
        # A box that spanned two modes of operation would admit every mixture of them.
        nearest = nearest[2 * self._metric.mismatches(rows, which)[nearest] <= width]
        inside = nearest[
            : max(_FEWEST_ROWS, int(size * _log_uniform(SMALLEST_SHARE, _LARGEST_SHARE, rng)))
        ]
        sides = (self._side(position, rows[position, inside]) for position in which)
        return Rule(tuple(side for side in sides if side.cuts or side.among or side.missing))

    def _side(self, position: int, values: Floats) -> Condition:
        present = values[~np.isnan(values)]
        missing = len(present) < len(values)
        if position not in self._cuts or not len(present):
            among = tuple(sorted({int(code) for code in present} - {OTHER}))
            return Condition(position, among=among, missing=missing)
        cuts = self._cuts[position]
        low, high = np.searchsorted(cuts, [present.min(), present.max()], side="right")
        return Condition(position, cuts[low - 1], cuts[high], missing=missing)


def _cuts(column: Column, values: Floats) -> list[float]:
    """Return rising cuts, of which the first and the last enclose every training value."""
    present = np.sort(values[~np.isnan(values)])
    distinct = np.unique(np.r_[present, column.low, column.high])
    marks = np.r_[
        present[:: len(present) // _CUTS_BY_RANK + 1],
        np.linspace(column.low, column.high, _CUTS_BY_VALUE),
    ]
    gaps = np.unique(np.searchsorted(distinct[:-1], marks, side="right"))
    pairs = [(distinct[gap - 1], distinct[gap]) for gap in gaps if gap]
    # New normal rows reach a little further than these did, the more so if these are few.
    margin = (column.high - column.low) * (0.1 + 4 / (len(present) + 4))
    margin = max(margin, abs(column.low) / 1e9, 1.0 if column.whole else 1e-300)
    pairs = [(column.low - margin, column.low), *pairs, (column.high, column.high + margin)]
    return [cut_between(below, above, column.whole) for below, above in pairs]


def _log_uniform(low: float, high: float, rng: np.random.Generator) -> float:
    return float(low * (high / low) ** rng.random())
