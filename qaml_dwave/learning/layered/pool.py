"""The features that one bit may be built from, with their values on the training rows."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.layered.formula import Formula
from qaml_dwave.logic.columns import BoolArray

Indices = NDArray[np.intp]
Feature = tuple[Formula, BoolArray]


@dataclass(frozen=True, eq=False)
class Pool:
    """`values` has shape (features, rows). Of features that the rows cannot tell apart, the
    earlier is kept."""

    formulas: tuple[Formula, ...]
    values: BoolArray

    @classmethod
    def of(cls, features: Iterable[Feature], rows: int) -> "Pool":
        """Collect the features that vary, leaving out copies and complements."""
        distinct: dict[bytes, Feature] = {}
        for formula, column in features:
            distinct.setdefault(np.packbits(column ^ column[:1]).tobytes(), (formula, column))
        distinct.pop(bytes((rows + 7) // 8), None)
        values = np.array([column for _, column in distinct.values()], dtype=bool)
        formulas = tuple(formula for formula, _ in distinct.values())
        return cls(formulas, values.reshape(len(formulas), rows))

    def __len__(self) -> int:
        return len(self.formulas)

    @property
    def rows(self) -> int:
        return int(self.values.shape[1])

    def features(self) -> list[Feature]:
        return list(zip(self.formulas, self.values, strict=True))

    def extended(self, features: Iterable[Feature]) -> "Pool":
        return Pool.of([*self.features(), *features], self.rows)

    def take(self, rows: NDArray[Any]) -> "Pool":
        return Pool(self.formulas, np.ascontiguousarray(self.values[:, rows]))


def group_rows(values: BoolArray) -> tuple[Indices, Indices]:
    """Return one row of each distinct kind in `values` (features, rows), and each row's kind."""
    if not len(values):
        return np.zeros(min(1, values.shape[1]), np.intp), np.zeros(values.shape[1], np.intp)
    packed = np.ascontiguousarray(np.packbits(values, axis=0).T)
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return first, kinds


def without_contradictions(pool: Pool, labels: BoolArray) -> tuple[Pool, BoolArray]:
    """Keep one of each set of rows that look alike, with its commonest label; ties go."""
    first, kinds = group_rows(pool.values)
    lead = np.bincount(kinds, np.where(labels, 1.0, -1.0), len(first))
    return pool.take(first[lead != 0]), lead[lead != 0] > 0
