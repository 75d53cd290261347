"""When a flat exact model would only memorise the rows, held-out rows choose what is learned."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.layered.covering import CandidateCover, both_ways
from qaml_dwave.learning.layered.derived.fragments import fragment_features
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import Formula
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.learning.layered.pruning import pruned_labels
from qaml_dwave.learning.layered.readings import complete, race, shortest_cover
from qaml_dwave.learning.layered.voting import learn_vote
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.samplers.annealer import Annealer

_LEAST_ROWS = 200
_SHORT_PRICE = 48
_HELD_OUT_SHARE = 0.15
# Layers stop when `_PATIENCE` of them together leave more than `_PROGRESS` of the price, or
# after `_LAYER_WORK` (batch of rules, feature, row) triples, which take some seconds.
_MOST_LAYERS = 20
_PATIENCE = 3
_PROGRESS = 0.96
_LAYER_WORK = 3e8
# A cover with this share of a guess's errors has found nothing.
_HOPELESS = 0.95
# A vote costs tens of sampler calls, so it is not tried against a smaller share of errors.
_TOLERATED_ERROR = 0.01


@dataclass(frozen=True, eq=False)
class _Layer:
    """A pool on all the rows, and its cheapest cover of those that are not held out."""

    pool: Pool
    cover: CandidateCover

    def predictions(self) -> BoolArray:
        return self.pool.column(self.cover.formula(self.cover.draft))


def memorises(dictionary: CandidateCover) -> bool:
    return dictionary.pool.rows >= _LEAST_ROWS and dictionary.expected_price > _SHORT_PRICE


def generalise(
    flat: CandidateCover, annealer: Annealer, effort: LearningEffort, rng: np.random.Generator
) -> CandidateCover | Formula:
    """Return a deeper exact cover, a cover of the labels without their noise, or a vote."""
    truth = flat.labels ^ flat.pool.column(flat.offset)
    held_out = rng.permutation(len(truth)) < _HELD_OUT_SHARE * len(truth)

    def errors(predicted: BoolArray) -> int:
        return int(np.count_nonzero((predicted != truth) & held_out))

    by_chance = 2 * truth.mean() * (1 - truth.mean()) * held_out.sum()
    layers = []
    for layer in _deepen(flat, ~held_out, effort, rng):
        layers.append(layer)
        # Depth cannot help a cover that is already right, nor one that has found nothing.
        if not 0 < errors(layer.predictions()) < _HOPELESS * by_chance:
            break
    best = min(layers, key=lambda layer: layer.cover.expected_price)
    to_beat = errors(best.predictions())
    denoised, size = _denoise(layers[0], truth, ~held_out)
    noisy = errors(denoised) <= to_beat and 2 * size < best.cover.price
    if noisy:
        to_beat = errors(denoised)
    if to_beat > _TOLERATED_ERROR * held_out.sum():
        deeper = _clearly_fewer(errors(best.predictions()), errors(layers[0].predictions()))
        pool = best.pool if deeper else flat.pool
        vote = learn_vote(pool, truth, held_out, annealer, rng)
        # A vote is far harder to read and to search, so it must win by more than luck.
        if _clearly_fewer(errors(pool.column(vote)), to_beat):
            return vote
    if noisy:
        denoised, _ = _denoise(layers[0], truth, np.ones_like(truth))
        return complete(shortest_cover(flat.pool, denoised, effort, rng), effort, rng)
    offset = best.cover.offset
    deep = CandidateCover(best.pool, truth ^ best.pool.column(offset), offset)
    return complete(race([flat, deep], effort, rng), effort, rng)


def _clearly_fewer(errors: int, rival_errors: int) -> bool:
    return errors < rival_errors - math.sqrt(rival_errors) / 2


def _denoise(layer: _Layer, truth: BoolArray, used: BoolArray) -> tuple[BoolArray, int]:
    offset = layer.pool.column(layer.cover.offset)
    covered, size = pruned_labels(layer.pool, truth ^ offset, used, layer.cover.rules)
    return covered ^ offset, size


def _deepen(
    flat: CandidateCover, used: BoolArray, effort: LearningEffort, rng: np.random.Generator
) -> Iterator[_Layer]:
    """Yield layer upon layer of rule fragments while covers of the `used` rows get cheaper."""
    pool, work, prices = flat.pool, 0, list[float]()
    while len(prices) < _MOST_LAYERS and work < _LAYER_WORK:
        covers = both_ways(pool.take(used), flat.labels[used], flat.offset)
        cover = complete(race(covers, effort, rng), effort, rng)
        yield _Layer(pool, cover)
        work += sum(each.batches for each in covers) * pool.values.size
        prices.append(cover.expected_price)
        if min(prices) > _PROGRESS * min(prices[:-_PATIENCE], default=np.inf):
            return
        rules = [rule for each in covers for rule in each.draft]
        pool = flat.pool.with_layer(fragment_features(pool, rules))
