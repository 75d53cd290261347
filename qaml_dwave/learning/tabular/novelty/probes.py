"""Labels for a detector: normal rows and corrupted copies, graded by nearness to normal rows."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from qaml_dwave.learning.tabular.model.columns import OTHER, Column, Floats, Indices, Matrix

_COPIES = 1000
_REFERENCE_ROWS = 500
_NEIGHBOURS = 8


class Metric:
    """Distance as a sum over columns. Unequal categories, and missing against present, add 1."""

    def __init__(self, columns: Sequence[Column], normal: Matrix) -> None:
        self._numeric = np.array([column.categories is None for column in columns])
        self._discrete = ~self._numeric | [column.has_missing for column in columns]
        self._centres, self._scales = np.zeros((2, len(columns), 1))
        for position, (column, values) in enumerate(zip(columns, normal, strict=True)):
            present = values[~np.isnan(values)]
            if column.high > column.low and len(present):
                # The range keeps a column that is nearly always the same from drowning the rest.
                span = column.high - column.low
                self._centres[position] = np.median(present)
                self._scales[position] = 1 / span / ((present / span).std() + 1 / 4)

    def between(self, some: Matrix, others: Matrix, which: slice | list[int]) -> Floats:
        """Return the distances over the columns in `which`, in shape (some, others)."""
        (numbers, codes), (other_numbers, other_codes) = (
            self._coordinates(matrix[which], which) for matrix in (some, others)
        )
        distances: Floats = cdist(numbers.T, other_numbers.T, "cityblock")
        if len(codes):
            distances += len(codes) * cdist(codes.T, other_codes.T, "hamming")
        return distances

    def mismatches(self, rows: Matrix, which: list[int]) -> Indices:
        """Count the categories and missing cells in which each row differs from the first."""
        _, codes = self._coordinates(rows[which], which)
        return np.asarray((codes != codes[:, :1]).sum(axis=0))

    def _coordinates(self, part: Matrix, which: slice | list[int]) -> tuple[Matrix, Matrix]:
        missing = np.isnan(part)
        numbers = np.where(missing, 0, (part - self._centres[which]) * self._scales[which])
        codes = np.where(missing, OTHER - 1, np.where(self._numeric[which, None], 0, part))
        return numbers, codes[self._discrete[which]]


def graded_probes(
    columns: Sequence[Column], normal: Matrix, metric: Metric, rng: np.random.Generator
) -> tuple[Matrix, Floats]:
    """Return rows in and around the normal ones, and each one's rank: 0 farthest, 1 nearest."""
    rows = [normal[:, rng.integers(normal.shape[1], size=_COPIES)] for _ in range(6)]
    crossed = np.where(rng.random(rows[0].shape) < 0.5, rows[0], rows[1])
    anything = np.array([_anything(column, rng) for column in columns])
    replaced = np.where(rng.random(anything.shape) < rng.random(_COPIES) / 2, anything, rows[2])
    shuffled = [rng.permuted(each, axis=1) for each in rows[3:5]]
    moved = np.array(list(map(_move, columns, rows[5], *shuffled)))
    probes = np.hstack([normal[:, :_COPIES], crossed, replaced, moved])
    distances = np.sort(metric.between(probes, normal[:, :_REFERENCE_ROWS], slice(None)))
    # The nearest row may be the probe itself, or the one that it was copied from.
    remoteness = distances[:, 1 : _NEIGHBOURS + 1].sum(axis=1)
    return probes, 1 - np.searchsorted(np.sort(remoteness), remoteness) / len(remoteness)


def _anything(column: Column, rng: np.random.Generator) -> Floats:
    if column.categories is not None:
        return rng.integers(OTHER, len(column.categories), _COPIES).astype(float)
    values = rng.uniform(column.low, column.high, _COPIES)
    return values.round() if column.whole else values


def _move(column: Column, values: Floats, one: Floats, another: Floats) -> Floats:
    """Shift numbers by a typical difference, and exchange categories."""
    if column.categories is not None:
        return one
    shifted = (values + 0.7 * np.nan_to_num(one - another)).clip(column.low, column.high)
    return shifted.round() if column.whole else shifted
