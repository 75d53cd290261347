"""A weighted vote of short rules, for labels that no short exact model explains.

Each round grows a window of rules on the vote's errors so far, and the annealer admits those that
lower the logistic loss together.
"""

from dataclasses import dataclass

import numpy as np

from qaml_dwave.hamiltonians.cover import Floats, vote_bqm
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import Formula, weighted_vote
from qaml_dwave.learning.layered.pool import Indices, Pool
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.samplers.annealer import Annealer, Effort

VOTE_ROUNDS = 40
# Rounds without a better held-out loss, after which the vote is finished.
_PATIENCE = 6
_LONGEST_RULE = 7
# Weights are whole multiples of this many log-odds, so that the vote is a small adder.
_UNIT = 1 / 16
_HEAVIEST = 15
# A member takes this share of its Newton step, shrunk by the ridge if it covers few rows.
_STEP = 0.3
_RIDGE = 4.0
# What a literal must save in log-likelihood: to be admitted, and to be added to a growing rule.
_LITERAL_PRICE = 0.25
_GROWTH_PRICE = 0.5
# Each step of growth sees this share of the features, so that a window's rules differ.
_FEATURES_SEEN = 0.5


@dataclass(frozen=True, eq=False)
class _Member:
    literals: tuple[int, ...]
    holds: BoolArray
    weight: int


def learn_vote(
    pool: Pool,
    labels: BoolArray,
    held_out: BoolArray,
    annealer: Annealer,
    effort: LearningEffort,
    rng: np.random.Generator,
) -> Formula:
    """Train on the rows that are not `held_out`, and stop where those are predicted best."""
    members: list[_Member] = []
    margins, bias = np.zeros(len(labels)), 0.0
    best, stale = (np.inf, 0, bias), 0
    grower = _MemberGrower(pool, ~held_out)
    for _ in range(VOTE_ROUNDS):
        errors, curvatures = _derivatives(margins + bias, labels, ~held_out)
        # The bias is free, so members are judged on what a change of bias cannot mend.
        errors -= curvatures * errors.sum() / curvatures.sum()
        window = grower.grow(errors, curvatures, min(annealer.window, effort.window), rng)
        for member in _admit(window, errors, curvatures, annealer, effort):
            members.append(member)
            margins += _UNIT * member.weight * member.holds
        errors, curvatures = _derivatives(margins + bias, labels, ~held_out)
        bias += float(np.clip(errors.sum() / curvatures.sum(), -2, 2))
        loss = np.logaddexp(0, np.where(labels, -1, 1) * (margins + bias))[held_out].sum()
        best, stale = ((loss, len(members), bias), 0) if loss < best[0] else (best, stale + 1)
        if stale == _PATIENCE or not window:
            break
    _, count, bias = best
    votes = [(pool.conjunction(member.literals), member.weight) for member in members[:count]]
    return weighted_vote(int(np.floor(-bias / _UNIT)) + 1, votes)


def _derivatives(margins: Floats, labels: BoolArray, used: BoolArray) -> tuple[Floats, Floats]:
    chances = (1 + np.tanh(margins / 2)) / 2
    return (labels - chances) * used, (chances * (1 - chances) + 1e-6) * used


def _admit(
    window: list[_Member],
    errors: Floats,
    curvatures: Floats,
    annealer: Annealer,
    effort: LearningEffort,
) -> list[_Member]:
    if not window:
        return []
    names = [f"member {place + 1}" for place in range(len(window))]
    changes = np.array([_UNIT * member.weight * member.holds for member in window])
    changes -= (changes @ curvatures)[:, None] / curvatures.sum()
    prices = _LITERAL_PRICE * np.array([len(member.literals) for member in window])
    bqm = vote_bqm(names, changes, errors, curvatures, prices)
    sampling = Effort(reads=effort.reads, sweeps=effort.sweeps, dense=True)
    reads = read_bits(annealer.sample(bqm, sampling), names, pad_empty=True)
    energies = bqm.energies((reads.astype(np.int8), names))
    chosen = np.flatnonzero(reads[energies.argmin()]) if energies.min() < 0 else ()
    return [window[place] for place in chosen]


class _MemberGrower:
    """Grows short rules around badly predicted rows, towards the largest Newton gain."""

    def __init__(self, pool: Pool, used: BoolArray) -> None:
        self._values, self._used = pool.values, used
        self._by_row = np.ascontiguousarray(pool.values[:, used].T, dtype=np.float32)

    def grow(
        self, errors: Floats, curvatures: Floats, count: int, rng: np.random.Generator
    ) -> list[_Member]:
        urgency = np.abs(errors) + 1e-12
        seeds = rng.choice(len(errors), count, p=urgency / urgency.sum())
        rules = self._specialise(seeds, errors, curvatures, rng)
        members = []
        for literals in dict.fromkeys(rules):
            holds = np.all([self._values[each >> 1] ^ bool(each & 1) for each in literals], axis=0)
            step = _STEP * errors[holds].sum() / (curvatures[holds].sum() + _RIDGE)
            if weight := int(np.clip(round(step / _UNIT), -_HEAVIEST, _HEAVIEST)):
                members.append(_Member(literals, holds, weight))
        return members

    def _specialise(
        self, seeds: Indices, errors: Floats, curvatures: Floats, rng: np.random.Generator
    ) -> list[tuple[int, ...]]:
        values, rules = self._values[:, seeds].T, np.arange(len(seeds))
        moments = np.array([errors, curvatures], dtype=np.float32)[:, None, self._used]
        met = np.ones((len(seeds), len(self._by_row)), dtype=bool)
        literals, scores = [], []
        for length in range(1, _LONGEST_RULE + 1):
            inside = (moments * met).reshape(2 * len(seeds), -1)
            ones = (inside @ self._by_row).reshape(2, *values.shape)
            error, curvature = np.where(values, ones, inside.sum(axis=1).reshape(2, -1, 1) - ones)
            gains = error**2 / (np.abs(curvature) + _RIDGE) / 2
            best = (gains * (rng.random(gains.shape) < _FEATURES_SEEN)).argmax(axis=1)
            met &= self._values[best][:, self._used] == values[rules, best, None]
            literals.append(2 * best + ~values[rules, best])
            scores.append(gains[rules, best] - _GROWTH_PRICE * length)
        lengths = np.argmax(scores, axis=0) + 1
        grown = np.transpose(literals).tolist()
        return [tuple(sorted(set(rule[:n]))) for rule, n in zip(grown, lengths, strict=True)]
