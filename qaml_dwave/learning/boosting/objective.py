"""What training minimises: a vote's loss, the ridge on its weights, and its rules' prices."""

from dataclasses import dataclass, replace

import numpy as np

from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.loss import LogisticLoss, softplus
from qaml_dwave.learning.boosting.penalties import RulePenalties
from qaml_dwave.learning.tabular.model.columns import Floats, Matrix
from qaml_dwave.logic.columns import BoolArray

_MOST_NEWTON_STEPS = 12
# Refitting stops at a step that gains less than this share of the loss, or of 10 nats.
_CONVERGED = 0.003


@dataclass(frozen=True, eq=False)
class Objective:
    """One class against the rest, on the rows of `matrix`."""

    matrix: Matrix
    loss: LogisticLoss
    penalties: RulePenalties

    def under(self, penalties: RulePenalties) -> "Objective":
        return Objective(self.matrix, replace(self.loss, ridge=penalties.ridge), penalties)

    def prices(self, committee: Committee) -> Floats:
        """Return each seat's price. The intercept's is free."""
        return np.append(0.0, self.penalties.prices(committee.rules))

    def value(self, committee: Committee) -> float:
        loss = self.loss.values(committee.votes, committee.weights[None])[0]
        return float(loss + self.prices(committee).sum())

    def refit(self, committee: Committee) -> Committee:
        """Return the committee with its best weights."""
        weights = committee.weights
        value = self.loss.values(committee.votes, weights[None])[0]
        for _ in range(_MOST_NEWTON_STEPS):
            before, (weights, value) = value, self.loss.improve(committee.votes, weights)
            if before - value < _CONVERGED * max(value, 10):
                break
        return replace(committee, weights=weights)

    def errors(self, committee: Committee) -> float:
        """Return the weight of the rows that the committee gets wrong."""
        wrong = (committee.scores() + self.loss.offset > 0) != self.loss.positive
        return float(self.loss.row_weights @ wrong)

    def switching(self, scores: Floats, held: BoolArray, weight: float) -> Floats:
        """Return by how much each row's loss is higher with a member holding than without."""
        sign = np.where(self.loss.positive, -1.0, 1.0)
        without = scores + self.loss.offset - weight * held
        return (
            softplus(sign * (without + weight)) - softplus(sign * without)
        ) * self.loss.row_weights

    def on_sample(
        self, committee: Committee, most: int, rng: np.random.Generator
    ) -> tuple["Objective", Committee]:
        """Return both on about `most` rows, favouring and reweighting those that have a say."""
        if self.matrix.shape[1] <= most:
            return self, committee
        loss = self.loss
        residual, curvature = loss.slopes(committee.votes, committee.weights)
        # Rows that are safely right still object to a rule that would swallow them.
        stake = np.abs(residual) + curvature
        stake = stake / stake.sum() + 0.25 * loss.row_weights / loss.row_weights.sum()
        chance = np.minimum(most * stake / stake.sum(), 1)
        rows = np.flatnonzero(rng.random(len(chance)) < chance)
        weights = loss.row_weights[rows] / chance[rows]
        sampled = LogisticLoss(loss.positive[rows], weights, loss.offset[rows], loss.ridge)
        part = Objective(self.matrix[:, rows], sampled, self.penalties)
        return part, replace(committee, votes=committee.votes[:, rows])
