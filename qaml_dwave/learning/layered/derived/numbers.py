"""Groups of bits read as binary numbers, and compared with each other or with constants."""

import operator
from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from qaml_dwave.learning.layered.derived.evidence import beyond_chance, correlations, standardised
from qaml_dwave.learning.layered.formula import Formula, greater, number_at_least
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.logic.columns import BoolArray

Digit = tuple[int, int, bool, bool]
"""One place of two numbers: a feature of each, and whether each is read inverted."""

_LEADERS = 6
_BEST_COMPARISONS = 3
# Columns of one number lie side by side, or interleaved with the other's, in either order.
_STRIDES = (-1, 1, -2, 2)
_LEAST_ROWS = 24
_FREE_CHAIN_CORRELATION = 0.85
_WIDEST_NUMBER = 64
_MOST_CONSTANTS = 600


def comparison_features(pool: Pool, labels: BoolArray) -> list[Formula]:
    """Return the comparisons of two bit groups that agree best with the labels."""
    strengths = correlations(pool.values, labels)
    leaders = [
        int(index)
        for index in np.argsort(-np.abs(strengths))[:_LEADERS]
        if abs(strengths[index]) > beyond_chance(len(pool))
    ]
    heads = [(a, b, strengths[a] < 0, strengths[b] > 0) for a, b in combinations(leaders, 2)]
    if not heads:
        return []
    scored = [_trim(chain, pool.values, labels) for chain in _neighbour_chains(heads, len(pool))]
    # A chain of freely chosen columns fits any labels somewhat, so it must fit them well.
    free = _trim(_greedy_chain(pool.values, labels), pool.values, labels)
    if free[0] > _FREE_CHAIN_CORRELATION * np.sqrt(pool.rows):
        scored.append(free)
    scored.sort(key=lambda each: -each[0])
    features = []
    for _, chain in [each for each in scored if len(each[1]) > 1][:_BEST_COMPARISONS]:
        digits = [
            (pool.formulas[a].inverted_if(invert_a), pool.formulas[b].inverted_if(invert_b))
            for a, b, invert_a, invert_b in chain
        ]
        features += [greater(digits), greater((b, a) for a, b in digits)]
    return features


def _neighbour_chains(heads: Sequence[Digit], features: int) -> Iterator[list[Digit]]:
    """Continue each highest place along the columns; a sign bit counts against the rest."""
    for (a, b, invert_a, invert_b), stride, signed in product(heads, _STRIDES, (False, True)):
        chain = [(a, b, invert_a, invert_b)]
        left, right = a + stride, b + stride
        while min(left, right) >= 0 and max(left, right) < features and left != b and right != a:
            chain.append((left, right, invert_a ^ signed, invert_b ^ signed))
            left, right = left + stride, right + stride
        yield chain


def _greedy_chain(values: BoolArray, labels: BoolArray) -> list[Digit]:
    """Whatever the columns' order, the two that tell most among the rows still tied come next."""
    chain: list[Digit] = []
    while len(labels) >= _LEAST_ROWS:
        strengths = correlations(values, labels)
        a, b = (int(index) for index in np.argsort(-np.abs(strengths))[:2])
        chain.append((a, b, strengths[a] < 0, strengths[b] > 0))
        tied = values[a] ^ chain[-1][2] == values[b] ^ chain[-1][3]
        if tied.mean() > 0.9:
            break
        values, labels = values[:, tied], labels[tied]
    return chain


def _trim(chain: list[Digit], values: BoolArray, labels: BoolArray) -> tuple[float, list[Digit]]:
    """Return the best score of a leading part of the chain, and the longest part that has it."""
    target, tied = standardised(labels), np.arange(len(labels))
    score, best, length = 0.0, 0.0, 0
    for place, (a, b, invert_a, invert_b) in enumerate(chain, start=1):
        lead = (values[a, tied] ^ invert_a).astype(np.float32) - (values[b, tied] ^ invert_b)
        score += float(lead @ target[tied])
        tied = tied[lead == 0]
        if score >= best:
            best, length = score, place
    return best, chain[:length]


def threshold_features(pool: Pool, labels: BoolArray) -> list[Formula]:
    """If sorting by a run of columns puts equal labels together, return where the label turns."""
    count = len(pool)
    runs = [range(count), range(count // 2), range(count // 2, count)]
    groups = [list(order)[:_WIDEST_NUMBER] for run in runs for order in (run, run[::-1])]
    turns = [(_turns(pool.values[group], labels), group) for group in groups if len(group) > 2]
    constants, group = min(turns, key=lambda each: len(each[0]) or np.inf, default=([], []))
    by_chance = 2 * len(labels) * labels.mean() * (1 - labels.mean())
    if len(constants) > min(_MOST_CONSTANTS, by_chance / 5):
        return []
    digits = [pool.formulas[index] for index in group]
    return [number_at_least(constant, digits) for constant in constants]


def _turns(digits: BoolArray, labels: BoolArray) -> list[int]:
    """Return where the label changes; nothing if one number has both labels."""
    places = np.uint64(1) << np.arange(len(digits), dtype=np.uint64)[::-1]
    numbers = places @ digits
    order = numbers.argsort(kind="stable")
    turning = np.flatnonzero(labels[order[1:]] != labels[order[:-1]])
    below, above = numbers[order[turning]].tolist(), numbers[order[turning + 1]].tolist()
    if any(map(operator.eq, below, above)):
        return []
    return [(low + high + 1) // 2 for low, high in zip(below, above, strict=True)]
