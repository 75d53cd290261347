"""Weak classifiers as rules: a few conditions, each on one column."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.tabular.model.columns import Column, Matrix
from qaml_dwave.learning.tabular.model.wording import condition_words
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.conditions import Condition, Conjunction

# Pickles of release 0.1 look for `Condition` in this module.
__all__ = ["Condition", "Rule", "cut_between", "votes_of"]


@dataclass(frozen=True)
class Rule(Conjunction):
    """A conjunction or, if `exclusive`, the test that exactly one of two conditions holds."""

    exclusive: bool = False

    @classmethod
    def of(cls, conditions: Iterable[Condition]) -> "Rule":
        """Return the conjunction of these conditions, each once and in their standard order."""
        return cls(tuple(sorted(dict.fromkeys(conditions))))

    def like(self, conditions: Sequence[Condition]) -> "Rule":
        """Return a rule of this kind with other conditions."""
        return Rule(tuple(sorted(conditions)), True) if self.exclusive else Rule.of(conditions)

    def holds(self, table: Matrix) -> BoolArray:
        if self.exclusive:
            return self.conditions[0].holds(table) ^ self.conditions[1].holds(table)
        return super().holds(table)

    def in_words(self, columns: Sequence[Column]) -> str:
        joint = " xor " if self.exclusive else " and "
        return joint.join(condition_words(each, columns[each.column]) for each in self)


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
