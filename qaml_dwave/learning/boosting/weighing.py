"""The last step: the annealer turns real weights into whole points of a few bits."""

import numpy as np

from qaml_dwave.hamiltonians.training import square_loss_qubo
from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.loss import LogisticLoss, SquareLoss, vote
from qaml_dwave.learning.tabular.model.columns import Floats, Indices
from qaml_dwave.learning.tabular.model.scorecard import Ensemble, Member
from qaml_dwave.learning.tabular.settings import READS, SWEEPS
from qaml_dwave.samplers.annealer import Annealer, Effort

# Each weight is annealed over the four levels nearest to it: a chip resolves no more.
_ANNEALED_BITS = 2
_UNIT_FRACTIONS = np.geomspace(1, 0.1, 24)
_NEWTON_STEPS = 4


def weigh(
    committee: Committee, loss: LogisticLoss, bits: int, window: int, annealer: Annealer | None
) -> Ensemble:
    """Return an ensemble whose members have at most ``2**bits - 1`` points, for or against.

    Without an `annealer`, they are rounded one by one, each making up for those before it.
    """
    weights = committee.weights
    if not weights[1:].any():
        return Ensemble((), 1.0, float(weights[0]))
    square = loss.near(committee.votes, weights)
    unit = _choose_unit(square.over(committee.seats[1:], committee.seats[:1]), weights[1:], bits)
    points = np.zeros(len(weights))
    # Heavy members go first, so that the lighter ones can make up for their rounding.
    waiting = 1 + np.argsort(-np.abs(weights[1:]), kind="stable")
    while len(waiting):
        size = max(1, window // min(bits, _ANNEALED_BITS)) if annealer else 1
        block, waiting = np.split(waiting, [size])
        points[block] = _anneal(square.around(unit * points), block, waiting, unit, bits, annealer)
    intercept = square.around(unit * points).minimum(committee.seats[:1])[0]
    return _calibrate(committee, loss, points, unit, intercept)


def _choose_unit(square: SquareLoss, weights: Floats, bits: int) -> float:
    """Return the worth of one point at which plain rounding loses least."""
    top = 2**bits - 1
    units = np.abs(weights).max() / top * _UNIT_FRACTIONS[:, None]
    return float(units[square.values(units * np.rint(weights / units).clip(-top, top)).argmin(), 0])


def _anneal(
    square: SquareLoss,
    block: Indices,
    later: Indices,
    unit: float,
    bits: int,
    annealer: Annealer | None,
) -> Floats:
    """Return the points of the block's members, given that the `later` ones can still adapt."""
    square = square.over(block, np.r_[0, later])
    ideal = square.minimum(np.arange(len(block))) / unit
    signs, top, annealed = np.where(ideal < 0, -1, 1), 2**bits - 1, min(bits, _ANNEALED_BITS)
    rounded = np.rint(ideal).clip(-top, top)
    if annealer is None:
        return np.asarray(rounded)
    lowest = (np.floor(np.abs(ideal)) - 1).clip(0, top + 1 - 2**annealed)
    rest = square.around(unit * signs * lowest)
    labels = [f"w{index}" for index in range(len(block))]
    qubo = square_loss_qubo(rest.gram, rest.correlation, labels, bits=annealed, step=unit * signs)
    levels = qubo.levels(annealer.sample(qubo.bqm, Effort(READS, 2 * SWEEPS, dense=True)))
    trials = np.vstack([signs * (lowest + levels), rounded])
    return np.asarray(trials[square.values(unit * trials).argmin()])


def _calibrate(
    committee: Committee, loss: LogisticLoss, points: Floats, unit: float, intercept: float
) -> Ensemble:
    """Fit the unit and the intercept on the true loss."""
    # At length 1, the ridge on the one weight is the ridge on all that it scales.
    length = max(float(np.linalg.norm(points)), 1.0)
    votes = np.stack([committee.votes[0], vote(committee.votes, points / length)])
    weights = np.array([intercept, unit * length])
    for _ in range(_NEWTON_STEPS):
        weights, _ = loss.improve(votes, weights)
    members = tuple(
        Member(rule, int(each), round(float(np.average(held, weights=loss.row_weights)), 6))
        for rule, each, held in zip(committee.rules, points[1:], committee.votes[1:], strict=True)
        if each
    )
    return Ensemble(members, float(weights[1] / length), float(weights[0]))
