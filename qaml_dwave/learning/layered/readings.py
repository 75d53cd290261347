"""Which reading of a bit gives the shortest model: the bit itself, or its complement."""

import numpy as np

from qaml_dwave.learning.layered.covering import Dictionary
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import ALWAYS
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.logic.columns import BoolArray


def best_dictionary(
    pool: Pool, labels: BoolArray, effort: LearningEffort, rng: np.random.Generator
) -> Dictionary:
    """Return the dictionary with the cheapest draft."""
    rivals = [Dictionary(pool, labels), Dictionary(pool, ~labels, ALWAYS)]
    for _ in range(effort.batches):
        leader = min(rivals, key=lambda rival: rival.price + bool(rival.uncovered))
        if not leader.uncovered:
            break
        leader.extend(effort.seeds, rng)
    best = min(rivals, key=lambda rival: (rival.uncovered.bit_count(), rival.price))
    best.diversify(effort.seeds, rng)
    return best
