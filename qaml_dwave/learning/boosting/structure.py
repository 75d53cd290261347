"""Tests of whether a committee's errors are noise, or the sum of many weak effects."""

from typing import NamedTuple

import numpy as np

from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.histograms import Histograms, Sums
from qaml_dwave.learning.boosting.objective import Objective
from qaml_dwave.learning.tabular.model.columns import Floats
from qaml_dwave.learning.tabular.model.rules import Rule, votes_of
from qaml_dwave.logic.columns import BoolArray

_MOST_ROWS = 1500
_CONDITIONS = 400
# In standard errors. The statistics of likeness are skewed, and so need more.
_VOTE_LIMIT, _LIKENESS_LIMIT, _SPARE_LIMIT = 2.6, 3.5, 6.0
# Where spare columns tell of the label, this share of those limits is evidence enough.
_BENEFIT_OF_DOUBT = 0.3


class Residue(NamedTuple):
    """What a committee leaves: errors with `structure`, and unread columns that are `telling`."""

    structure: bool
    telling: bool


def examine(
    histograms: Histograms, objective: Objective, committee: Committee, rng: np.random.Generator
) -> Residue:
    """Test what a committee leaves unexplained, on a sample of the rows and of the conditions."""
    objective, committee = objective.on_sample(committee, _MOST_ROWS, rng)
    loss, weights = objective.loss, objective.loss.row_weights
    drawn = [histograms.condition(each) for each in np.unique(histograms.draw(_CONDITIONS, rng))]
    met = votes_of([Rule((each,)) for each in drawn], objective.matrix)
    centred = met - np.average(met, axis=1, weights=weights)[:, None]
    labels = (loss.positive - np.average(loss.positive, weights=weights)) * weights
    read = {each.column for rule in committee.rules for each in rule}
    spare = centred[[each.column not in read for each in drawn]]
    slopes = loss.slopes(committee.votes, committee.weights)
    evidence = _evidence(centred, labels, committee.votes, slopes)
    if _likeness(_similarity(spare), labels) > _SPARE_LIMIT:
        return Residue(evidence > _BENEFIT_OF_DOUBT, telling=True)
    if evidence > 1:
        # Labels that were flipped at random do not follow log odds, but the decision alone.
        decided = committee.scores() + loss.offset > 0
        sides = np.array([decided, ~decided])
        chance = (sides @ (weights * loss.positive) / (sides @ weights + 1e-9)) @ sides
        slopes = np.array([loss.positive - chance, chance * (1 - chance)]) * weights
        evidence = _evidence(centred, labels, sides, slopes)
    return Residue(evidence > 1, telling=False)


def _evidence(conditions: Floats, labels: Floats, members: BoolArray, slopes: Floats) -> float:
    """Return the strongest of three score tests, as a multiple of its limit.

    They take the part of each condition that the members do not explain, and ask whether the
    residuals follow a vote of all conditions by their own merits, and whether rows that are alike
    in conditions, or in pairs of them, have like residuals.
    """
    residual, curvature = slopes
    weighted = members * curvature
    gram = weighted @ members.T + 1e-6 * np.eye(len(members))
    features = conditions - np.linalg.solve(gram, weighted @ conditions.T).T @ members
    # A row's own label has no say in the vote that it is tested against.
    vote = (conditions @ labels) @ features - (conditions * features).sum(axis=0) * labels
    by_vote = residual @ vote / np.sqrt(curvature @ vote**2 + 1e-12)
    similarity = _similarity(features)
    squared = similarity**2
    pairs = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    np.fill_diagonal(pairs, 0)
    by_likeness = max(_likeness(kernel, residual) for kernel in (similarity, pairs))
    return float(max(by_vote / _VOTE_LIMIT, by_likeness / _LIKENESS_LIMIT))


def _similarity(features: Floats) -> Sums:
    single = features.astype(np.float32)
    products: Sums = single.T @ single
    np.fill_diagonal(products, 0)
    return products


def _likeness(kernel: Sums, values: Floats) -> float:
    """Return by how many standard errors similar rows have similar values."""
    single = values.astype(np.float32)
    variance = 2 * single**2 @ kernel**2 @ single**2
    return float(single @ kernel @ single / np.sqrt(variance + 1e-12))
