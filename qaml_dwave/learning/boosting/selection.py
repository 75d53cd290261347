"""One round: the annealer decides which of a window's changes are made together.

Each variable is a move: a rule joins, a member leaves, or a variant takes a member's seat. Its
bias is the exact change of the objective, and its couplings are the second-order overlaps.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.hamiltonians.training import dense_qubo
from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.loss import SquareLoss
from qaml_dwave.learning.boosting.objective import Objective
from qaml_dwave.learning.boosting.window import Window
from qaml_dwave.learning.tabular.model.columns import Floats, Indices
from qaml_dwave.learning.tabular.settings import READS, SWEEPS
from qaml_dwave.samplers.annealer import Annealer, Effort

_READS_JUDGED = 6
_NEARLY_FULL = 0.95
# Where rows are separable, a Newton step falls far short.
_LONG_STEP = 2.5


@dataclass(frozen=True, eq=False)
class _Moves:
    """For each move: the seat of the pool that it fills and empties (0 for none), the change of
    the pool's weights, and the change of the objective."""

    entering: Indices
    leaving: Indices
    steps: Floats
    effects: Floats


def select(
    objective: Objective,
    committee: Committee,
    window: Window,
    most: int,
    annealer: Annealer,
    pace: float,
) -> Committee:
    """Return the committee after the best read's moves, or as it is if none improves it.

    It has at `most` so many members. A newcomer pays the share `pace` of the best one's gain,
    so that weak rules wait for a later round.
    """
    rules = [*window.newcomers, *(variant.rule for variant in window.variants)]
    if not rules and not window.leavers:
        return committee
    pool = committee.joined_by(rules, objective.matrix)
    square, prices = objective.loss.near(pool.votes, pool.weights), objective.prices(pool)
    moves = _list_moves(objective, committee, pool, window, square)
    choices: dict[bytes, tuple[Indices, Floats]] = {}
    for chosen in _anneal(moves, square, _rents(moves, len(committee.rules), most, pace), annealer):
        seats = np.setdiff1d(committee.seats[1:], moves.leaving[chosen])
        seats = _trim(np.union1d([0, *seats], moves.entering[chosen]), square, prices, most)
        stepped = (pool.weights + moves.steps[chosen].sum(axis=0)) * np.isin(pool.seats, seats)
        choices[seats.tobytes()] = seats, np.array([stepped, square.minimum(seats)])
    if not choices:
        return committee
    # The couplings are only an approximation, and a chip's reads are noisy: judge on the true loss.
    options, trials = [s for s, _ in choices.values()], np.vstack([w for _, w in choices.values()])
    totals = objective.loss.values(pool.votes, trials, rough=True)
    best = (totals + np.repeat([prices[seats].sum() for seats in options], 2)).argmin()
    changed = objective.refit(pool.only(options[best // 2], trials[best]).distinct())
    return min(committee, changed, key=objective.value)


def _list_moves(
    objective: Objective, committee: Committee, pool: Committee, window: Window, square: SquareLoss
) -> _Moves:
    prices, weights = objective.prices(pool), pool.weights
    profits = (square.worth(committee.seats) - prices[committee.seats])[1:]
    leavers, staying = np.split(1 + np.argsort(profits, kind="stable"), [window.leavers])
    fresh, variants = np.split(pool.seats[len(committee.seats) :], [len(window.newcomers)])
    varied = np.array([variant.seat for variant in window.variants], dtype=np.intp)
    free, local = np.r_[0, staying], square.around(weights)

    joining = local.over(fresh, free)
    joins = local.directions(fresh, free) * (joining.correlation / joining.gram.diagonal())[:, None]
    leaves = local.directions(leavers, free) * -weights[leavers, None]
    swaps = np.zeros((len(varied), len(weights)))
    swaps[np.arange(len(varied)), variants] = weights[varied]
    swaps[np.arange(len(varied)), varied] = -weights[varied]
    steps = np.vstack([joins, leaves, swaps, _LONG_STEP * joins, np.zeros(len(weights))])
    values = objective.loss.values(pool.votes, weights + steps, rough=True)
    count = len(fresh) + len(leavers) + len(varied)
    longer = np.flatnonzero(values[count:-1] < values[: len(fresh)])
    steps[longer], values[longer] = steps[count + longer], values[count + longer]

    entering = np.r_[fresh, np.zeros_like(leavers), variants]
    leaving = np.r_[np.zeros_like(fresh), leavers, varied]
    effects = values[:count] - values[-1] + prices[entering] - prices[leaving]
    return _Moves(entering, leaving, steps[:count], effects)


def _rents(moves: _Moves, members: int, most: int, pace: float) -> Floats:
    """Return what each move pays for a seat, on top of its rule's price."""
    joins, leaves = moves.leaving == 0, moves.entering == 0
    pace *= np.max(-moves.effects[joins], initial=0)
    if members < _NEARLY_FULL * most or not leaves.any():
        return np.asarray(pace * joins)
    # In a full committee a seat is worth what its weakest holder earns.
    return np.asarray(max(pace, moves.effects[leaves].min()) * (1.0 * joins - leaves))


def _anneal(
    moves: _Moves, square: SquareLoss, rents: Floats, annealer: Annealer
) -> Iterator[Indices]:
    """Yield the moves of the lowest distinct reads, and the better parts of each."""
    biases = moves.effects + rents
    couplings = 2 * moves.steps @ square.gram @ moves.steps.T
    largest, smallest = max(-biases.min(), 0.1), max(np.quantile(np.abs(biases), 0.1), 0.01)
    # A member can leave its seat only once.
    rivals = (moves.leaving[:, None] == moves.leaving) & (moves.leaving > 0)
    gains = np.maximum(-biases, smallest)
    couplings[rivals] = np.maximum(couplings, np.add.outer(gains, gains))[rivals]
    labels = [f"w{index}" for index in range(len(biases))]
    bqm = dense_qubo(biases, couplings, labels)
    beta_range = 1 / (3 * max(largest, smallest)), 20 / min(largest, smallest)
    samples = annealer.sample(bqm, Effort(READS, SWEEPS, beta_range, dense=True))
    reads = np.unique(read_bits(samples, labels, pad_empty=True), axis=0)
    order = np.argsort(biases, kind="stable")
    energies = reads @ biases + ((reads @ np.triu(couplings, 1)) * reads).sum(axis=1)
    for read in reads[np.argsort(energies, kind="stable")[:_READS_JUDGED]]:
        chosen = order[read[order]]
        chosen = chosen[~np.tril(rivals[np.ix_(chosen, chosen)], -1).any(axis=1)]
        if len(chosen):
            yield from (chosen[:count] for count in (len(chosen), -(-len(chosen) // 2), 1))


def _trim(seats: Indices, square: SquareLoss, prices: Floats, most: int) -> Indices:
    """Drop the least useful seats of a read that overfills the committee."""
    while len(seats) > most + 1:
        seats = np.delete(seats, 1 + (square.worth(seats) - prices[seats])[1:].argmin())
    return seats
