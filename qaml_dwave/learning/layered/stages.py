"""Rows as one learning problem for each bit, in which later bits see the earlier signals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.layered.cuts import fixed_bits, propose_cuts, settle_cuts
from qaml_dwave.learning.layered.effort import LearningEffort
from qaml_dwave.learning.layered.formula import Formula, Source, leaf
from qaml_dwave.learning.layered.gates import evaluate
from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.encoding import InputBit
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows


@dataclass(frozen=True, eq=False)
class Target:
    """One bit of a signal or an output. `labels` mean nothing where `known` is false."""

    name: str
    labels: BoolArray
    known: BoolArray


def targets(rows: Rows, coding: OutputCoding, names: Sequence[str]) -> Iterator[Target]:
    for name in names:
        values = rows.values.get(name, np.full(len(rows), None))
        known = np.not_equal(values, np.array(None))
        for bit, labels in coding.encode(name, values).items():
            yield Target(bit, labels, known)


class Stages:
    """The columns that bits are learned from: input bits, and the signals added so far."""

    def __init__(self, fields: Sequence[Field], rows: Rows, effort: LearningEffort) -> None:
        self._fields, self._codes, self._effort = fields, rows.inputs, effort
        self._columns: dict[Source, BoolArray] = {}
        self._sources: list[Source] = [*self._with_columns(fixed_bits(fields, self._codes))]

    def pool(self, target: Target) -> Pool:
        """Return the features on the rows where `target` is known."""
        pool = self._pool(self._sources, target.known)
        codes, labels = self._codes[target.known], target.labels[target.known]
        cuts = propose_cuts(self._fields, codes, pool.values, labels, self._effort.splits)
        return pool.extended(self._pool(self._with_columns(cuts), target.known).features())

    def add_signal(self, target: Target, model: Formula) -> None:
        """Offer a signal to later stages: as it was logged, and by `model` where it was not."""
        modelled = evaluate(model, self._columns, len(self._codes))
        self._columns[target.name] = np.where(target.known, target.labels, modelled)
        self._sources.append(target.name)

    def settle(self, formula: Formula, target: Target, rng: np.random.Generator) -> Formula:
        """Give the formula's thresholds their final places."""
        columns = {source: self._columns[source][target.known] for source in {*formula.sources()}}
        chance = rng if self._effort.vary else None
        return settle_cuts(formula, self._fields, self._codes[target.known], columns, chance)

    def _with_columns(self, bits: Sequence[InputBit]) -> Sequence[InputBit]:
        for bit in bits:
            if bit not in self._columns:
                self._columns[bit] = bit.holds(self._fields, self._codes)
        return bits

    def _pool(self, sources: Sequence[Source], known: BoolArray) -> Pool:
        features = ((leaf(source), self._columns[source][known]) for source in sources)
        return Pool.of(features, int(known.sum()))
