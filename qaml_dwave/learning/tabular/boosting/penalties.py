"""What keeps a model small: a price on each member, and a ridge on the weights."""

from dataclasses import dataclass

from qaml_dwave.learning.tabular.model.rules import Rule

# Freedom to fit noise costs more: a second condition, and each further category of a set.
PAIR_COMPLEXITY = 3.0
CATEGORY_COMPLEXITY = 2 / 3

_LEAST_RIDGE, _NOISY_RIDGE, _LEAST_PRICE = 0.5, 20.0, 0.02


@dataclass(frozen=True)
class Penalties:
    """The `ridge` on the squared weights, and the `price` of a member of complexity 1."""

    ridge: float
    price: float

    @classmethod
    def for_noise(cls, noise: float) -> "Penalties":
        """Labels that the model cannot explain call for few members and small weights.

        `noise` is about the gain of a rule that fits by chance: 1 at worst, 0 on clean labels.
        """
        return cls(_LEAST_RIDGE + _NOISY_RIDGE * noise**2, max(noise, _LEAST_PRICE))


def complexity(rule: Rule) -> float:
    """Return a rule's price, in units of the simplest one's."""
    further = sum(len(each.among[1:]) for each in rule.conditions)
    return (PAIR_COMPLEXITY if rule.conditions[1:] else 1.0) + further * CATEGORY_COMPLEXITY
