"""When an exact model would only memorise the rows, held-out rows choose what is learned."""

import numpy as np

from qaml_dwave.annealing.annealer import Annealer
from qaml_dwave.learning.layered.covering import Dictionary
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import Formula
from qaml_dwave.learning.layered.pruning import pruned_labels
from qaml_dwave.learning.layered.readings import complete, shortest_cover
from qaml_dwave.learning.layered.voting import learn_vote
from qaml_dwave.logic.columns import BoolArray

_LEAST_ROWS = 200
# An exact model is trusted if it is this short, or has this many rows for each literal.
_SHORT_PRICE = 48
_ROWS_PER_LITERAL = 50
_HELD_OUT_SHARE = 0.15


def memorises(dictionary: Dictionary) -> bool:
    rows = dictionary.pool.rows
    allowed = max(_SHORT_PRICE, rows / _ROWS_PER_LITERAL)
    return rows >= _LEAST_ROWS and dictionary.expected_price > allowed


def generalise(
    dictionary: Dictionary, annealer: Annealer, effort: LearningEffort, rng: np.random.Generator
) -> Dictionary | Formula:
    """Return the exact cover, a cover of the labels without their noise, or a finished vote."""
    pool, labels, offset = dictionary.pool, dictionary.labels, dictionary.offset
    held_out = rng.permutation(pool.rows) < _HELD_OUT_SHARE * pool.rows
    shift = pool.evaluate([offset])[0]

    def errors(predicted: BoolArray) -> int:
        return int(np.count_nonzero((predicted != labels) & held_out))

    trial = complete(Dictionary(pool.take(~held_out), labels[~held_out]), effort, rng)
    exact = errors(pool.evaluate([trial.formula(trial.draft)])[0])
    denoised, size = pruned_labels(pool, labels, ~held_out, trial.rules)
    prune = errors(denoised) <= exact and 2 * size < trial.price
    to_beat = errors(denoised) if prune else exact
    # A vote is far harder to read and to search, so it must win by more than luck.
    if (needed := to_beat - np.sqrt(to_beat)) > 1:
        vote = learn_vote(pool, labels ^ shift, held_out, annealer, effort, rng)
        if errors(pool.evaluate([vote])[0] ^ shift) < needed:
            return vote
    if not prune:
        return complete(dictionary, effort, rng)
    denoised, _ = pruned_labels(pool, labels, np.ones_like(labels), trial.rules)
    return complete(shortest_cover(pool, denoised ^ shift, effort, rng), effort, rng)
