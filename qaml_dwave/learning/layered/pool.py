"""The features that one bit may be built from, with their values on the training rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.layered.formula import Formula, all_of
from qaml_dwave.learning.layered.gates import Evaluator
from qaml_dwave.logic.columns import BoolArray

Indices = NDArray[np.intp]
Feature = tuple[Formula, BoolArray]


@dataclass(frozen=True, eq=False)
class Pool:
    """The features from which rules are made, with their values on the rows.

    `values` has shape (features, rows). Of features that the rows cannot tell apart, the earlier is
    kept. `beneath` holds the leaves, if this pool does not.
    """

    formulas: tuple[Formula, ...]
    values: BoolArray
    beneath: "Pool | None" = None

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

    def conjunction(self, literals: Iterable[int]) -> Formula:
        """Return the rule whose literals are ``2 * feature + inverted``."""
        return all_of(self.formulas[each >> 1].inverted_if(each & 1) for each in literals)

    def column(self, formula: Formula) -> BoolArray:
        return self._evaluate([formula])[0]

    def extended(self, features: Iterable[Feature]) -> "Pool":
        return replace(Pool.of([*self.features(), *features], self.rows), beneath=self.beneath)

    def with_layer(self, formulas: Sequence[Formula]) -> "Pool":
        """Return this pool and these formulas, which are built from its features."""
        return self.extended(zip(formulas, self._evaluate(formulas), strict=True))

    def layer_of(self, formulas: Sequence[Formula]) -> "Pool":
        """Return a pool of just these formulas, which are built from this pool's features."""
        features = zip(formulas, self._evaluate(formulas), strict=True)
        return replace(Pool.of(features, self.rows), beneath=self)

    def take(self, rows: NDArray[Any]) -> "Pool":
        beneath = None if self.beneath is None else self.beneath.take(rows)
        return Pool(self.formulas, np.ascontiguousarray(self.values[:, rows]), beneath)

    def _evaluate(self, formulas: Sequence[Formula]) -> list[BoolArray]:
        """Return the columns of formulas that are built from this pool's features."""
        if self.beneath is not None:
            return self.beneath._evaluate(formulas)
        leaves = {
            each.source: column for each, column in self.features() if each.source is not None
        }
        return Evaluator(formulas)(leaves, self.rows)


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
    kept = pool.take(first[lead != 0])
    return Pool.of(kept.features(), kept.rows), lead[lead != 0] > 0
