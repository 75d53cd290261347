"""Filling a round's window with the newcomers that would help most, and differ from each other."""

from dataclasses import replace

import numpy as np

from qaml_dwave.learning.tabular.boosting.committee import Committee
from qaml_dwave.learning.tabular.boosting.dictionary import RuleSearch
from qaml_dwave.learning.tabular.boosting.loss import SquareLoss, square_loss
from qaml_dwave.learning.tabular.boosting.penalties import Penalties
from qaml_dwave.learning.tabular.model.columns import Floats, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule

_PROPOSALS = 192
_MOST_ALIKE = 0.9
# The dictionary is searched on a sample of a large table; the window is judged on all of it.
_MOST_ROWS, _FEWEST_ROWS, _MOST_CELLS = 12_000, 1000, 2_000_000


def find_newcomers(
    dictionary: RuleSearch,
    committee: Committee,
    matrix: Matrix,
    slopes: Floats,
    penalties: Penalties,
    count: int,
    rng: np.random.Generator,
) -> list[Rule]:
    """Return up to `count` rules that the committee lacks."""
    most_rows = int(np.clip(_MOST_CELLS // len(matrix), _FEWEST_ROWS, _MOST_ROWS))
    if matrix.shape[1] > most_rows:
        stake = np.abs(slopes[0]) + slopes[1]
        chance = np.minimum(most_rows * stake / stake.sum(), 1)
        rows = np.flatnonzero(rng.random(len(chance)) < chance)
        matrix, slopes = matrix[:, rows], slopes[:, rows] / chance[rows]
        committee = replace(committee, votes=committee.votes[:, rows])
    residual, curvature = slopes
    centred = np.stack([residual - curvature * residual.sum() / curvature.sum(), curvature])
    wanted = max(_PROPOSALS, 2 * count)
    proposed = dictionary.propose(matrix, centred, committee.rules, wanted, penalties, rng)
    seated = set(committee.rules)
    fresh = [rule for rule in dict.fromkeys(proposed) if rule not in seated]
    pool = committee.joined_by(fresh, matrix)
    loss = square_loss(pool.votes, pool.weights, slopes, penalties.ridge)
    seats = pool.seats[len(committee.seats) :]
    merit = loss.over(seats, committee.seats).gains() - penalties.price * pool.complexities[seats]
    alike = _correlations(loss.over(seats, pool.seats[:1]), penalties.ridge) > _MOST_ALIKE
    chosen: list[int] = []
    for index in np.argsort(-merit, kind="stable"):
        if len(chosen) < count and not alike[index, chosen].any():
            chosen.append(int(index))
    return [fresh[index] for index in chosen]


def _correlations(centred: SquareLoss, ridge: float) -> Floats:
    covariance = centred.gram - np.eye(len(centred.gram)) * ridge / 2
    spread = np.sqrt(np.maximum(covariance.diagonal(), 1e-12))
    return np.asarray(np.abs(covariance) / np.outer(spread, spread))
