"""Applying the tests of hints and classes, without building an object that takes too long."""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field
from qaml_dwave.programs.codecs.layout import CodedInput, Layout, coded_inputs
from qaml_dwave.programs.codecs.records import Record

# A constructor that is quick at the last of these sizes neither loops nor allocates by them.
_SIZES = tuple(2**bits for bits in range(8, 29, 4))
_SLOW_SECONDS = 0.02


class Vetting:
    """The tests of one input. They run a class's constructor in this process, with no time limit.

    So a large number is approached by steps, and the input is capped below any that is slow.
    """

    def __init__(self, coded: CodedInput) -> None:
        self._coded, self._layout = coded, Layout(coded.fields)
        builds = any(isinstance(each, Record) and each.tests for each in coded.codec.walk())
        self._sizes = _SIZES if builds and self._layout.open else ()

    def __call__(self, codes: Codes) -> BoolArray:
        steps = [self._layout.clamped(codes, size).tolist() for size in self._sizes]
        rows = zip(codes.tolist(), *steps, strict=True)
        return np.array([self._passes(row, smaller) for row, *smaller in rows], dtype=bool)

    def _passes(self, row: list[int], smaller: Sequence[list[int]]) -> bool:
        for size, step in zip(self._sizes, smaller, strict=True):
            if size > self._coded.cap:
                return False
            # Twice, since a collection of garbage may have taken the time.
            if size > _SIZES[0] and self._is_slow(step) and self._is_slow(step):
                self._coded.cap = size // 16
                return False
            if step == row:
                break
        return self._allows(row)

    def _is_slow(self, row: Sequence[int]) -> bool:
        start = time.thread_time()
        self._allows(row)
        return time.thread_time() - start > _SLOW_SECONDS

    def _allows(self, row: Sequence[int]) -> bool:
        return self._coded.codec.allows(self._coded.codec.decode(row))


def caps(fields: Sequence[Field]) -> Iterator[str]:
    """Yield a caveat for each input that has been capped."""
    for coded, _ in coded_inputs(fields):
        if coded.cap < math.inf:
            kept = f"numbers in {coded.name} kept within {coded.cap:,} of zero"
            yield f"{kept}, as it is slow to build"
