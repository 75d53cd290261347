"""Fragments of rules: two literals that keep appearing together become one feature.

The complement of such a product is an OR, which a rule can then use too. Repeated, this builds
the inner gates of multi-level logic, whose flat list of rules would be far too long to learn.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from qaml_dwave.learning.layered.formula import Formula, parity
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.learning.layered.rules import Implicant

_PRODUCTS = 32
_XORS = 10
_LARGEST_FEATURE = 32


def fragment_features(pool: Pool, rules: Sequence[Implicant]) -> list[Formula]:
    """Return the features that `rules` use more than once, and their commonest pairs."""
    uses = [0] * len(pool)
    products: dict[tuple[int, int], float] = defaultdict(float)
    for rule in rules:
        for literal in rule.literals:
            uses[literal >> 1] += 1
        for a, b in combinations(rule.literals, 2):
            if pool.formulas[a >> 1].size + pool.formulas[b >> 1].size <= _LARGEST_FEATURE:
                products[a, b] += math.log2(1 + rule.covers.bit_count())
    # A pair that also appears with both literals inverted suggests an XOR.
    xors = {
        (a, b): min(weight, products[a ^ 1, b ^ 1])
        for (a, b), weight in products.items()
        if not a & 1 and (a ^ 1, b ^ 1) in products
    }
    return [
        *(formula for formula, used in zip(pool.formulas, uses, strict=True) if used > 1),
        *map(pool.conjunction, _heaviest(products, _PRODUCTS)),
        *(
            parity([pool.formulas[a >> 1], pool.formulas[b >> 1]])
            for a, b in _heaviest(xors, _XORS)
        ),
    ]


def _heaviest(weights: dict[tuple[int, int], float], count: int) -> list[tuple[int, int]]:
    return sorted(weights, key=weights.__getitem__, reverse=True)[:count]
