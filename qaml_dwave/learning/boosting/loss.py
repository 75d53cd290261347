"""The logistic loss of a vote, and the square loss that matches it near the present weights."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from qaml_dwave.learning.tabular.model.columns import Floats, Indices
from qaml_dwave.logic.columns import BoolArray

Votes = BoolArray | Floats
"""Shape (weights, rows). Row 0 is true throughout, so weight 0 is the intercept."""

# A badly misclassified row has almost no curvature; it may ask for a change of score up to this.
_LONGEST_STEP = 4.0
_ROWS_AT_ONCE = 2048
# Blocks of a long table are summed in single precision, if a ridge outweighs its rounding.
_MANY_ROWS, _FIRM_RIDGE = 20_000, 0.5
_STEP_LENGTHS = np.array([2.0, 1.0, 0.5, 0.1, 0.0])


@dataclass(frozen=True, eq=False)
class SquareLoss:
    """A squared error as a function of the weights `w`.

    ``w @ gram @ w - 2 * correlation @ w``, up to a constant.
    """

    gram: Floats
    correlation: Floats

    def values(self, trials: Floats) -> Floats:
        """Return the loss of each row of `trials`."""
        return np.asarray(((trials @ self.gram - 2 * self.correlation) * trials).sum(axis=1))

    def gains(self) -> Floats:
        """Return how far each weight alone can lower the loss from 0."""
        return np.asarray(self.correlation**2 / self.gram.diagonal())

    def minimum(self, used: Indices) -> Floats:
        """Return the best weights when all but the `used` ones are 0."""
        weights = np.zeros(len(self.correlation))
        weights[used] = np.linalg.solve(self.gram[np.ix_(used, used)], self.correlation[used])
        return weights

    def worth(self, used: Indices) -> Floats:
        """Return how much the minimum over `used` rises without each one of them."""
        inverse = np.linalg.inv(self.gram[np.ix_(used, used)])
        return np.asarray((inverse @ self.correlation[used]) ** 2 / inverse.diagonal())

    def over(self, window: Indices, free: Indices) -> "SquareLoss":
        """Return the loss of the `window`'s weights, when the `free` ones adapt to them."""
        across = self.gram[np.ix_(free, window)]
        response = np.linalg.solve(self.gram[np.ix_(free, free)], across)
        return SquareLoss(
            self.gram[np.ix_(window, window)] - across.T @ response,
            self.correlation[window] - self.correlation[free] @ response,
        )

    def directions(self, window: Indices, free: Indices) -> Floats:
        """Return, for a unit more of each `window` weight, how all change as the `free` adapt."""
        changes = np.zeros((len(window), len(self.gram)))
        changes[np.arange(len(window)), window] = 1
        across = self.gram[np.ix_(free, window)]
        changes[:, free] = -np.linalg.solve(self.gram[np.ix_(free, free)], across).T
        return changes

    def around(self, origin: Floats) -> "SquareLoss":
        """Return the loss of a change of the weights from `origin`."""
        return SquareLoss(self.gram, self.correlation - self.gram @ origin)


@dataclass(frozen=True, eq=False)
class LogisticLoss:
    """The weighted log loss of ``offset + weights @ votes``, with a ridge on all but weight 0."""

    positive: BoolArray
    row_weights: Floats
    offset: Floats
    ridge: float

    def values(self, votes: Votes, trials: Floats, rough: bool = False) -> Floats:
        """Return the loss of each row of `trials`; if `rough`, faster and to six digits."""
        total = self.ridge / 2 * (trials[:, 1:] ** 2).sum(axis=1)
        kind: type = np.float32 if rough or votes.shape[1] > _MANY_ROWS else np.float64
        for rows, block in _blocks(votes, kind):
            errors = trials.astype(kind) @ block + self.offset[rows].astype(kind)
            errors *= np.where(self.positive[rows], kind(-1), kind(1))
            total += softplus(errors) @ self.row_weights[rows].astype(kind)
        return np.asarray(total)

    def slopes(self, votes: Votes, weights: Floats) -> Floats:
        """Return each row's residual and curvature, weighted, in shape (2, rows)."""
        chance = expit(vote(votes, weights) + self.offset)
        residual = self.positive - chance
        curvature = np.maximum(chance * (1 - chance), np.abs(residual) / _LONGEST_STEP + 1e-9)
        return np.stack([residual * self.row_weights, curvature * self.row_weights])

    def near(self, votes: Votes, weights: Floats) -> SquareLoss:
        """Return the reweighted square loss that agrees with this one around `weights`."""
        return square_loss(votes, weights, self.slopes(votes, weights), self.ridge)

    def improve(self, votes: Votes, weights: Floats) -> tuple[Floats, float]:
        """Take one Newton step, of the best of a few lengths. Return the weights and their loss."""
        goal = self.near(votes, weights).minimum(np.arange(len(votes)))
        trials = weights + np.outer(_STEP_LENGTHS, goal - weights)
        values = self.values(votes, trials)
        return trials[values.argmin()], float(values.min())


def softplus(errors: Floats) -> Floats:
    """Return the log loss of margins that are this far on the wrong side."""
    return np.asarray(np.maximum(errors, 0) + np.log1p(np.exp(-np.abs(errors))))


def vote(votes: Votes, weights: Floats) -> Floats:
    return np.concatenate([weights @ block for _, block in _blocks(votes)])


def square_loss(votes: Votes, weights: Floats, slopes: Floats, ridge: float) -> SquareLoss:
    """Return the square loss that has these `slopes` at `weights`."""
    residual, root = slopes[0], np.sqrt(slopes[1])
    gram, pull = np.zeros((len(votes), len(votes))), np.zeros(len(votes))
    kind: type = np.float32 if votes.shape[1] > _MANY_ROWS and ridge >= _FIRM_RIDGE else np.float64
    residual, root = residual.astype(kind), root.astype(kind)
    for rows, block in _blocks(votes, kind):
        pull += block @ residual[rows]
        block *= root[rows]
        gram += block @ block.T
    ridges = np.diag(np.r_[0, np.full(len(votes) - 1, ridge)])
    return SquareLoss((gram + ridges) / 2, (pull + gram @ weights) / 2)


def _blocks(votes: Votes, kind: type = float) -> Iterator[tuple[slice, Floats]]:
    for start in range(0, votes.shape[1], _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        yield rows, votes[:, rows].astype(kind)
