"""The search for a dictionary: enough candidate rules to cover every positive row."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_

import numpy as np

from qaml_dwave.learning.layered.formula import NEVER, Formula, Op, any_of, parity
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.learning.layered.rules import Implicant, ImplicantGrower, feature_price
from qaml_dwave.logic.columns import BoolArray, Column, all_rows, unpack

# Rules much weaker than a batch's best are not counted on: regrowing usually betters them.
_WEAKEST_SHARE = 0.4
_MEMBER_PRICE = 0.4


class CandidateCover:
    """Candidate rules for one reading of a bit: ``bit = offset xor (any chosen rule)``.

    `labels` are already the bit's xor the offset's. The `draft` is a greedy cover, which guides
    the growth of rules and prices this reading against others.
    """

    def __init__(self, pool: Pool, labels: BoolArray, offset: Formula = NEVER) -> None:
        self.pool, self.labels, self.offset = pool, labels, offset
        self.batches = 0
        self._price_per_row, self._sums_price = 1.0, 0.0
        self._grower = ImplicantGrower(pool, labels)
        self._rules: dict[tuple[int, ...], Implicant] = {}
        self.positives = self._grower.positives
        self.uncovered = all_rows(self.positives)
        self.draft: list[Implicant] = []

    @property
    def rules(self) -> list[Implicant]:
        return list(self._rules.values())

    @property
    def price(self) -> float:
        """The draft's length in literals. A sum's members were fitted too, and are paid once."""
        return feature_price(self.offset) + total_price(self.draft) + self._sums_price

    @property
    def expected_price(self) -> float:
        """The draft's price once it is finished, if the rest costs what its last rules did."""
        if not self.uncovered:
            return self.price
        return self.price + self._price_per_row * self.uncovered.bit_count()

    def formula(self, chosen: Iterable[Implicant]) -> Formula:
        rules = any_of(self.pool.conjunction(rule.literals) for rule in chosen)
        return parity([self.offset, rules])

    def extend(self, seeds: int, rng: np.random.Generator) -> None:
        """Grow one batch of rules from rows that the draft leaves uncovered."""
        self._grow(self.uncovered, self.uncovered, seeds, rng)
        self.batches += 1
        best, rules, rows = 0, len(self.draft), self.uncovered.bit_count()
        for rule in greedy_cover(self.rules, self.uncovered):
            gain = (rule.covers & self.uncovered).bit_count()
            if gain < _WEAKEST_SHARE * best:
                break
            best = max(best, gain)
            self.draft.append(rule)
            self.uncovered &= ~rule.covers
        self._price_per_row = total_price(self.draft[rules:]) / (rows - self.uncovered.bit_count())
        self.draft = without_redundant(self.draft)
        used = (self.pool.formulas[each >> 1] for rule in self.draft for each in rule.literals)
        members = [formula.size for formula in used if formula.op is Op.SUM]
        self._sums_price = _MEMBER_PRICE * max(members, default=0)

    def diversify(self, seeds: int, rng: np.random.Generator) -> None:
        """Grow rivals to the draft's rules, from the rows that only one of them covers."""
        once = twice = 0
        for rule in self.draft:
            twice |= once & rule.covers
            once |= rule.covers
        if len(self.draft) > 1:
            self._grow(once & ~twice, once, seeds, rng)
            self._grow(once & ~twice, once & ~twice, seeds, rng)
            rival = without_redundant(list(greedy_cover(self.rules, once)))
            self.draft = min(self.draft, rival, key=total_price)

    def _grow(self, sources: Column, wanted: Column, seeds: int, rng: np.random.Generator) -> None:
        rows = np.resize(rng.permutation(np.flatnonzero(unpack(sources, self.positives))), seeds)
        for rule in self._grower.grow(rows, wanted, rng):
            self._rules.setdefault(rule.literals, rule)


def both_ways(pool: Pool, labels: BoolArray, offset: Formula = NEVER) -> list[CandidateCover]:
    """Return the dictionaries for the rows where `labels` hold, and for the others."""
    return [CandidateCover(pool, labels, offset), CandidateCover(pool, ~labels, ~offset)]


def covered_by(rules: Iterable[Implicant]) -> Column:
    return reduce(or_, (rule.covers for rule in rules), 0)


def total_price(rules: Iterable[Implicant]) -> float:
    return sum(rule.price for rule in rules)


def greedy_cover(rules: Sequence[Implicant], wanted: Column) -> Iterator[Implicant]:
    """Yield the rule that covers most of what is still wanted for its price, while any does."""

    def entry(index: int) -> tuple[float, int]:
        return -(rules[index].covers & wanted).bit_count() / (rules[index].price + 2), index

    heap = [entry(index) for index, rule in enumerate(rules) if rule.covers & wanted]
    heapq.heapify(heap)
    while heap and wanted:
        stale = heapq.heappop(heap)
        fresh = entry(stale[1])
        if fresh == stale:
            yield rules[stale[1]]
            wanted &= ~rules[stale[1]].covers
        elif fresh[0]:
            heapq.heappush(heap, fresh)


def without_redundant(rules: Sequence[Implicant]) -> list[Implicant]:
    """Drop the rules whose rows the others cover, dearest and narrowest first."""
    ordered = sorted(rules, key=lambda rule: (-rule.price, rule.covers.bit_count()))
    later = [0]
    for rule in reversed(ordered):
        later.append(later[-1] | rule.covers)
    later.pop()
    kept, covered = [], 0
    for rule in ordered:
        if rule.covers & ~(covered | later.pop()):
            kept.append(rule)
            covered |= rule.covers
    return kept
