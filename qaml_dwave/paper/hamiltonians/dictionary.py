"""The paper's dictionary: every row of Table I, on every two input bits and every output bit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.paper.hamiltonians.functions import FUNCTION_COUNT, boolean_form
from qaml_dwave.paper.hamiltonians.votes import Floats, one_each


class Entry(NamedTuple):
    """The weak classifier "bit `output` equals ``f_function(first, second)``", by positions."""

    function: int
    first: int
    second: int
    output: int


@dataclass(frozen=True)
class Dictionary:
    """Weak classifiers over vectors that hold the named input bits, then the output bits.

    Pairs of inputs are unordered, as in the paper's figures, unless `ordered`, as in its size
    formula. Entries that vote alike are all kept.

    >>> len(Dictionary(["a", "b", "c"], ["y"]))
    48
    """

    inputs: Sequence[str]
    outputs: Sequence[str]
    ordered: bool = False

    def __post_init__(self) -> None:
        if not self.inputs or not self.outputs or len(set(self.bits)) < len(self.bits):
            raise InputError(
                "A dictionary needs at least one input bit and one output bit, and a different "
                "name for each."
            )

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def bits(self) -> tuple[str, ...]:
        return (*self.inputs, *self.outputs)

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        choose = permutations if self.ordered else combinations
        # A lone input is paired with itself.
        pairs = list(choose(range(len(self.inputs)), 2)) or [(0, 0)]
        return tuple(
            Entry(function, first, second, output)
            for output in range(len(self.inputs), len(self.bits))
            for first, second in pairs
            for function in range(FUNCTION_COUNT)
        )

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each entry's Boolean form, numbered because several entries may share one."""
        bits = self.bits
        return tuple(
            f"h{number}: {boolean_form(function, bits[first], bits[second], bits[output])}"
            for number, (function, first, second, output) in enumerate(self.entries)
        )

    def votes(self, vectors: ArrayLike) -> Floats:
        """Return +1 or -1 from each entry on each vector, with shape (vectors, entries)."""
        return self._votes(vectors, np.arange(len(self)))

    def vote(self, vectors: ArrayLike, weights: ArrayLike) -> Floats:
        """Return ``votes(vectors) @ weights`` without asking the entries that have no weight."""
        vector = one_each(weights, len(self))
        members = np.flatnonzero(vector)
        return self._votes(vectors, members) @ vector[members]

    def _votes(self, vectors: ArrayLike, numbers: NDArray[np.intp]) -> Floats:
        given = np.asarray(vectors)
        if given.ndim != 2 or given.shape[1] != len(self.bits) or not np.isin(given, (0, 1)).all():
            raise InputError(
                f"Give vectors as rows of {len(self.bits)} bits, each 0 or 1: the inputs, then "
                "the outputs."
            )
        bits = given.astype(np.uint8)
        function, first, second, output = np.array(self.entries)[numbers].T
        values = (function.astype(np.uint8) >> (2 * bits[:, first] + bits[:, second])) & 1
        return np.where(values == bits[:, output], 1.0, -1.0)
