"""What keeps a model small: a price on each member, and a ridge on the weights."""

import math
from dataclasses import dataclass

from qaml_dwave.learning.tabular.model.rules import Rule

# Freedom to fit noise costs more: a second condition, and each further category of a set.
PAIR_COMPLEXITY = 3.0
CATEGORY_COMPLEXITY = 0.4

_LEAST_RIDGE, _NOISY_RIDGE = 0.75, 20.0
_LEAST_PRICE, _BASE_PRICE, _PRICE_OF_LUCK = 0.02, 0.6, 0.3
# The part of all rows' curvature that a typical rule's weight has.
_TYPICAL_SHARE = 1 / 6


@dataclass(frozen=True)
class Penalties:
    """The `ridge` on the squared weights, and the `price` of a member of complexity 1."""

    ridge: float
    price: float

    @classmethod
    def for_noise(cls, noise: float, curvature: float, conditions: int) -> "Penalties":
        """Labels that the model cannot explain call for few members and small weights.

        `noise` is 1 if the residuals are as large as chance would make them, and 0 on clean labels.
        `curvature` is the sum over all rows, and `conditions` the size of the dictionary.
        """
        ridge = _LEAST_RIDGE + _NOISY_RIDGE * noise**2
        # The best of many useless rules gains about this by luck, less what the ridge takes.
        luck = math.log1p(conditions) * curvature / (curvature + ridge / _TYPICAL_SHARE)
        return cls(ridge, max(noise * (_BASE_PRICE + _PRICE_OF_LUCK * noise * luck), _LEAST_PRICE))


def complexity(rule: Rule) -> float:
    """Return a rule's price, in units of the simplest one's."""
    further = sum(len(each.among[1:]) for each in rule.conditions)
    return (PAIR_COMPLEXITY if rule.conditions[1:] else 1.0) + further * CATEGORY_COMPLEXITY
