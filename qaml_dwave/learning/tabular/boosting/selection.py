"""One round: the annealer decides which rules of a window sit on the committee."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qaml_dwave.hamiltonians.training import square_loss_qubo
from qaml_dwave.learning.tabular.boosting.committee import Committee
from qaml_dwave.learning.tabular.boosting.loss import LogisticLoss, SquareLoss
from qaml_dwave.learning.tabular.model.columns import Floats, Indices, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule
from qaml_dwave.learning.tabular.settings import READS, SWEEPS
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.samplers.annealer import Annealer, Effort

_READS_JUDGED = 8
# A seat costs a rent on top of its rule's price. It makes rules that gain much less than the best
# one wait for a later round, and those that join a full committee pay for the member displaced.
_PACE = 0.25
_NEARLY_FULL = 0.95


def reopened_count(committee: Committee, window: int) -> int:
    """Return how many members must win their seats again. The strongest never do: without them
    every newcomer would aim to replace the committee, and none to complete it."""
    return min(window // 5, len(committee.rules) // 3)


def select(
    committee: Committee,
    newcomers: Sequence[Rule],
    matrix: Matrix,
    loss: LogisticLoss,
    price: float,
    window: int,
    most_members: int,
    annealer: Annealer,
) -> Committee:
    """Anneal over the newcomers and the weakest members. Return the better of new and old."""
    if not newcomers and not reopened_count(committee, window):
        return _refit(committee, loss, price)[0]
    pool = committee.joined_by(newcomers, matrix)
    square, prices = loss.near(pool.votes, pool.weights), price * pool.complexities
    profits = (square.worth(committee.seats) - prices[committee.seats])[1:]
    reopened, staying = np.split(1 + np.argsort(profits), [reopened_count(committee, window)])
    staying, fresh = np.r_[0, staying], pool.seats[len(committee.seats) :]
    promised = square.over(fresh, committee.seats).gains() - prices[fresh]
    rent = _PACE * np.max(promised, initial=0)
    if len(committee.rules) >= _NEARLY_FULL * most_members:
        rent = max(rent, profits.min())
    costs, open_seats = prices + rent, np.r_[reopened, fresh]

    open_loss = square.over(open_seats, staying)
    choices = [
        _trim(np.r_[staying, open_seats[read]], square, prices, most_members)
        for read in _anneal(open_loss, pool.weights[reopened], costs[open_seats], annealer)
    ]
    trials = np.array([square.minimum(seats) for seats in choices])
    # The square loss is only an approximation, and a chip's reads are noisy: judge on the true one.
    totals = loss.values(pool.votes, trials) + [costs[seats].sum() for seats in choices]
    best = totals.argmin()
    rivals = committee, pool.only(choices[best], trials[best])
    return min((_refit(each, loss, price) for each in rivals), key=lambda pair: pair[1])[0]


def _anneal(
    square: SquareLoss, present_weights: Floats, prices: Floats, annealer: Annealer
) -> list[BoolArray]:
    """Return the lowest distinct reads. A member's bit stands for its present weight, and a
    newcomer's for the weight that would be best if it came alone."""
    steps = square.correlation / square.gram.diagonal()
    steps[: len(present_weights)] = present_weights
    labels = [f"w{index}" for index in range(len(steps))]
    qubo = square_loss_qubo(square.gram, square.correlation, labels, step=steps)
    qubo.bqm.add_linear_from(zip(labels, prices, strict=True))
    hottest, coldest = max(square.gains().max(), prices.min()) * 3, prices.min() / 20
    effort = Effort(READS, SWEEPS, beta_range=(1 / hottest, 1 / coldest), dense=True)
    reads = qubo.levels(annealer.sample(qubo.bqm, effort)) > 0
    return list({read.tobytes(): read for read in reads}.values())[:_READS_JUDGED]


def _trim(seats: Indices, square: SquareLoss, prices: Floats, most_members: int) -> Indices:
    """Drop the least useful seats of a read that overfills the committee."""
    while len(seats) > most_members + 1:
        seats = np.delete(seats, 1 + (square.worth(seats) - prices[seats])[1:].argmin())
    return seats


def _refit(committee: Committee, loss: LogisticLoss, price: float) -> tuple[Committee, float]:
    weights, value = loss.improve(committee.votes, committee.weights)
    return replace(committee, weights=weights), value + price * committee.complexities.sum()
