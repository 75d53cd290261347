"""The second layer of a pool: every kind of derived feature that the rows support."""

from collections import Counter
from itertools import combinations

import numpy as np

from qaml_dwave.learning.layered.derived.counts import count_features
from qaml_dwave.learning.layered.derived.merges import merged_features
from qaml_dwave.learning.layered.derived.numbers import comparison_features
from qaml_dwave.learning.layered.derived.parities import (
    noisy_parity,
    parity_of_products,
    strong_parities,
)
from qaml_dwave.learning.layered.formula import Formula, parity
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.logic.columns import BoolArray

_MOST_MASKS = 3


def derived_features(pool: Pool, labels: BoolArray, rng: np.random.Generator) -> list[Formula]:
    """Return candidates only: a feature enters a model if rules that use it prove shorter."""

    def xor(group: tuple[int, ...]) -> Formula:
        return parity([pool.formulas[index] for index in group])

    groups = strong_parities(pool, labels)
    masks = _masks(groups)
    features = [
        *map(xor, [*groups, *masks]),
        *merged_features(pool, labels),
        *count_features(pool, labels),
        *comparison_features(pool, labels),
        *filter(None, [noisy_parity(pool, labels, rng), parity_of_products(pool, labels)]),
    ]
    for mask in masks:
        unmasked = labels ^ np.logical_xor.reduce(pool.values[list(mask)])
        features += [parity([xor(mask), each]) for each in comparison_features(pool, unmasked)]
    return features


def _masks(groups: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """Return the parts that strong parities share: xored out, they may reveal a simpler rest."""
    parts = Counter(part for group in groups for part in combinations(group, len(group) - 1))
    return [part for part, times in parts.most_common(_MOST_MASKS) if times > 1]
