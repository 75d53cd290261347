"""Weak classifiers as rules: one or two conditions, each on one column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from qaml_dwave.learning.tabular.columns import Column, Floats, Matrix
from qaml_dwave.logic.columns import BoolArray

# Freedom to fit noise costs more: a second condition, and each further category of a set.
PAIR_COMPLEXITY = 3.0
CATEGORY_COMPLEXITY = 2 / 3


@dataclass(frozen=True)
class Condition:
    """``low <= x < high``, or x is `among` these categories; with none of them, x is missing.

    A missing cell is in no range and no category, so it meets their `negated` forms.
    """

    column: int
    low: float | None = None
    high: float | None = None
    among: tuple[int, ...] = ()
    negated: bool = False

    def __invert__(self) -> "Condition":
        return replace(self, negated=not self.negated)

    @property
    def cuts(self) -> list[float]:
        return [cut for cut in (self.low, self.high) if cut is not None]

    def holds(self, values: Floats) -> BoolArray:
        if self.among:
            inside = np.isin(values, self.among)
        elif self.low is None:
            inside = np.isnan(values) if self.high is None else values < self.high
        else:
            inside = values >= self.low
            if self.high is not None:
                inside &= values < self.high
        return ~inside if self.negated else inside

    def in_words(self, column: Column) -> str:
        if not (self.among or self.cuts):
            return f"{column.name} is {'not ' * self.negated}missing"
        words = self._categories(column) if self.among else self._range(column)
        return f"({words} or missing)" if self.negated and column.has_missing else words

    def _categories(self, column: Column) -> str:
        listed = [repr((column.categories or ())[code]) for code in self.among]
        if len(listed) == 1:
            return f"{column.name} {'!=' if self.negated else '=='} {listed[0]}"
        return f"{column.name} {'not ' * self.negated}in {{{', '.join(listed)}}}"

    def _range(self, column: Column) -> str:
        value = self._only_value(column)
        if value is not None:
            if self.negated and (column.low, column.high) == (0, 1):
                return f"{column.name} == {1 - value}"
            return f"{column.name} {'!=' if self.negated else '=='} {value}"
        first, *second = (repr(cut).removesuffix(".0") for cut in self.cuts)
        if second:
            inside = f"{first} <= {column.name} < {second[0]}"
            return f"not {inside}" if self.negated else inside
        return f"{column.name} {'<' if (self.low is None) != self.negated else '>='} {first}"

    def _only_value(self, column: Column) -> int | None:
        """Return the one whole number that meets this range, in a column of flags or codes."""
        if column.whole and (column.low, column.high, *self.cuts) == (0, 1, 1):
            return int(self.high is None)
        if column.whole and self.low is not None and self.high == self.low + 1:
            return int(self.low)
        return None


@dataclass(frozen=True)
class Rule:
    """Holds where all its conditions do or, if `exclusive`, where exactly one of the two does."""

    conditions: tuple[Condition, ...]
    exclusive: bool = False

    @property
    def complexity(self) -> float:
        """This rule's price, in units of the simplest one's."""
        further = sum(len(each.among[1:]) for each in self.conditions)
        return (PAIR_COMPLEXITY if self.conditions[1:] else 1.0) + further * CATEGORY_COMPLEXITY

    def holds(self, matrix: Matrix) -> BoolArray:
        first, *second = (each.holds(matrix[each.column]) for each in self.conditions)
        if not second:
            return first
        return first ^ second[0] if self.exclusive else first & second[0]

    def in_words(self, columns: Sequence[Column]) -> str:
        joint = " xor " if self.exclusive else " and "
        return joint.join(each.in_words(columns[each.column]) for each in self.conditions)


def votes_of(rules: Sequence[Rule], matrix: Matrix) -> BoolArray:
    """Return where each rule holds, in shape (rules, rows)."""
    votes = np.empty((len(rules), matrix.shape[1]), dtype=bool)
    for row, rule in zip(votes, rules, strict=True):
        row[:] = rule.holds(matrix)
    return votes
