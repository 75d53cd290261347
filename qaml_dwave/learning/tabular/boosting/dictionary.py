"""The dictionary of all one- and two-condition rules, searched for those that fit a residual."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from qaml_dwave.learning.tabular.boosting.bins import CategoryBins, bin_column
from qaml_dwave.learning.tabular.boosting.penalties import CATEGORY_COMPLEXITY, Penalties
from qaml_dwave.learning.tabular.examples import Examples
from qaml_dwave.learning.tabular.model.columns import Column, Floats, Indices, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule
from qaml_dwave.logic.conditions import Condition

# Pairs join every condition to a few anchors: the best alone, some in use, and some at random.
_BEST_ANCHORS, _USED_ANCHORS, _ANCHORS = 12, 16, 40
_ROWS_FOR_CUTS = 20_000
_BINS_IN_ALL = 8192
_FEWEST_BINS, _MOST_BINS, _ROWS_PER_BIN = 32, 256, 16
# How an anchor `a` joins a condition `b`, as multiples of the sums over (all, a, b, a and b).
_JOINS = np.array(
    [[0, 0, 0, 1], [0, 1, 0, -1], [0, 0, 1, -1], [1, -1, -1, 1], [0, 1, 1, -2]], dtype=np.float32
)
_XOR = 4

Sums = NDArray[np.float32]
"""Sums of the residual and of the curvature, along the first axis."""


class RuleSearch:
    """Scores rules from histograms, so that it never lists them all."""

    def __init__(self, columns: Sequence[Column], examples: Examples, pairs: bool) -> None:
        self._pairs = pairs
        sample = slice(_ROWS_FOR_CUTS)
        labels, weights = examples.labels[sample], examples.weights[sample]
        # A rare class gets as many cuts as a common one.
        balanced = weights / np.bincount(labels, weights)[labels]
        most = int(np.clip(len(examples) // _ROWS_PER_BIN, _FEWEST_BINS, _MOST_BINS))
        most = max(4, min(most, _BINS_IN_ALL // len(columns)))
        binned = (
            bin_column(position, column, examples.matrix[position, sample], balanced, most)
            for position, column in enumerate(columns)
        )
        self._bins = [bins for bins in binned if bins.runs]
        self._first_bin = np.cumsum([0] + [bins.count for bins in self._bins])
        self._first_run = np.cumsum([0] + [len(bins.runs) for bins in self._bins])
        self._owner = np.repeat(np.arange(len(self._bins)), np.diff(self._first_run))
        runs = np.array([run for bins in self._bins for run in bins.runs], dtype=np.intp)
        self._runs = runs.reshape(-1, 2) + self._first_bin[self._owner, None]
        is_set = np.array([isinstance(bins, CategoryBins) for bins in self._bins], dtype=bool)
        extra = (self._runs[:, 1] - self._runs[:, 0] - 1) * is_set[self._owner]
        self._surcharge = (extra * CATEGORY_COMPLEXITY).astype(np.float32)
        self._order = np.arange(self._first_bin[-1])
        self._indexed: tuple[Matrix, csr_array] | None = None

    def __len__(self) -> int:
        """Return the number of conditions."""
        return len(self._runs)

    def propose(
        self,
        matrix: Matrix,
        slopes: Floats,
        used: Sequence[Rule],
        count: int,
        penalties: Penalties,
        rng: np.random.Generator,
    ) -> list[Rule]:
        """Return about `count` rules, each the best of its kind on these rows."""
        ridge, price = penalties.ridge, penalties.price
        index, slopes32 = self._index(matrix), slopes.astype(np.float32)
        histogram = (index.T @ slopes32.T).T
        self._sort_categories(histogram, ridge)
        total, alone = slopes32.sum(axis=1), self._run_sums(histogram)
        merit = _gain(alone, total[1], ridge) - price * self._surcharge
        leaders = [self._condition(run) for run, _ in self._leaders(merit[:, None], count)]
        if not self._pairs:
            return [Rule((each,)) for each in leaders]
        anchors = self._anchors(leaders, used, rng)
        held = np.stack([each.holds(matrix) for each in anchors], axis=1)
        inside = slopes32[:, None, :].transpose(2, 0, 1) * held[:, None, :]
        joint = index.T @ inside.reshape(len(held), -1)
        both = self._run_sums(joint.reshape(len(joint), 2, -1).transpose(1, 0, 2))
        parts = (total[:, None, None], inside.sum(axis=0)[:, None, :], alone[:, :, None], both)
        gains = np.stack([_gain(_combine(join, parts), total[1], ridge) for join in _JOINS])
        merit = gains.max(axis=0) - price * self._surcharge[:, None]
        pairs = [
            _join(anchors[anchor], self._condition(run), int(gains[:, run, anchor].argmax()))
            for run, anchor in self._leaders(merit, count - count // 4)
        ]
        return [Rule((each,)) for each in leaders[: count // 4]] + [
            _shortened(each, matrix) for each in pairs
        ]

    def _index(self, matrix: Matrix) -> csr_array:
        """Return which bins each row is in. Small tables bring the same rows every round."""
        if self._indexed is None or self._indexed[0] is not matrix:
            assigned = [bins.assign(matrix[bins.position]) for bins in self._bins]
            bins = (np.stack(assigned, axis=1) + self._first_bin[:-1]).ravel()
            starts = np.arange(0, len(bins) + 1, len(self._bins))
            shape = (matrix.shape[1], self._first_bin[-1])
            self._indexed = matrix, csr_array((np.ones(len(bins), np.float32), bins, starts), shape)
        return self._indexed[1]

    def _sort_categories(self, histogram: Sums, ridge: float) -> None:
        effect = histogram[0] / (histogram[1] + ridge)
        for bins, first in zip(self._bins, self._first_bin, strict=False):
            if isinstance(bins, CategoryBins):
                listed = slice(first + bins.FIRST, first + bins.count)
                self._order[listed] = listed.start + np.argsort(effect[listed], kind="stable")

    def _run_sums(self, histogram: Sums) -> Sums:
        running = np.zeros((2, len(self._order) + 1, *histogram.shape[2:]))
        np.cumsum(histogram[:, self._order], axis=1, dtype=float, out=running[:, 1:])
        return (running[:, self._runs[:, 1]] - running[:, self._runs[:, 0]]).astype(np.float32)

    def _leaders(self, merit: Sums, count: int) -> list[tuple[int, int]]:
        """Return the best (run, anchor) pairs, taking one run from a column for each anchor."""
        best = np.maximum.reduceat(merit, self._first_run[:-1])
        ranked = np.argsort(-best, axis=None, kind="stable")[:count]
        leaders = []
        for owner, anchor in zip(*np.unravel_index(ranked, best.shape), strict=True):
            first, end = self._first_run[owner : owner + 2]
            leaders.append((int(first + merit[first:end, anchor].argmax()), int(anchor)))
        return leaders

    def _anchors(
        self, leaders: list[Condition], used: Sequence[Rule], rng: np.random.Generator
    ) -> list[Condition]:
        in_use = list(dict.fromkeys(each.plain for rule in used for each in rule.conditions))
        anchors = leaders[:_BEST_ANCHORS]
        anchors += [in_use[each] for each in rng.permutation(len(in_use))[:_USED_ANCHORS]]
        anchors += [self._condition(run) for run in self._random_runs(rng)]
        return list(dict.fromkeys(anchors))[:_ANCHORS]

    def _random_runs(self, rng: np.random.Generator) -> Indices:
        """Favour middle cuts: they reveal columns that matter only together."""
        owners = np.resize(rng.permutation(len(self._bins)), _ANCHORS)
        sizes = np.diff(self._first_run)[owners]
        return np.asarray(self._first_run[owners] + rng.beta(2, 2, _ANCHORS) * sizes, dtype=np.intp)

    def _condition(self, run: int) -> Condition:
        owner, (first, end) = int(self._owner[run]), self._runs[run]
        return self._bins[owner].condition(self._order[first:end] - self._first_bin[owner])


def _gain(sums: Sums, all_curvature: float, ridge: float) -> Sums:
    """Return by how much a rule with these sums lowers the loss, if the intercept adapts."""
    spread = np.maximum(sums[1] * (1 - sums[1] / all_curvature), 0)
    return np.asarray(sums[0] ** 2 / (2 * (spread + ridge)))


def _combine(join: Sums, parts: Sequence[Sums]) -> Sums:
    return np.asarray(sum(times * part for times, part in zip(join, parts, strict=True) if times))


def _join(a: Condition, b: Condition, join: int) -> Rule:
    if join != _XOR:
        a, b = ~a if join & 2 else a, ~b if join & 1 else b
    return Rule((a, b) if a.column <= b.column else (b, a), join == _XOR)


def _shortened(pair: Rule, matrix: Matrix) -> Rule:
    """Return one condition alone if another on the same column adds nothing to it."""
    a, b = pair.conditions
    if a.column == b.column:
        for each in (a, b):
            if np.array_equal(each.holds(matrix), pair.holds(matrix)):
                return Rule((each.plain,))
    return pair
