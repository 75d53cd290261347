"""Classical steps that shorten a committee. None of them adds a member."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.histograms import Histograms
from qaml_dwave.learning.boosting.objective import Objective
from qaml_dwave.learning.boosting.variants import find_variants, settle
from qaml_dwave.learning.tabular.model.columns import Column, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule
from qaml_dwave.logic.conditions import Condition

# Larger committees are votes of many weak rules, which mending would only fit to the noise.
MOST_MENDED = 24
_MENDING_PASSES = 4
_REMOVALS_TRIED = 6
_MOST_ROWS = 5000
# Past so many votes (rows times members), each step is tried only for its likeliest few.
_MANY_VOTES, _LIKELIEST = 400_000, 2
_LEAST_GAIN = 0.05


class Pruner:
    """Lowers one objective by removing members, and by mending those that remain."""

    def __init__(
        self,
        objective: Objective,
        histograms: Histograms,
        columns: Sequence[Column],
        longest: int,
        rng: np.random.Generator,
    ) -> None:
        self._objective, self._histograms, self._columns = objective, histograms, columns
        self._longest, self._rng = longest, rng

    def prune(self, committee: Committee) -> Committee:
        """Remove members that do not earn their price, or whose work the others can take over."""
        objective = self._objective
        committee = self.mend(self.drop_idle(objective.refit(committee)))
        while 1 < len(committee.rules) <= MOST_MENDED:
            goal = objective.value(committee) - _LEAST_GAIN
            rests = map(objective.refit, self._removals(committee)[: _tries(committee)])
            shorter = next((c for c in map(self.mend, rests) if objective.value(c) < goal), None)
            if shorter is None:
                break
            committee = self.drop_idle(shorter)
        return committee

    def drop_idle(self, committee: Committee) -> Committee:
        """Remove the weakest member for as long as that lowers the objective."""
        while committee.rules:
            rest = self.without_weakest(committee)
            if self._objective.value(rest) > self._objective.value(committee):
                break
            committee = rest
        return committee

    def without_weakest(self, committee: Committee) -> Committee:
        return self._objective.refit(self._removals(committee)[0])

    def mend(self, committee: Committee) -> Committee:
        """Give members their best cuts and variants, for as long as that lowers the objective."""
        objective = self._objective
        value = objective.value(committee)
        passes = 1 if committee.votes.size > _MANY_VOTES else _MENDING_PASSES
        for _ in range(passes if 0 < len(committee.rules) <= MOST_MENDED else 0):
            settled = settle(objective, self._varied(committee), self._columns)
            if settled.rules == committee.rules:
                break
            settled = objective.refit(settled.distinct())
            before, value = value, objective.value(settled)
            if value > before + _LEAST_GAIN:
                break
            committee = settled
        return committee

    def _varied(self, committee: Committee) -> Committee:
        objective = self._objective
        part, sampled = objective.on_sample(committee, _MOST_ROWS, self._rng)
        value = objective.value(committee)
        seats = committee.seats[1:]
        variants = find_variants(self._histograms, part, sampled, seats, self._longest)
        for gain, seat, rule in variants[: _tries(committee)]:
            if gain > _LEAST_GAIN:
                trial = committee.exchanged(seat, rule, objective.matrix)
                if (lower := objective.value(trial)) < value:
                    committee, value = trial, lower
        return committee

    def _removals(self, committee: Committee) -> list[Committee]:
        """Return the committee without each of its weakest members, the least missed first."""
        objective, weights = self._objective, committee.weights
        inverse = np.linalg.inv(objective.loss.near(committee.votes, weights).gram)
        trials = (weights - inverse * (weights / inverse.diagonal())[:, None])[1:]
        costs = objective.loss.values(committee.votes, trials, rough=True)
        order = np.argsort(costs - objective.prices(committee)[1:], kind="stable")
        return [
            committee.only(np.delete(committee.seats, at + 1), trials[at])
            for at in order[:_REMOVALS_TRIED]
        ]


def _tries(committee: Committee) -> int | None:
    return _LIKELIEST if committee.votes.size > _MANY_VOTES else None


def tidied(committee: Committee, matrix: Matrix, columns: Sequence[Column]) -> Committee:
    """Return the same vote on these rows, without idle conditions, equal rules or ``!= 'no'``."""
    for seat in committee.seats[1:]:
        rule = committee.rules[seat - 1]
        for condition in rule:
            rest = Rule(tuple(each for each in rule if each != condition))
            if rest.conditions and np.array_equal(rest.holds(matrix), committee.votes[seat]):
                rule = rest
        rule = rule.like([_affirmed(each, columns[each.column]) for each in rule])
        first = rule.conditions[0]
        if len(rule) == 1 and first.among == (0,) and _is_two_way(columns[first.column]):
            # Of "no" and "yes", ask for the latter.
            rule, weights = Rule((replace(first, among=(1,)),)), committee.weights.copy()
            weights[0], weights[seat] = weights[0] + weights[seat], -weights[seat]
            committee = replace(committee, weights=weights)
        if rule != committee.rules[seat - 1]:
            committee = committee.exchanged(seat, rule, matrix)
    return committee.distinct()


def _affirmed(condition: Condition, column: Column) -> Condition:
    if condition.negated and len(condition.among) == 1 and _is_two_way(column):
        return Condition(condition.column, among=(1 - condition.code,))
    return condition


def _is_two_way(column: Column) -> bool:
    return len(column.categories or ()) == 2 and not (column.has_missing or column.has_others)
