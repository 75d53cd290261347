"""A weighted vote of short rules, for labels that no short exact model explains."""

import numpy as np

from qaml_dwave.learning.boosting.course import Course
from qaml_dwave.learning.boosting.loss import softplus
from qaml_dwave.learning.boosting.workspace import Workspace
from qaml_dwave.learning.layered.formula import Formula, parity, weighted_vote
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.learning.tabular.examples import merge_rows
from qaml_dwave.learning.tabular.model.columns import Column
from qaml_dwave.learning.tabular.model.rules import Rule, votes_of
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.samplers.annealer import Annealer

VOTE_ROUNDS = 40
"""The most sampler calls that a vote takes."""

# Rounds without a better held-out loss, after which the vote is finished.
_PATIENCE = 6
_SETTINGS = FitSettings(max_members=560, max_conditions=6, max_rounds=VOTE_ROUNDS)


def learn_vote(
    pool: Pool, labels: BoolArray, held_out: BoolArray, annealer: Annealer, rng: np.random.Generator
) -> Formula:
    """Boost rules of the pool's features on the other rows, for as long as `held_out` ones gain."""
    used = ~held_out
    if len(np.unique(labels[used])) < 2:
        return weighted_vote(int(not labels[used].any()), [])
    columns = [Column(str(index), high=1.0, whole=True) for index in range(len(pool))]
    matrix = np.ascontiguousarray(pool.values[:, used], dtype=float)
    examples = merge_rows(matrix, labels[used].astype(np.intp), np.ones(used.sum()))
    course = Course(Workspace.of(columns, examples, _SETTINGS, annealer, rng), label=1)
    unseen, signs = pool.values[:, held_out].astype(float), np.where(labels[held_out], -1, 1)
    best, least, stale = course.committee, np.inf, 0
    for _ in course.fill():
        rules, weights = course.committee.rules, course.committee.weights
        loss = softplus(signs * (weights[0] + weights[1:] @ votes_of(rules, unseen))).sum()
        best, least, stale = (
            (course.committee, loss, 0) if loss < least else (best, least, stale + 1)
        )
        if stale == _PATIENCE:
            break
    course.committee = best
    vote = course.ensemble(annealed=False)
    members = [(_formula(pool, member.rule), member.points) for member in vote.members]
    return weighted_vote(int(np.floor(-vote.intercept / vote.unit)) + 1, members)


def _formula(pool: Pool, rule: Rule) -> Formula:
    literals = [2 * each.column + each.holds_at([0] * len(pool)) for each in rule]
    if rule.exclusive:
        return parity([pool.conjunction([literal]) for literal in literals])
    return pool.conjunction(literals)
