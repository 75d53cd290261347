"""A race between readings of a bit: itself or its complement, over one layer of features or two."""

from collections.abc import Sequence

import numpy as np

from qaml_dwave.learning.layered.covering import CandidateCover, both_ways
from qaml_dwave.learning.layered.derived.layer import derived_features
from qaml_dwave.learning.layered.derived.numbers import threshold_features
from qaml_dwave.learning.layered.derived.parities import exact_parity
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import Formula
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.logic.columns import BoolArray

# A cover this cheap is not worth a search for derived features.
_PLAIN_PRICE = 16
# Fewer rows than this support any derived feature by chance.
_LEAST_ROWS = 60
# When every rival's draft has reached the price, only this many go on.
_HEATS = ((100, 3), (300, 1))
# A feature that is right this often may be the bit itself, with rules for the exceptions.
_OFFSET_AGREEMENT = 0.8


def shortest_cover(
    pool: Pool, labels: BoolArray, effort: LearningEffort, rng: np.random.Generator
) -> CandidateCover:
    """Return the most promising dictionary. A long one is left for `complete` to finish."""
    whole = exact_parity(pool, labels) if effort.derive else None
    rivals = both_ways(pool, labels)
    enough = min(whole.size, _PLAIN_PRICE) if whole else _PLAIN_PRICE
    leader = race(rivals, effort, rng, enough)
    if not leader.uncovered and leader.price <= enough:
        return leader
    if whole:
        return _with_offset(pool, labels, whole)
    if not effort.derive or pool.rows < _LEAST_ROWS:
        return _heats(rivals, effort, rng)
    leader = _heats([*rivals, *_derived_readings(pool, labels, rng)], effort, rng)
    # Intervals are all alike in price, so heats would drop them for a rival that starts well.
    intervals = _interval_readings(pool, labels)
    return race([leader, *intervals], effort, rng) if intervals else leader


def _heats(
    rivals: Sequence[CandidateCover], effort: LearningEffort, rng: np.random.Generator
) -> CandidateCover:
    for price, survivors in _HEATS:
        leader = race(rivals, effort, rng, price)
        if not leader.uncovered:
            return leader
        rivals = sorted(rivals, key=lambda rival: rival.expected_price)[:survivors]
    return rivals[0]


def complete(
    dictionary: CandidateCover, effort: LearningEffort, rng: np.random.Generator
) -> CandidateCover:
    """Grow rules until every row is covered, and then rivals for the annealer to choose among."""
    race([dictionary], effort, rng)
    dictionary.diversify(effort.seeds, rng)
    return dictionary


def race(
    rivals: Sequence[CandidateCover],
    effort: LearningEffort,
    rng: np.random.Generator,
    price: float = np.inf,
) -> CandidateCover:
    """Extend the cheapest draft until it is a whole cover or costs more than `price`."""
    while True:
        leader = min(rivals, key=lambda rival: rival.price + bool(rival.uncovered))
        if not leader.uncovered or leader.price > price or leader.batches >= effort.batches:
            return leader
        leader.extend(effort.seeds, rng)


def _with_offset(pool: Pool, labels: BoolArray, offset: Formula) -> CandidateCover:
    exceptions = labels ^ pool.column(offset)
    opposite = bool(exceptions.mean() > 0.5)
    return CandidateCover(pool, exceptions ^ opposite, offset.inverted_if(opposite))


def _derived_readings(
    pool: Pool, labels: BoolArray, rng: np.random.Generator
) -> list[CandidateCover]:
    wider = pool.with_layer(derived_features(pool, labels, rng))
    if len(wider) == len(pool):
        return []
    readings = both_ways(wider, labels)
    leads = np.abs((wider.values[len(pool) :] == labels).mean(axis=1) - 0.5)
    if leads.max() > max(_OFFSET_AGREEMENT - 0.5, abs(labels.mean() - 0.5)):
        readings.append(_with_offset(wider, labels, wider.formulas[len(pool) + leads.argmax()]))
    return readings


def _interval_readings(pool: Pool, labels: BoolArray) -> list[CandidateCover]:
    """Thresholds on one number get a pool to themselves: among bits they would fit anything."""
    formulas = threshold_features(pool, labels)
    return both_ways(pool.layer_of(formulas), labels) if formulas else []
