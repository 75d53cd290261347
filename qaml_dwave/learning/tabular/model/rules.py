"""Weak classifiers as rules: a few conditions, each on one column."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from qaml_dwave.learning.tabular.model.columns import Column, Floats, Matrix
from qaml_dwave.logic.columns import BoolArray


@dataclass(frozen=True)
class Condition:
    """``low <= x < high``, or x is `among` these categories, or, if so marked, x is `missing`."""

    column: int
    low: float | None = None
    high: float | None = None
    among: tuple[int, ...] = ()
    missing: bool = False
    negated: bool = False

    def __invert__(self) -> "Condition":
        return replace(self, negated=not self.negated)

    @property
    def cuts(self) -> list[float]:
        return [cut for cut in (self.low, self.high) if cut is not None]

    def holds(self, values: Floats) -> BoolArray:
        if self.cuts:
            inside = values >= (-np.inf if self.low is None else self.low)
            if self.high is not None:
                inside &= values < self.high
        else:
            inside = np.isin(values, self.among)
        if self.missing:
            inside |= np.isnan(values)
        return ~inside if self.negated else inside

    def in_words(self, column: Column) -> str:
        if not (self.among or self.cuts):
            return f"{column.name} is {'not ' * self.negated}missing"
        words = self._categories(column) if self.among else self._range(column)
        admits_missing = column.has_missing and self.missing != self.negated
        return f"({words} or missing)" if admits_missing else words

    def _categories(self, column: Column) -> str:
        listed = [repr((column.categories or ())[code]) for code in self.among]
        if len(listed) == 1:
            return f"{column.name} {'!=' if self.negated else '=='} {listed[0]}"
        return f"{column.name} {'not ' * self.negated}in {{{', '.join(listed)}}}"

    def _range(self, column: Column) -> str:
        first, *second = (repr(cut).removesuffix(".0") for cut in self.cuts)
        if not second:
            below = (self.low is None) != self.negated
            if column.whole and (column.low, column.high, first) == (0, 1, "1"):
                return f"{column.name} == {int(not below)}"
            return f"{column.name} {'<' if below else '>='} {first}"
        if column.whole and self.cuts[1] - self.cuts[0] == 1:
            return f"{column.name} {'!=' if self.negated else '=='} {first}"
        return f"{'not ' * self.negated}{first} <= {column.name} < {second[0]}"


@dataclass(frozen=True)
class Rule:
    """Holds where all its conditions do or, if `exclusive`, where exactly one of the two does."""

    conditions: tuple[Condition, ...]
    exclusive: bool = False

    def holds(self, matrix: Matrix) -> BoolArray:
        met = (each.holds(matrix[each.column]) for each in self.conditions)
        return reduce(operator.xor if self.exclusive else operator.and_, met)

    def in_words(self, columns: Sequence[Column]) -> str:
        joint = " xor " if self.exclusive else " and "
        return joint.join(each.in_words(columns[each.column]) for each in self.conditions)


def votes_of(rules: Sequence[Rule], matrix: Matrix) -> BoolArray:
    """Return where each rule holds, in shape (rules, rows)."""
    votes = np.empty((len(rules), matrix.shape[1]), dtype=bool)
    for row, rule in zip(votes, rules, strict=True):
        row[:] = rule.holds(matrix)
    return votes


def cut_between(below: float, above: float, whole: bool) -> float:
    """Return a number of few digits near the middle, which `above` reaches and `below` does not."""
    middle, leeway = float(below / 2 + above / 2), above / 8 - below / 8
    if whole and middle > below:
        return float(math.ceil(middle))
    short = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return next((cut for cut in short if abs(cut - middle) <= leeway and cut > below), float(above))
