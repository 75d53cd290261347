"""Two-input functions that can stand for both of their inputs (functional decomposition).

If rows that differ only in `a` and `b` have the same label whenever ``g(a, b)`` is the same, the
label reads the pair through `g` alone. Merging such pairs, layer upon layer, uncovers a tree of
gates. It needs rows that are close neighbours, and so few features.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.layered.formula import Formula, all_of, parity
from qaml_dwave.learning.layered.pool import Feature, Indices, Pool
from qaml_dwave.logic.columns import BoolArray

_MOST_FEATURES = 22
# A merge needs this many neighbours that would probably have refuted it, were it wrong.
_LEAST_EVIDENCE = 5.0
_XOR = 4


def merged_features(pool: Pool, labels: BoolArray) -> list[Formula]:
    """Return the gates that remain when no more pairs merge."""
    if len(pool) > _MOST_FEATURES:
        return []
    features = pool.features()
    while len(features) > 1:
        merges = sorted(_merges(features, labels), reverse=True)
        if not merges:
            break
        free, layer = set(range(len(features))), []
        for _, a, b, gate in merges:
            if {a, b} <= free:
                free -= {a, b}
                layer.append(_gate(features[a], features[b], gate))
        features = [*(features[index] for index in sorted(free)), *layer]
    return [formula for formula, _ in features if formula.size > 1]


def _merges(features: list[Feature], labels: BoolArray) -> Iterator[tuple[float, int, int, int]]:
    """Yield (evidence, a, b, gate). Gates 0 to 3 hold for just that value of ``2 * a + b``."""
    values = np.array([column for _, column in features], dtype=np.intp)
    keys = (1 << np.arange(len(features))) @ values
    table = np.zeros(1 << len(features), dtype=np.int8)
    table[keys] = signs = np.where(labels, 1, -1).astype(np.int8)
    keys, first = np.unique(keys, return_index=True)
    values, signs = values[:, first], signs[first]
    single = [table[keys ^ (1 << index)] * signs for index in range(len(features))]
    for a, b in combinations(range(len(features)), 2):
        both = table[keys ^ (1 << a) ^ (1 << b)] * signs
        met, differed = _tally(2 * values[a] + values[b], (single[b], single[a], both))
        for gate in range(_XOR + 1):
            holds = np.isin(range(4), (1, 2) if gate == _XOR else gate)
            same = holds[:, None] == holds
            if not differed[same].any():
                rate = differed[~same].sum() / max(met[~same].sum(), 1)
                # Each pair of rows was counted from both ends.
                evidence = min(rate * met[same].sum(), differed[~same].sum()) / 2
                if evidence >= _LEAST_EVIDENCE:
                    yield evidence, a, b, gate


def _tally(corners: Indices, agreements: tuple[NDArray[np.int8], ...]) -> tuple[Indices, Indices]:
    """Count the neighbours between each two values of a pair, and those with different labels."""
    met, differed = np.zeros((2, 4, 4), dtype=np.intp)
    own = np.arange(4)
    for flip, agreement in enumerate(agreements, start=1):
        met[own, own ^ flip] = np.bincount(corners[agreement != 0], minlength=4)
        differed[own, own ^ flip] = np.bincount(corners[agreement < 0], minlength=4)
    return met, differed


def _gate(a: Feature, b: Feature, gate: int) -> Feature:
    if gate == _XOR:
        return parity([a[0], b[0]]), a[1] ^ b[1]
    wanted_a, wanted_b = divmod(gate, 2)
    formula = all_of([a[0].inverted_if(not wanted_a), b[0].inverted_if(not wanted_b)])
    return formula, (a[1] == wanted_a) & (b[1] == wanted_b)
