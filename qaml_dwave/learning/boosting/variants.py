"""Near-duplicates of the members: one condition moved, exchanged, added or dropped.

A variant is judged by the exact change in loss at its member's weight.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.histograms import Histograms
from qaml_dwave.learning.boosting.objective import Objective
from qaml_dwave.learning.boosting.penalties import CATEGORY_LENGTH
from qaml_dwave.learning.tabular.model.columns import Column, Floats
from qaml_dwave.learning.tabular.model.rules import Rule, cut_between
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.conditions import Condition

_LEAST_GAIN = 1e-3


class Variant(NamedTuple):
    """A rule that could take a member's seat, and by how much that would lower the objective."""

    gain: float
    seat: int
    rule: Rule


def find_variants(
    histograms: Histograms,
    objective: Objective,
    committee: Committee,
    seats: Iterable[int],
    longest: int,
) -> list[Variant]:
    """Return the best variants of these members, the most gainful first."""
    matrix, penalties, scores = objective.matrix, objective.penalties, committee.scores()
    found: list[tuple[float, int, Rule]] = []
    openings, costs = [], []
    for seat in seats:
        rule, held = committee.rules[seat - 1], committee.votes[seat]
        cost = objective.switching(scores, held, committee.weights[seat])
        stems = _stems(rule)
        for stem in [*stems, rule] if len(rule) < longest and not rule.exclusive else stems:
            inside = stem.holds(matrix)
            saved = float(cost @ held - cost @ inside)
            if 0 < len(stem) < len(rule):
                found.append((saved, seat, stem))
            openings.append((seat, stem, saved if rule.exclusive else float(cost @ held)))
            costs.append(cost * _influence(rule, inside))
    if not openings:
        return []
    series = np.array(costs, dtype=np.float32)
    holding = histograms.sums(matrix, series)
    failing = series.sum(axis=1) - holding
    rates = [penalties.rate(len(stem) + 1) for _, stem, _ in openings]
    best = (np.minimum(holding, failing) + np.outer(histograms.lengths, rates)).argmin(axis=0)
    for at, ((seat, stem, saved), number) in enumerate(zip(openings, best, strict=True)):
        last, cost = histograms.condition(number), holding[number, at]
        if failing[number, at] < cost:
            last, cost = ~last, failing[number, at]
        found.append((saved - cost, seat, committee.rules[seat - 1].like([*stem, last])))
    prices, asked = objective.prices(committee), penalties.prices([rule for *_, rule in found])
    variants = [
        Variant(saved + prices[seat] - price, seat, rule)
        for (saved, seat, rule), price in zip(found, asked, strict=True)
        if rule != committee.rules[seat - 1]
    ]
    return sorted(variants, key=lambda variant: -variant.gain)


def settle(objective: Objective, committee: Committee, columns: Iterable[Column]) -> Committee:
    """Move each cut to its best place among the rows themselves, and likewise each set."""
    matrix, is_whole = objective.matrix, [column.whole for column in columns]
    scores = committee.scores()
    for seat in committee.seats[1:]:
        held, weight = committee.votes[seat], committee.weights[seat]
        cost = objective.switching(scores, held, weight)
        before = rule = committee.rules[seat - 1]
        for old in before:
            stem = Rule(tuple(each for each in rule if each != old))
            influence = _influence(rule, stem.holds(matrix))
            rows = np.flatnonzero((influence != 0) & ~np.isnan(matrix[old.column]))
            values = matrix[old.column, rows]
            costs = (cost * influence)[rows] * (-1 if old.negated else 1)
            if old.among:
                new = _best_set(old, values, costs, objective.penalties.rate(len(rule)))
            else:
                new = _best_cut(old, values, costs, is_whole[old.column])
            rule = rule.like([*stem, new])
        if rule != before and len(rule) == len(before):
            committee = committee.exchanged(seat, rule, matrix)
            scores += weight * committee.votes[seat] - weight * held
    return committee


def _stems(rule: Rule) -> list[Rule]:
    return [Rule(rule.conditions[:at] + rule.conditions[at + 1 :]) for at in range(len(rule))]


def _influence(rule: Rule, stem_holds: BoolArray) -> Floats:
    """Return how the rule's vote changes on each row as its remaining condition comes to hold."""
    return 1.0 - 2.0 * stem_holds if rule.exclusive else stem_holds.astype(float)


def _best_cut(old: Condition, values: Floats, costs: Floats, whole: bool) -> Condition:
    if len(old.cuts) != 1:
        return old
    distinct, group = np.unique(values, return_inverse=True)
    below = np.cumsum(np.bincount(group, costs))[:-1]
    if not len(below):
        return old
    totals = below if old.low is None else costs.sum() - below
    at = int(totals.argmin())
    if totals[at] > costs @ old.plain.admits(values) + _LEAST_GAIN:
        return old
    cut = cut_between(distinct[at], distinct[at + 1], whole)
    low, high = (None, cut) if old.low is None else (cut, None)
    return Condition(old.column, low, high, negated=old.negated)


def _best_set(old: Condition, values: Floats, costs: Floats, rate: float) -> Condition:
    listed = values >= 0
    totals = np.bincount(values[listed].astype(np.intp), costs[listed])
    among = tuple(np.flatnonzero(totals < -rate * CATEGORY_LENGTH).tolist())
    return Condition(old.column, among=among, negated=old.negated) if among else old
