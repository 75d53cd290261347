"""The paper's sample problem as bits, from the bundled example's complete tables."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.rows import Rows
from qaml_dwave.paper.hamiltonians.dictionary import Dictionary
from qaml_dwave.paper.hamiltonians.votes import Floats
from qaml_dwave.paper.learning.vectors import (
    TrainingSet,
    VectorClass,
    all_vectors,
    classify_vectors,
    training_set,
)
from qaml_dwave.programs.loading import load_problem

SIDES = ("spec", "impl")
_BITS_A_FRAME = 3


@dataclass(frozen=True, eq=False)
class Triplex:
    """The paper's triplex monitor, as both sides' truth tables.

    `outputs` holds each side's output bits for every input, in lexicographic order.
    """

    dictionary: Dictionary
    outputs: Mapping[str, BoolArray]

    @property
    def fields(self) -> list[Field]:
        return [Field.boolean(name) for name in self.dictionary.inputs]

    @property
    def inputs(self) -> BoolArray:
        return all_vectors(len(self.dictionary.inputs))

    @property
    def vectors(self) -> BoolArray:
        return all_vectors(len(self.dictionary.bits))

    @functools.cached_property
    def votes(self) -> Floats:
        return self.dictionary.votes(self.vectors)

    @functools.cached_property
    def bugs(self) -> BoolArray:
        own = self.vectors[:, len(self.dictionary.inputs) :]
        classes = classify_vectors(own, *(self.per_vector(self.outputs[side]) for side in SIDES))
        return np.equal(classes, VectorClass.ERRONEOUS_IMPLEMENTED)

    @functools.cached_property
    def buggy_inputs(self) -> BoolArray:
        """For each vector, whether running its input would show a bug."""
        return self.per_vector(np.any(self.outputs["spec"] != self.outputs["impl"], axis=1))

    def per_vector(self, per_input: BoolArray) -> BoolArray:
        return np.repeat(per_input, 2 ** len(self.dictionary.outputs), axis=0)

    def training(self, side: str, correct_only: bool = False) -> TrainingSet:
        """With both labels, the training set is every vector, in order."""
        return training_set(
            self.inputs,
            self.outputs[side],
            implementation=side == "impl",
            correct_only=correct_only,
        )

    def rows(self, side: str) -> Rows:
        columns = self.outputs[side].astype(int).astype(object).T
        values = dict(zip(self.dictionary.outputs, columns, strict=True))
        return Rows(self.inputs.astype(np.uint64), values)


@functools.cache
def triplex(frames: int) -> Triplex:
    """Return the monitor over two frames, or over one: the inputs whose two frames are the same."""
    problem = load_problem("triplex")
    outputs = {}
    for side, log in zip(SIDES, (problem.spec.log, problem.impl.log), strict=True):
        assert log is not None
        rows = log.take(np.lexsort(log.inputs.T[::-1]))
        if frames == 1:
            rows = rows.take(np.flatnonzero(np.equal(*np.hsplit(rows.inputs, 2)).all(axis=1)))
        outputs[side] = np.column_stack([rows.values[name] for name in problem.outputs]) == 1
    inputs = [field.name for field in problem.fields[: frames * _BITS_A_FRAME]]
    return Triplex(Dictionary(inputs, problem.outputs), outputs)
