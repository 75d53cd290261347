"""A fitted model: rules that add whole points to a score. It needs numpy alone."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.tabular.model.columns import Category, Column, Floats, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule

_SHUFFLES = 4


@dataclass(frozen=True)
class Member:
    """A rule, the points that it adds, and the share of the training rows on which it held."""

    rule: Rule
    points: int
    support: float


@dataclass(frozen=True)
class Ensemble:
    """A strong classifier: ``intercept + unit * (points of the members that hold)``."""

    members: tuple[Member, ...]
    unit: float
    intercept: float

    def score(self, matrix: Matrix) -> Floats:
        points = np.zeros(matrix.shape[1], dtype=np.int64)
        for member in self.members:
            points += member.points * member.rule.holds(matrix)
        return self.intercept + self.unit * points

    def heaviest_first(self) -> list[Member]:
        return sorted(self.members, key=lambda each: -abs(each.points))

    def reading(self, column: int) -> "Ensemble":
        """Return the part of this ensemble that reads a column."""
        members = (m for m in self.members if any(each.column == column for each in m.rule))
        return replace(self, members=tuple(members))


@dataclass(frozen=True)
class Scorecard:
    """One ensemble for each class, or a single one that is positive for the second of two.

    A detector has no `classes`, and its single ensemble is below `threshold` on anomalies.
    `effects` has what shuffling each column did to a classifier's probabilities in training.
    """

    columns: tuple[Column, ...]
    ensembles: tuple[Ensemble, ...]
    classes: tuple[Category, ...] = ()
    threshold: float = 0.0
    effects: tuple[float, ...] = ()

    @property
    def member_count(self) -> int:
        return sum(len(ensemble.members) for ensemble in self.ensembles)

    @property
    def largest_vote(self) -> int:
        """The most members of one ensemble, which is what `max_members` limits."""
        return max(len(ensemble.members) for ensemble in self.ensembles)

    def tells_apart(self, column: int, values: Floats) -> bool:
        """Return whether any rule treats some of these values of a column differently."""
        rules = (member.rule for ensemble in self.ensembles for member in ensemble.members)
        answers = (each.admits(values) for rule in rules for each in rule if each.column == column)
        return any(each.any() != each.all() for each in answers)

    def scores(self, matrix: Matrix) -> Floats:
        """Return shape (rows, classes); a single ensemble stands second, beside the threshold."""
        scores = [ensemble.score(matrix) for ensemble in self.ensembles]
        if len(scores) == 1:
            scores.insert(0, np.full_like(scores[0], self.threshold))
        return np.stack(scores, axis=1)

    def decide(self, scores: Floats) -> NDArray[np.intp]:
        """Return each row's position in `classes`; for a detector, 0 if anomalous and else 1."""
        if self.classes:
            return np.asarray(scores.argmax(axis=1))
        return (scores[:, 1] >= self.threshold).astype(np.intp)

    def with_effects(self, sample: Matrix) -> "Scorecard":
        """Return this model with its `effects`, measured on rows that are in random order."""
        scores, effects = self.scores(sample), np.zeros(len(self.columns))
        chances, shuffled = probabilities(scores), sample.copy()
        read = {c.column for each in self.ensembles for m in each.members for c in m.rule}
        for column in read:
            part = replace(self, ensembles=tuple(each.reading(column) for each in self.ensembles))
            rest = scores - part.scores(sample)
            for shift in range(1, _SHUFFLES + 1):
                shuffled[column] = np.roll(sample[column], shift)
                moved = probabilities(rest + part.scores(shuffled)) - chances
                effects[column] += np.abs(moved).sum(axis=1).mean() / 2 / _SHUFFLES
            shuffled[column] = sample[column]
        return replace(self, effects=tuple(effects.round(6).tolist()))

    def importances(self) -> Floats:
        """Return each column's share of the `effects`, or without those, of the members' spread."""
        if self.effects:
            return np.asarray(np.divide(self.effects, sum(self.effects) or 1.0))
        shares = np.zeros(len(self.columns))
        for ensemble in self.ensembles:
            for member in ensemble.members:
                spread = np.sqrt(member.support * (1 - member.support))
                read = [condition.column for condition in member.rule.conditions]
                np.add.at(shares, read, abs(ensemble.unit * member.points) * spread / len(read))
        return shares / (shares.sum() or 1.0)

    def labelled(self) -> list[tuple[Category, Ensemble]]:
        """Return each ensemble with the label that its points are for."""
        labels = self.classes[-len(self.ensembles) :] or ("normal",)
        return list(zip(labels, self.ensembles, strict=True))

    def rules(self) -> list[str]:
        """Return each ensemble's members in words, the heaviest first."""
        return [
            f"{member.points:+d} for {label} if {member.rule.in_words(self.columns)}"
            for label, ensemble in self.labelled()
            for member in ensemble.heaviest_first()
        ]


def one_of_each_size(shrinking: Iterable[Scorecard]) -> list[Scorecard]:
    """Return the first model of each size, the smallest size first."""
    firsts: dict[int, Scorecard] = {}
    for scorecard in shrinking:
        firsts.setdefault(scorecard.largest_vote, scorecard)
    return [firsts[size] for size in sorted(firsts) if size <= next(iter(firsts))]


def probabilities(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))
