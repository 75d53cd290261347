"""Choosing each bit's rules by annealing. Several bits share one job when they fit its window."""

from collections.abc import Iterator, Sequence

import dimod
import numpy as np

from qaml_dwave.hamiltonians.cover import cover_bqm
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.learning.layered.covering import (
    CandidateCover,
    covered_by,
    greedy_cover,
    total_price,
    without_redundant,
)
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import Formula
from qaml_dwave.learning.layered.pool import group_rows
from qaml_dwave.learning.layered.rules import Implicant
from qaml_dwave.learning.layered.wording import describe
from qaml_dwave.logic.columns import BoolArray, unpack, unpack_many
from qaml_dwave.logic.fields import Field
from qaml_dwave.samplers.annealer import Annealer, Effort, reads_or_raise

COVER_ROUNDS = 8
# The dearest rule costs this share of the least reward, so covering a row always pays.
_PRICE_SHARE = 0.6
_LONGEST_NAME = 120


class Selection:
    """The rules chosen so far for one bit, and the window of candidates on offer."""

    def __init__(self, name: str, dictionary: CandidateCover, fields: Sequence[Field]) -> None:
        self._name, self._dictionary, self._fields = name, dictionary, fields
        self._chosen: list[Implicant] = []
        self._wanted = covered_by(dictionary.draft)
        self._window: list[Implicant] = []
        self.variables: list[str] = []

    @property
    def open(self) -> bool:
        """Whether there is anything to choose: there is not when one rule covers what is left."""
        return bool(self._wanted) and all(
            self._wanted & ~rule.covers for rule in self._dictionary.rules
        )

    def offer(self, width: int) -> dimod.BinaryQuadraticModel:
        """Fill the window with up to `width` candidates, and return their training BQM."""
        self._window = self._shortlist(width)
        self.variables = [self._variable(place, rule) for place, rule in enumerate(self._window)]
        count = self._dictionary.positives
        covers = unpack_many([rule.covers for rule in self._window], count).T
        covers = covers[:, unpack(self._wanted, count) & covers.any(axis=0)]
        # Rows that the same rules cover are one demand, and one that few rules meet weighs more.
        covers = covers[:, group_rows(covers)[0]]
        weights = covers.sum(axis=0) ** -2.0
        prices = np.array([rule.price + 1 for rule in self._window])
        prices *= _PRICE_SHARE * (covers @ weights).min(initial=1.0) / prices.max(initial=1.0)
        bqm = cover_bqm(self.variables, covers, weights, prices)
        bqm.normalize()
        return bqm

    def accept(self, reads: BoolArray) -> None:
        """Take the read that leads to the cheapest cover, which the BQM only approximates."""
        distinct = reads[group_rows(reads.T)[0]]
        options = [[self._window[place] for place in np.flatnonzero(read)] for read in distinct]
        self._chosen = min((self._with(option) for option in options), key=self._final_price)
        self._wanted &= ~covered_by(self._chosen)

    def formula(self) -> Formula:
        """Return the bit's model. Rows that the rounds left uncovered are covered greedily."""
        rest = greedy_cover(self._dictionary.rules, self._wanted)
        return self._dictionary.formula(self._with(list(rest)))

    def _with(self, rules: Sequence[Implicant]) -> list[Implicant]:
        return without_redundant([*self._chosen, *rules])

    def _final_price(self, chosen: Sequence[Implicant]) -> tuple[float, int]:
        """Estimate the finished cover's price; of equals, prefer the one that is nearer done."""
        left = self._wanted & ~covered_by(chosen)
        rest = greedy_cover([*self._window, *self._dictionary.draft], left)
        return total_price(without_redundant([*chosen, *rest])), left.bit_count()

    def _shortlist(self, width: int) -> list[Implicant]:
        """Return the leading rules of several covers that share no rule."""
        rules = self._dictionary.rules
        draft = greedy_cover(self._dictionary.draft, self._wanted)
        window = dict(zip(draft, range(max(1, 2 * width // 3)), strict=False))
        aim = covered_by(window) & self._wanted
        while len(window) < width:
            rules = [rule for rule in rules if rule not in window]
            more = dict(zip(greedy_cover(rules, aim), range(width - len(window)), strict=False))
            if not more:
                break
            window |= more
        return list(window)

    def _variable(self, place: int, rule: Implicant) -> str:
        text = describe(self._dictionary.pool.conjunction(rule.literals), self._fields)
        return f"{self._name} rule {place + 1}: {text[:_LONGEST_NAME]}"


def jobs(
    selections: Sequence[Selection], window: int, effort: LearningEffort
) -> Iterator[tuple[dimod.BinaryQuadraticModel, list[Selection]]]:
    """Yield one round's BQMs, each of at most `window` variables, with the bits that it serves."""
    job, served = dimod.BinaryQuadraticModel(dimod.BINARY), list[Selection]()
    for selection in selections:
        part = selection.offer(min(window, effort.window))
        if job.num_variables + part.num_variables > window:
            yield job, served
            job, served = dimod.BinaryQuadraticModel(dimod.BINARY), []
        job.update(part)
        served.append(selection)
    if served:
        yield job, served


def select(selections: Sequence[Selection], annealer: Annealer, effort: LearningEffort) -> None:
    """Anneal round after round, each on the rows that are still uncovered."""
    sampling = Effort(reads=effort.reads, sweeps=effort.sweeps, dense=True)
    for _ in range(COVER_ROUNDS):
        undecided = [selection for selection in selections if selection.open]
        windows = list(jobs(undecided, annealer.window, effort))
        outcomes = annealer.sample_many([(bqm, sampling) for bqm, _ in windows])
        for (_, served), samples in zip(windows, map(reads_or_raise, outcomes), strict=True):
            for selection in served:
                selection.accept(read_bits(samples, selection.variables, pad_empty=True))
