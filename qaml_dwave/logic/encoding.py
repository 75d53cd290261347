"""Fields as bits: what each input of a network asks about the fields, and the way back."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from qaml_dwave.logic.columns import BoolArray, Column, pack
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Codes, Field, FieldKind, random_codes

# Comparisons between fields are met by redrawing inside the intervals that the thresholds fix.
_REDRAWS = 12


def boolean_bits(fields: Sequence[Field]) -> list[Condition]:
    """Return the bit of each Boolean field."""
    return [
        Condition(position, low=1)
        for position, field in enumerate(fields)
        if field.kind is FieldKind.BOOLEAN
    ]


class Encoding:
    """A set of input bits, each a lower bound on a field, one choice, or a comparison of two.

    The bounds on one field form a domain wall, and its choices are one-hot.
    """

    def __init__(self, fields: Sequence[Field], bits: Iterable[Condition]) -> None:
        self.fields = tuple(fields)
        self.bits = tuple(sorted(set(bits)))
        self.names = tuple(bit.describe(self.fields) for bit in self.bits)
        self._groups: dict[tuple[int, bool], list[int]] = defaultdict(list)
        for index, bit in enumerate(self.bits):
            if not bit.sign:
                self._groups[bit.column, bool(bit.among)].append(index)

    def columns(self, codes: Codes) -> dict[str, Column]:
        return {
            name: pack(bit.holds(codes.T)) for name, bit in zip(self.names, self.bits, strict=True)
        }

    def walls(self) -> list[list[str]]:
        """Return each field's thresholds, lowest first: each implies the ones before it."""
        return [
            [self.names[index] for index in group]
            for (_, is_choice), group in self._groups.items()
            if not is_choice and len(group) > 1
        ]

    def one_hots(self) -> list[tuple[list[str], bool]]:
        """Return each choice's bits, of which at most one holds, and whether one must."""
        return [
            ([self.names[index] for index in group], len(group) == self.fields[field].size)
            for (field, is_choice), group in self._groups.items()
            if is_choice
        ]

    def decode(self, reads: BoolArray, known: BoolArray, rng: np.random.Generator) -> Codes:
        """Return a legal input for each read, of shape (reads, bits), however broken the read is.

        `known` marks the bits that the reads speak of. What they leave open is drawn at random.
        """
        codes = self._draw(reads, known, rng)
        compared = [index for index, bit in enumerate(self.bits) if bit.sign and known[index]]
        if not compared:
            return codes
        for _ in range(_REDRAWS):
            missed = self._missed(codes, reads, compared)
            if not missed.any():
                break
            other = self._draw(reads, known, rng)
            self._meet_comparisons(other, reads, compared, rng)
            asked = np.flatnonzero(known).tolist()
            better = self._missed(other, reads, asked) < self._missed(codes, reads, asked)
            codes[better] = other[better]
        return codes

    def _draw(self, reads: BoolArray, known: BoolArray, rng: np.random.Generator) -> Codes:
        codes = random_codes(self.fields, len(reads), rng)
        for (position, is_choice), everything in self._groups.items():
            group = [index for index in everything if known[index]]
            if not group:
                continue
            size = self.fields[position].size
            operands = [self.bits[index].code for index in group]
            if size == 2 and not is_choice:
                codes[:, position] = reads[:, group[0]]
            elif not is_choice:
                # Counting the thresholds that hold also reads a wall that is broken.
                step = reads[:, group].sum(axis=1)
                lows = np.array([0, *operands], dtype=np.uint64)
                highs = np.array([cut - 1 for cut in (*operands, size)], dtype=np.uint64)
                drawn = rng.integers(lows[step], highs[step], dtype=np.uint64, endpoint=True)
                if self.fields[position].typical:
                    usual = codes[:, position]
                    drawn = np.where((lows[step] <= usual) & (usual <= highs[step]), usual, drawn)
                codes[:, position] = drawn
            else:
                preference = rng.random((len(reads), size))
                preference[:, operands] += np.where(reads[:, group], 1.0, -1.0)
                codes[:, position] = preference.argmax(axis=1)
        return codes

    def _meet_comparisons(
        self, codes: Codes, reads: BoolArray, compared: list[int], rng: np.random.Generator
    ) -> None:
        """Move one field of each unmet comparison just far enough, which also reaches equality."""
        for index in rng.permutation(compared):
            bit = self.bits[index]
            for row in np.flatnonzero(bit.holds(codes.T) != reads[:, index]):
                gap = int(reads[row, index])
                moved, fixed, shift = (
                    (bit.column, bit.other, gap)
                    if rng.random() < 0.5
                    else (bit.other, bit.column, -gap)
                )
                value = self.fields[fixed].low + int(codes[row, fixed]) + shift
                field = self.fields[moved]
                codes[row, moved] = min(max(value - field.low, 0), field.size - 1)

    def _missed(self, codes: Codes, reads: BoolArray, indices: Sequence[int]) -> Codes:
        missed = np.zeros(len(codes), dtype=np.uint64)
        for index in indices:
            missed += self.bits[index].holds(codes.T) != reads[:, index]
        return missed
