"""An ensemble while it is being trained: rules with real weights, and their votes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.boosting.loss import vote
from qaml_dwave.learning.tabular.model.columns import Floats, Indices, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule, votes_of
from qaml_dwave.logic.columns import BoolArray


@dataclass(frozen=True, eq=False)
class Committee:
    """Rules with their weights, and where each holds on the training rows.

    Seat 0 of `weights` and `votes` is the intercept's, and seat ``i + 1`` is rule ``i``'s.
    """

    rules: tuple[Rule, ...]
    weights: Floats
    votes: BoolArray

    @classmethod
    def constant(cls, intercept: float, rows: int) -> "Committee":
        return cls((), np.array([intercept]), np.ones((1, rows), dtype=bool))

    @property
    def seats(self) -> Indices:
        return np.arange(len(self.weights))

    def scores(self) -> Floats:
        return vote(self.votes, self.weights)

    def joined_by(self, rules: Sequence[Rule], matrix: Matrix) -> "Committee":
        """Return this committee with more rules, at weight 0."""
        weights = np.r_[self.weights, np.zeros(len(rules))]
        votes = np.vstack([self.votes, votes_of(rules, matrix)])
        return Committee((*self.rules, *rules), weights, votes)

    def only(self, seats: Indices, weights: Floats) -> "Committee":
        """Return the committee of these seats, the first being 0, with their `weights`."""
        rules = tuple(self.rules[seat - 1] for seat in seats[1:])
        return Committee(rules, weights[seats], self.votes[seats])

    def exchanged(self, seat: int, rule: Rule, matrix: Matrix) -> "Committee":
        """Return this committee with another rule in one seat, at the same weight."""
        votes = self.votes.copy()
        votes[seat] = rule.holds(matrix)
        return Committee((*self.rules[: seat - 1], rule, *self.rules[seat:]), self.weights, votes)

    def distinct(self) -> "Committee":
        """Merge each rule into an earlier seat that votes the same, or the opposite."""
        firsts: dict[bytes, int] = {}
        weights = self.weights.copy()
        for seat, held in enumerate(self.votes):
            first = firsts.setdefault(vote_key(held), seat)
            if first != seat and held[0] == self.votes[first, 0]:
                weights[first] += weights[seat]
            elif first != seat:
                weights[first] -= weights[seat]
                weights[0] += weights[seat]
        return self.only(np.array(list(firsts.values())), weights)


def vote_key(held: BoolArray) -> bytes:
    """Return what a rule's votes have in common with their complement."""
    return np.packbits(held ^ held[0]).tobytes()
