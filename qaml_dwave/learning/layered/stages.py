"""Rows as one learning problem for each bit, in which later bits see the earlier signals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.layered.covering import CandidateCover
from qaml_dwave.learning.layered.cuts import fixed_bits, propose_cuts, settle_cuts
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import Formula, Source, leaf
from qaml_dwave.learning.layered.gates import Evaluator
from qaml_dwave.learning.layered.generalising import generalise, memorises
from qaml_dwave.learning.layered.pool import Indices, Pool, without_contradictions
from qaml_dwave.learning.layered.readings import complete, shortest_cover
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field, input_count
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows
from qaml_dwave.progress import Progress
from qaml_dwave.samplers.annealer import Annealer

# A longer log is learned from a sample, to which the rows that the model gets wrong are added.
_SAMPLE_ROWS = 16_384
_MOST_SAMPLES = 6


@dataclass(frozen=True, eq=False)
class TargetBit:
    """One bit of a signal or an output. `labels` mean nothing where `known` is false."""

    name: str
    labels: BoolArray
    known: BoolArray


Proposal = CandidateCover | Formula
"""Candidates that the annealer has yet to choose among, or a vote that it has chosen."""


class Stages:
    """The columns that bits are learned from: input bits, and the signals learned so far.

    Without an `annealer`, every bit is covered exactly.
    """

    def __init__(
        self,
        fields: Sequence[Field],
        rows: Rows,
        effort: LearningEffort,
        rng: np.random.Generator,
        annealer: Annealer | None,
    ) -> None:
        self._fields, self._rows, self._codes = fields, rows, rows.inputs
        self._effort, self._rng, self._annealer = effort, rng, annealer
        self._columns: dict[Source, BoolArray] = {}
        self._sources: list[Source] = [*fixed_bits(fields, self._codes)]

    def propose(
        self,
        coding: OutputCoding,
        outputs: Sequence[str],
        signals: Sequence[str],
        progress: Progress,
    ) -> Iterator[tuple[TargetBit, Proposal]]:
        """Yield each bit's proposal, signals first."""
        for name in dict.fromkeys([*signals, *outputs]):
            values = self._rows.values.get(name, np.full(len(self._rows), None))
            known = np.not_equal(values, np.array(None))
            found = []
            for bit, labels in coding.encode(name, values).items():
                progress(f"Growing rules for {bit}")
                target = TargetBit(bit, labels, known)
                found.append((target, self._propose(target)))
            if name in signals:
                for target, proposal in found:
                    self._add_signal(target, proposal)
            yield from found

    def settle(self, formula: Formula, target: TargetBit) -> Formula:
        """Give the formula's thresholds their final places."""
        columns = {source: self._column(source)[target.known] for source in {*formula.sources()}}
        rng = self._rng if self._effort.vary else None
        return settle_cuts(formula, self._fields, self._codes[target.known], columns, rng)

    def _propose(self, target: TargetBit) -> Proposal:
        rows = np.flatnonzero(target.known)
        sample = self._sample(rows, _SAMPLE_ROWS)
        for _ in range(_MOST_SAMPLES):
            pool, labels = without_contradictions(self._pool(target, sample), target.labels[sample])
            dictionary = shortest_cover(pool, labels, self._effort, self._rng)
            if self._annealer and memorises(dictionary) and self._may_generalise(rows):
                return generalise(dictionary, self._annealer, self._effort, self._rng)
            complete(dictionary, self._effort, self._rng)
            if len(sample) == len(rows):
                break
            wrong = np.setdiff1d(rows[(self._predict(dictionary) != target.labels)[rows]], sample)
            if not len(wrong):
                break
            sample = np.union1d(sample, self._sample(wrong, _SAMPLE_ROWS // 4))
        return dictionary

    def _may_generalise(self, rows: Indices) -> bool:
        """A complete table leaves nothing to predict, so it is learned exactly however long."""
        inputs = input_count(self._fields)
        whole = len(rows) >= inputs and len(np.unique(self._codes[rows], axis=0)) == inputs
        return self._effort.derive and not whole

    def _sample(self, rows: Indices, most: int) -> Indices:
        return rows if len(rows) <= most else self._rng.choice(rows, most, replace=False)

    def _pool(self, target: TargetBit, rows: Indices) -> Pool:
        pool = Pool.of(((leaf(s), self._column(s)[rows]) for s in self._sources), len(rows))
        codes, labels = self._codes[rows], target.labels[rows]
        cuts = propose_cuts(self._fields, codes, pool.values, labels, self._effort.splits)
        return pool.extended((leaf(cut), cut.holds(codes.T)) for cut in cuts)

    def _add_signal(self, target: TargetBit, proposal: Proposal) -> None:
        """Offer a signal to later stages: as it was logged, and as modelled where it was not."""
        self._columns[target.name] = np.where(target.known, target.labels, self._predict(proposal))
        self._sources.append(target.name)

    def _predict(self, proposal: Proposal) -> BoolArray:
        formula = proposal if isinstance(proposal, Formula) else proposal.formula(proposal.draft)
        evaluate = Evaluator([formula])
        return evaluate({s: self._column(s) for s in evaluate.sources}, len(self._codes))[0]

    def _column(self, source: Source) -> BoolArray:
        if isinstance(source, Condition) and source not in self._columns:
            self._columns[source] = source.holds(self._codes.T)
        return self._columns[source]
