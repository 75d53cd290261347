"""Parities: features that matter only together, so that growing rules step by step misses them."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from qaml_dwave.learning.layered.derived.evidence import Floats, beyond_chance, spins, standardised
from qaml_dwave.learning.layered.formula import Formula, all_of, parity
from qaml_dwave.learning.layered.pool import Indices, Pool
from qaml_dwave.logic.columns import BoolArray, Column, all_rows, pack, unpack

# A solution counts only if it also meets this many rows that did not determine it.
_SPARE_ROWS = 10
_MOST_UNKNOWNS = 1500
_NOISY_UNKNOWNS = 160
_NOISY_TRIES = 24
_MOST_PAIRS = 1200
_STRONGEST = 8


def exact_parity(pool: Pool, labels: BoolArray) -> Formula | None:
    """Return a parity of features that equals the labels or their complement, if there is one."""
    terms = _solve([pack(column) for column in pool.values], pack(labels), pool.rows)
    return parity([pool.formulas[term] for term in terms]) if terms else None


def parity_of_products(pool: Pool, labels: BoolArray) -> Formula | None:
    """Like `exact_parity`, over products of two features too, and of three if there is room."""
    groups: list[tuple[int, ...]] = []
    for degree in (1, 2, 3):
        if len(groups) + comb(len(pool), degree) <= min(_MOST_UNKNOWNS, pool.rows // 2):
            groups += combinations(range(len(pool)), degree)
    columns = [pack(pool.values[list(group)].all(axis=0)) for group in groups]
    terms = _solve(columns, pack(labels), pool.rows)
    products = [all_of(pool.formulas[index] for index in groups[term]) for term in terms]
    return parity(products) if terms else None


def noisy_parity(pool: Pool, labels: BoolArray, rng: np.random.Generator) -> Formula | None:
    """Return a parity that most rows meet, by solving small samples that may hold no exception."""
    size = len(pool) + 1 + _SPARE_ROWS
    if len(pool) > _NOISY_UNKNOWNS or 2 * size > pool.rows:
        return None
    for _ in range(_NOISY_TRIES):
        rows = rng.choice(pool.rows, size, replace=False)
        terms = _solve([pack(column) for column in pool.values[:, rows]], pack(labels[rows]), size)
        if len(terms) > 1:
            agreement = np.mean(np.logical_xor.reduce(pool.values[terms]) == labels)
            if abs(agreement - 0.5) > 0.3:
                return parity([pool.formulas[term] for term in terms])
    return None


def _solve(columns: Sequence[Column], target: Column, rows: int) -> list[int]:
    """Return few columns whose xor is the target or its complement, by Gaussian elimination."""
    basis = {rows: (all_rows(rows), 0)}
    identities = []

    def reduce(column: Column, terms: int) -> tuple[Column, int]:
        while column and (pivot := basis.get(column.bit_length())):
            column, terms = column ^ pivot[0], terms ^ pivot[1]
        return column, terms

    for index, column in enumerate(columns):
        rest, terms = reduce(column, 1 << index)
        if rest:
            basis[rest.bit_length()] = rest, terms
        else:
            identities.append(terms)
    rest, terms = reduce(target, 0)
    if rest or rows < len(basis) + _SPARE_ROWS:
        return []
    # Signals that are themselves parities allow many solutions.
    while (shorter := min((terms, *(terms ^ i for i in identities)), key=int.bit_count)) != terms:
        terms = shorter
    return [int(index) for index in np.flatnonzero(unpack(terms, len(columns)))]


def strong_parities(pool: Pool, labels: BoolArray) -> list[tuple[int, ...]]:
    """Return the pairs and triples whose xor says more about the labels than its parts' do."""
    signs, target = spins(pool.values), standardised(labels)
    singles = np.abs(signs @ target)
    pairs = np.abs((signs * target) @ signs.T)
    first, second = _anchor_pairs(singles)
    triples = np.abs((signs[first] * signs[second] * target) @ signs.T)
    triples[np.arange(len(first)), first] = triples[np.arange(len(first)), second] = 0
    parts = np.maximum(np.maximum(singles[first], singles[second])[:, None], singles)
    triples *= triples > np.maximum(parts, beyond_chance(triples.size))
    pairs *= pairs > np.maximum(np.maximum.outer(singles, singles), beyond_chance(pairs.size))
    found: dict[tuple[int, ...], float] = {}
    for a, b in _largest(np.triu(pairs, 1), _STRONGEST):
        found[a, b] = pairs[a, b]
    for anchor, c in _largest(triples, 3 * _STRONGEST):
        found[tuple(sorted((int(first[anchor]), int(second[anchor]), c)))] = triples[anchor, c]
    return sorted(found, key=found.__getitem__, reverse=True)[: 2 * _STRONGEST]


def _anchor_pairs(strengths: Floats) -> Indices:
    """Return all pairs if they are few; else neighbours, and those of a strong or last feature."""
    count = len(strengths)
    if comb(count, 2) <= _MOST_PAIRS:
        return np.array(np.triu_indices(count, 1))
    pairs = [(index, index + 1) for index in range(count - 1)]
    for hub in (count - 1, *np.argsort(-strengths)[:2]):
        pairs += [(hub, other) for other in range(count) if other != hub]
    return np.array(pairs[:_MOST_PAIRS]).T


def _largest(matrix: Floats, count: int) -> list[tuple[int, int]]:
    rows, columns = np.nonzero(matrix)
    best = np.argsort(-matrix[rows, columns], kind="stable")[:count]
    return [(int(rows[index]), int(columns[index])) for index in best]
