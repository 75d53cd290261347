"""Simulated inputs, which show the search what is common and what it has yet to reach."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from qaml_dwave.logic.columns import Column, all_rows, unpack
from qaml_dwave.logic.fields import Codes, enumerate_codes, input_count, random_codes
from qaml_dwave.logic.network import Kind, Literal
from qaml_dwave.logic.pair import ModelPair

_MOST_ROWS = 2**14
_FEWEST_ROWS = 256
_MOST_BITS = 2**28


class Patterns:
    """Every node's value on random legal inputs, then on the inputs that anneals gave.

    If there are few enough inputs it starts with them all, and is `complete`.
    """

    def __init__(
        self, pair: ModelPair, legal: Callable[[Codes], Codes], rng: np.random.Generator
    ) -> None:
        fields = pair.encoding.fields
        rows = min(
            _MOST_ROWS, max(_FEWEST_ROWS, _MOST_BITS // (len(pair.network) + 64 * len(fields)))
        )
        self.complete = input_count(fields) <= rows
        self._pair, self._legal = pair, legal
        self._batches: list[Codes] = []
        self._columns: list[Column] = [0] * len(pair.network)
        self._ones = 0
        self.rows = 0
        self._append(
            enumerate_codes(fields, 0, input_count(fields))
            if self.complete
            else random_codes(fields, rows, rng)
        )
        self.simulated_differences = 0
        for spec, impl in pair.outputs.values():
            self.simulated_differences |= self.column(spec) ^ self.column(impl)

    def add(self, codes: Codes) -> None:
        if not self.complete:
            self._append(codes)

    def column(self, literal: Literal) -> Column:
        if literal >> 1 >= len(self._columns):
            self._catch_up()
        column = self._columns[literal >> 1]
        return column ^ self._ones if literal & 1 else column

    def holding(self, literals: Iterable[Literal]) -> Column:
        """Return the rows on which all these literals hold."""
        rows = self._ones
        for literal in literals:
            rows &= self.column(literal)
        return rows

    def nearest(
        self, literals: Sequence[Literal], rng: np.random.Generator, most: int = 1
    ) -> tuple[Codes, list[Literal]]:
        """Return inputs that meet the rarest literals first, and the literals that they miss.

        None is a difference that simulation alone saw, which a read could then repeat as its own.
        """
        rows, missed = self._ones & ~self.simulated_differences, []
        rarity = {each: self.column(each).bit_count() * rng.uniform(0.5, 2) for each in literals}
        for literal in sorted(rarity, key=rarity.__getitem__):
            if rows & self.column(literal):
                rows &= self.column(literal)
            else:
                missed.append(literal)
        return self.inputs(rows, most, rng), missed

    def inputs(self, rows: Column, most: int | None, rng: np.random.Generator) -> Codes:
        """Return up to `most` of the inputs in these rows."""
        chosen = rng.permutation(np.flatnonzero(unpack(rows, self.rows)))[:most]
        starts = np.cumsum([0, *map(len, self._batches)])
        batches = np.searchsorted(starts, chosen, side="right") - 1
        found = [self._batches[b][row - starts[b]] for b, row in zip(batches, chosen, strict=True)]
        return np.array(found, dtype=np.uint64).reshape(len(found), len(self._pair.encoding.fields))

    def _append(self, codes: Codes) -> None:
        codes = np.asfortranarray(self._legal(codes))
        self._catch_up()
        added = self._pair.network.simulate(self._pair.encoding.columns(codes), len(codes))
        self._columns = [
            old | new << self.rows for old, new in zip(self._columns, added, strict=True)
        ]
        self._batches.append(codes)
        self.rows += len(codes)
        self._ones = all_rows(self.rows)

    def _catch_up(self) -> None:
        """Evaluate the nodes that targets have added to the network."""
        network = self._pair.network
        for node in range(len(self._columns), len(network)):
            a, b = map(self.column, network.operands[node])
            self._columns.append(a & b if network.kinds[node] is Kind.AND else a ^ b)
