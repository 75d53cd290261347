"""A round's window: the changes to a committee that are most worth a variable each."""

from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.boosting.committee import Committee, vote_key
from qaml_dwave.learning.boosting.growing import RuleGrower
from qaml_dwave.learning.boosting.histograms import Histograms
from qaml_dwave.learning.boosting.loss import SquareLoss, square_loss
from qaml_dwave.learning.boosting.objective import Objective
from qaml_dwave.learning.boosting.variants import Variant, find_variants
from qaml_dwave.learning.tabular.model.columns import Floats
from qaml_dwave.learning.tabular.model.rules import Rule

_PROPOSALS = 200
_MOST_ALIKE, _MOST_ALIKE_IF_DIVERSE = 0.95, 0.6
_MEMBERS_VARIED = 20
# Rules are sought on a sample of a large table; the window is judged on all of it.
_MOST_ROWS, _FEWEST_ROWS, _MOST_CELLS = 6000, 1000, 2_000_000


@dataclass(frozen=True)
class Window:
    """Rules that may join, variants that may replace members, and how many members may leave."""

    newcomers: list[Rule]
    variants: list[Variant]
    leavers: int


def fill_window(
    histograms: Histograms,
    objective: Objective,
    committee: Committee,
    size: int,
    longest: int,
    rng: np.random.Generator,
    diverse: bool = False,
) -> Window:
    """Return at most `size` changes. No two rules among them or the members vote alike.

    A `diverse` window has no near-duplicates either, so that many of its rules can join at once.
    """
    most_rows = int(np.clip(_MOST_CELLS // len(objective.matrix), _FEWEST_ROWS, _MOST_ROWS))
    objective, committee = objective.on_sample(committee, most_rows, rng)
    # The strongest members stay: else every newcomer would aim to replace the committee.
    leavers = min(size // 5, -(-len(committee.rules) // 3))
    varied = rng.permutation(committee.seats[1:])[:_MEMBERS_VARIED]
    known = set(map(vote_key, committee.votes))
    variants: list[Variant] = []
    for variant in (
        () if diverse else find_variants(histograms, objective, committee, varied, longest)
    ):
        key = vote_key(variant.rule.holds(objective.matrix))
        if key not in known and len(variants) < size // 4:
            known.add(key)
            variants.append(variant)
    count = size - leavers - len(variants)
    most_alike = _MOST_ALIKE_IF_DIVERSE if diverse else _MOST_ALIKE
    newcomers = _newcomers(histograms, objective, committee, count, longest, most_alike, rng)
    return Window(newcomers, variants, leavers)


def _newcomers(
    histograms: Histograms,
    objective: Objective,
    committee: Committee,
    count: int,
    longest: int,
    most_alike: float,
    rng: np.random.Generator,
) -> list[Rule]:
    matrix, penalties = objective.matrix, objective.penalties
    slopes = objective.loss.slopes(committee.votes, committee.weights)
    grower = RuleGrower(histograms, matrix, slopes, penalties, rng)
    proposed = grower.propose(committee.rules, max(_PROPOSALS, 2 * count), longest)
    pool = committee.joined_by(list(dict.fromkeys(proposed)), matrix).distinct()
    loss = square_loss(pool.votes, pool.weights, slopes, penalties.ridge)
    seated, fresh = np.split(pool.seats, [len(committee.distinct().seats)])
    merit = loss.over(fresh, seated).gains() - objective.prices(pool)[fresh]
    alike = _correlations(loss.over(fresh, seated[:1]), penalties.ridge) > most_alike
    chosen: list[int] = []
    for index in np.argsort(-merit, kind="stable"):
        if len(chosen) < count and not alike[index, chosen].any():
            chosen.append(int(index))
    return [pool.rules[seat - 1] for seat in fresh[chosen]]


def _correlations(centred: SquareLoss, ridge: float) -> Floats:
    covariance = centred.gram - np.eye(len(centred.gram)) * ridge / 2
    spread = np.sqrt(np.maximum(covariance.diagonal(), 1e-12))
    return np.asarray(np.abs(covariance) / np.outer(spread, spread))
