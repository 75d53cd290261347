"""Every condition that a table allows, with sums over the rows that meet each one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from qaml_dwave.learning.boosting.bins import CategoryBins, bin_column
from qaml_dwave.learning.boosting.penalties import CATEGORY_LENGTH
from qaml_dwave.learning.tabular.examples import Examples
from qaml_dwave.learning.tabular.model.columns import Column, Floats, Indices, Matrix
from qaml_dwave.logic.conditions import Condition

_ROWS_FOR_CUTS = 20_000
_BINS_IN_ALL = 4096
_FEWEST_BINS, _MOST_BINS, _ROWS_PER_BIN = 32, 128, 16
# With so few bins to a column, a dense product beats a sparse one.
_DENSE_BINS = 6

Sums = NDArray[np.float32]


class Histograms:
    """Numbers the conditions, and scores them all at once without listing their rows.

    `column_lengths` and `lengths` are the nats that name a condition, by column and by number.
    """

    def __init__(self, columns: Sequence[Column], examples: Examples) -> None:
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
        self._order = np.arange(self._first_bin[-1])
        self._indexed: tuple[Matrix, csr_array | Sums] | None = None
        self._made: dict[bytes, Condition] = {}

        named = np.log([2 * len(self._bins) * max(bins.count - 2, 1) for bins in self._bins])
        self.column_lengths: Floats = np.zeros(len(columns))
        self.column_lengths[[bins.position for bins in self._bins]] = named
        is_set = np.array([isinstance(bins, CategoryBins) for bins in self._bins], dtype=bool)
        further = (self._runs[:, 1] - self._runs[:, 0] - 1) * is_set[self._owner]
        self.lengths: Sums = (named[self._owner] + further * CATEGORY_LENGTH).astype(np.float32)

    def __len__(self) -> int:
        """Return the number of conditions."""
        return len(self._runs)

    def sums(self, matrix: Matrix, values: Sums) -> Sums:
        """Sum `values` (series, rows) where each condition holds, in shape (conditions, series)."""
        histogram = self._index(matrix).T @ values.T
        running = np.zeros((len(self._order) + 1, len(values)))
        np.cumsum(histogram[self._order], axis=0, dtype=float, out=running[1:])
        return np.asarray(running[self._runs[:, 1]] - running[self._runs[:, 0]], dtype=np.float32)

    def sort_categories(self, matrix: Matrix, slopes: Sums, ridge: float) -> None:
        """Order each column's categories by their effect, so that sets of them are runs."""
        residual, curvature = (self._index(matrix).T @ slopes.T).T
        effect = residual / (curvature + ridge)
        for bins, first in zip(self._bins, self._first_bin, strict=False):
            if isinstance(bins, CategoryBins):
                listed = slice(first + bins.FIRST, first + bins.count)
                self._order[listed] = listed.start + np.argsort(effect[listed], kind="stable")

    def leaders(self, merit: Sums, count: int) -> list[tuple[int, int]]:
        """Return the best (condition, series) of `merit`, one from a column for each series."""
        best = np.maximum.reduceat(merit, self._first_run[:-1])
        ranked = np.argsort(-best, axis=None, kind="stable")[:count]
        leaders = []
        for owner, series in zip(*np.unravel_index(ranked, best.shape), strict=True):
            first, end = self._first_run[owner : owner + 2]
            leaders.append((int(first + merit[first:end, series].argmax()), int(series)))
        return leaders

    def draw(self, count: int, rng: np.random.Generator) -> Indices:
        """Draw from each column in turn. Middle cuts reveal columns that matter only together."""
        owners = np.resize(rng.permutation(len(self._bins)), count)
        sizes = np.diff(self._first_run)[owners]
        return np.asarray(self._first_run[owners] + rng.beta(2, 2, count) * sizes, dtype=np.intp)

    def condition(self, number: int) -> Condition:
        first, end = self._runs[number]
        bins = self._order[first:end]
        if (key := bins.tobytes()) not in self._made:
            owner = self._owner[number]
            self._made[key] = self._bins[owner].condition(bins - self._first_bin[owner])
        return self._made[key]

    def _index(self, matrix: Matrix) -> csr_array | Sums:
        """Return which bins each row is in. Small tables bring the same rows every round."""
        if self._indexed is None or self._indexed[0] is not matrix:
            assigned = [bins.assign(matrix[bins.position]) for bins in self._bins]
            bins = (np.stack(assigned, axis=1) + self._first_bin[:-1]).ravel()
            starts = np.arange(0, len(bins) + 1, len(self._bins))
            shape = (matrix.shape[1], self._first_bin[-1])
            index = csr_array((np.ones(len(bins), np.float32), bins, starts), shape)
            is_dense = shape[1] <= _DENSE_BINS * len(self._bins)
            self._indexed = matrix, index.toarray() if is_dense else index
        return self._indexed[1]
