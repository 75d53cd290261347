"""A fitted model: rules that add whole points to a score. It needs numpy alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.tabular.model.columns import Category, Column, Floats, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule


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


@dataclass(frozen=True)
class Scorecard:
    """One ensemble for each class, or a single one that is positive for the second of two.

    A detector has no `classes`, and its single ensemble is below `threshold` on anomalies.
    """

    columns: tuple[Column, ...]
    ensembles: tuple[Ensemble, ...]
    classes: tuple[Category, ...] = ()
    threshold: float = 0.0

    @property
    def member_count(self) -> int:
        return sum(len(ensemble.members) for ensemble in self.ensembles)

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

    def importances(self) -> Floats:
        """Share out each member's standard deviation among the columns that it reads."""
        shares = np.zeros(len(self.columns))
        for ensemble in self.ensembles:
            for member in ensemble.members:
                spread = np.sqrt(member.support * (1 - member.support))
                read = [condition.column for condition in member.rule.conditions]
                np.add.at(shares, read, abs(ensemble.unit * member.points) * spread / len(read))
        return shares / (shares.sum() or 1.0)

    def rules(self) -> list[str]:
        """Return each ensemble's members in words, the heaviest first."""
        lines = []
        for position, ensemble in enumerate(self.ensembles):
            label = self.classes[position - len(self.ensembles)] if self.classes else "normal"
            for member in sorted(ensemble.members, key=lambda each: -abs(each.points)):
                words = member.rule.in_words(self.columns)
                lines.append(f"{member.points:+d} for {label} if {words}")
        return lines


def probabilities(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))
