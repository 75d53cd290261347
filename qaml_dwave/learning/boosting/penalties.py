"""What keeps a model small: a price on each rule, and a ridge on the weights."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.tabular.model.columns import Floats
from qaml_dwave.logic.conditions import Condition, Conjunction

CATEGORY_LENGTH = 1.0
"""What each further category of a set adds to a condition's description, in nats."""

_STRICT_RIDGE = 0.01
_TRIAL_RIDGE, _TRIAL_SCALE, _TRIAL_GROWTH = 0.2, 0.05, 1.5
_LENIENT_RIDGE, _LENIENT_NOISY_RIDGE = 0.75, 15.0
_ACCURATE_RIDGES, _ACCURATE_RIDGE_PER_ROW, _ACCURATE_SCALE = (30.0, 100.0), 0.02, 0.001
_LEAST_SCALE, _NOISY_SCALE, _LENIENT_GROWTH = 0.01, 0.2, 0.5


@dataclass(frozen=True, eq=False)
class RulePenalties:
    """The `ridge` on the squared weights, and what sets a rule's price.

    `lengths` has the nats that it takes to name a condition on each column. A rule costs its
    conditions' lengths times `scale`, and times their number to the power `growth`.
    """

    ridge: float
    scale: float
    lengths: Floats
    growth: float = 0.0

    @classmethod
    def strict(cls, lengths: Floats, evidence: float) -> "RulePenalties":
        """Charge a rule its whole description, which is more than luck can gain it.

        `evidence` is 1 unless the table is too small to show noise.
        """
        return cls(_STRICT_RIDGE, evidence, lengths)

    def loosened(self) -> "RulePenalties":
        """Let short rules in on trial, so that those that work only together can show it."""
        return RulePenalties(_TRIAL_RIDGE, self.scale * _TRIAL_SCALE, self.lengths, _TRIAL_GROWTH)

    @classmethod
    def lenient(cls, lengths: Floats, noise: float) -> "RulePenalties":
        """Admit weak rules, short ones above all, and shrink them by as much as `noise` asks.

        That is 1 if the residuals are as large as chance would make them, and 0 on clean labels.
        """
        scale = max(_NOISY_SCALE * noise**1.5, _LEAST_SCALE)
        return cls(
            _LENIENT_RIDGE + _LENIENT_NOISY_RIDGE * noise**2, scale, lengths, _LENIENT_GROWTH
        )

    @classmethod
    def for_accuracy(cls, lengths: Floats, rows: int) -> "RulePenalties":
        """Admit nearly any rule, and shrink all hard: for a vote that nobody has to read."""
        ridge = float(np.clip(_ACCURATE_RIDGE_PER_ROW * rows, *_ACCURATE_RIDGES))
        return cls(ridge, _ACCURATE_SCALE, lengths, _LENIENT_GROWTH)

    def length(self, conditions: Iterable[Condition]) -> float:
        return float(
            sum(self.lengths[c.column] + CATEGORY_LENGTH * len(c.among[1:]) for c in conditions)
        )

    def rate(self, conditions: int) -> float:
        """Return the price of one nat in a rule of so many conditions."""
        return float(self.scale * conditions**self.growth)

    def prices(self, rules: Sequence[Conjunction]) -> Floats:
        return np.array([self.rate(len(rule)) * self.length(rule) for rule in rules])
