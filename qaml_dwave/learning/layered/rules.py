"""Candidate rules: conjunctions grown from positive rows against the negative ones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.layered.formula import Formula, Op
from qaml_dwave.learning.layered.pool import Indices, Pool
from qaml_dwave.logic.columns import BoolArray, Column, all_rows

Words = NDArray[np.uint64]
# How far chance may scale a literal's gain, so that one seed row can give different rules.
_JITTER = 0.35
# Counting goes in slices of this many words, which stay in the processor's cache.
_SLICE = 2**16


@dataclass(frozen=True)
class Implicant:
    """A conjunction of a pool's features that no negative row meets.

    `literals` are ``2 * feature + inverted``. `covers` marks the positive rows that it meets.
    """

    literals: tuple[int, ...]
    covers: Column
    price: float


def feature_price(formula: Formula) -> float:
    """Return a feature's length in literals. A derived one is cheap, since few are on offer;
    but a threshold on a number is one of many, and pays for its constant's digits."""
    if formula.op is Op.SUM and formula.weights[0] > 1:
        return 1 + len(formula.weights) / 3
    return 1 + math.log2(formula.size) / 2 if formula.size else 0.0


class ImplicantGrower:
    """Grows rules that no negative row meets. No negative row may equal a positive one."""

    def __init__(self, pool: Pool, labels: BoolArray) -> None:
        self.positives = int(labels.sum())
        self._seed_values = pool.values[:, labels]
        self._positive = _Side(self._seed_values)
        self._negative = _Side(pool.values[:, ~labels])
        self._prices = [feature_price(formula) for formula in pool.formulas]
        self._thrift = np.array(self._prices, dtype=np.float32) ** -0.25

    def grow(self, seeds: Indices, wanted: Column, rng: np.random.Generator) -> list[Implicant]:
        """Return a rule for each seed, a positive row, aiming to cover the `wanted` ones too."""
        found = dict.fromkeys(self._specialise(seeds, wanted, rng))
        return [self._rule(literals) for literals in dict.fromkeys(map(self._shorten, found))]

    def _specialise(
        self, seeds: Indices, wanted: Column, rng: np.random.Generator
    ) -> Iterator[tuple[int, ...]]:
        """Add to every rule at once the literal of its seed with the best FOIL gain."""
        values = self._seed_values[:, seeds].T
        positive = self._positive.start(wanted, len(seeds))
        negative = self._negative.start(self._negative.everything, len(seeds))
        chosen = np.empty((len(seeds), 0), dtype=np.intp)
        while True:
            done = ~negative.any(axis=1)
            yield from map(tuple, chosen[done].tolist())
            if done.all():
                return
            values, chosen = values[~done], chosen[~done]
            positive, negative = positive[~done], negative[~done]
            kept, had = self._positive.count(positive, values)
            let_in, faced = self._negative.count(negative, values)
            gain = kept * (np.log(kept / (kept + let_in)) - np.log(had / (had + faced)))
            gain *= self._thrift * (1 + _JITTER * rng.random(gain.shape, dtype=np.float32))
            best = np.where(let_in < faced, gain, -np.inf).argmax(axis=1)
            inverted = ~values[np.arange(len(best)), best]
            positive &= self._positive.literal_words(best, inverted)
            negative &= self._negative.literal_words(best, inverted)
            chosen = np.column_stack([chosen, 2 * best + inverted])

    def _shorten(self, literals: Sequence[int]) -> tuple[int, ...]:
        """Drop the literals that later ones made needless."""
        columns = [self._negative.column(literal) for literal in literals]
        later = [self._negative.everything]
        for column in reversed(columns):
            later.append(later[-1] & column)
        later.pop()
        kept, met = [], self._negative.everything
        for literal, column in zip(literals, columns, strict=True):
            if met & later.pop():
                kept.append(literal)
                met &= column
        return tuple(sorted(kept))

    def _rule(self, literals: tuple[int, ...]) -> Implicant:
        covers = self._positive.everything
        for literal in literals:
            covers &= self._positive.column(literal)
        return Implicant(literals, covers, sum(self._prices[literal >> 1] for literal in literals))


class _Side:
    """The features' values on the rows of one label, 64 rows to a word."""

    def __init__(self, values: BoolArray) -> None:
        self.everything = all_rows(values.shape[1])
        packed = np.zeros((len(values), -(-values.shape[1] // 64) * 8), dtype=np.uint8)
        packed[:, : -(-values.shape[1] // 8)] = np.packbits(values, axis=1, bitorder="little")
        self._words = packed.view(np.uint64)
        self._by_word = np.ascontiguousarray(self._words.T)
        self._columns: dict[int, Column] = {}

    def column(self, literal: int) -> Column:
        if literal not in self._columns:
            column = int.from_bytes(self._words[literal >> 1].tobytes(), "little")
            self._columns[literal] = column ^ self.everything if literal & 1 else column
        return self._columns[literal]

    def start(self, rows: Column, rules: int) -> Words:
        words = np.frombuffer(rows.to_bytes(8 * self._words.shape[1], "little"), dtype=np.uint64)
        return np.tile(words, (rules, 1))

    def literal_words(self, features: Indices, inverted: BoolArray) -> Words:
        return np.where(inverted[:, None], ~self._words[features], self._words[features])

    def count(
        self, met: Words, values: BoolArray
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Count each rule's rows: those that share each value of its seed, and all of them."""
        used = np.flatnonzero(met.any(axis=0))
        step = max(1, _SLICE // values.size)
        ones = np.zeros(values.shape, dtype=np.float32)
        for start in range(0, len(used), step):
            part = used[start : start + step]
            both = met.T[part, :, None] & self._by_word[part, None, :]
            ones += np.bitwise_count(both).sum(axis=0, dtype=np.uint32)
        totals = np.bitwise_count(met).sum(axis=1, keepdims=True, dtype=np.float32)
        return np.where(values, ones, totals - ones), totals
