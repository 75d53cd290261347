"""Training rows in one standard form, whatever their order and however they are repeated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.tabular.model.columns import Floats, Matrix

_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Examples:
    """Distinct rows in a scrambled order, so that the first few are a fair sample."""

    matrix: Matrix
    labels: NDArray[np.intp]
    weights: Floats

    def __len__(self) -> int:
        return len(self.labels)


def merge_rows(matrix: Matrix, labels: NDArray[np.intp], weights: Floats) -> Examples:
    """Add up the weights of equal rows. `matrix` may be large, so it is reordered in place."""
    keys = labels.astype(np.uint64)
    for values in matrix:
        keys = (keys + np.uint64(1)) * _MIXER ^ values.view(np.uint64)
        keys = (keys ^ keys >> np.uint64(32)) * _MIXER
        keys ^= keys >> np.uint64(29)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    for values in matrix:
        values[: len(first)] = values[first]
    totals = np.bincount(group, weights).astype(float)
    return Examples(matrix[:, : len(first)], labels[first], totals)


def fair_sample(weights: Floats, most: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Return rows in proportion to their weights: of a small table, each as often as it counts."""
    ends = np.cumsum(weights)
    count = min(max(round(ends[-1]), 1), most)
    return rng.permutation(np.searchsorted(ends, (np.arange(count) + 0.5) * ends[-1] / count))


def weigh_classes(weights: Floats, factors: Floats) -> Floats:
    """Apply class weights, scaled to the effective sample size: they add no evidence."""
    weighted = weights * factors
    return np.asarray(weighted * weighted.sum() / (weighted @ factors or 1.0))


def balance(weights: Floats, labels: NDArray[np.intp]) -> Floats:
    """Give every class the same total weight."""
    totals = np.bincount(labels, weights)
    return weigh_classes(weights, 1 / np.where(totals > 0, totals, 1)[labels])
