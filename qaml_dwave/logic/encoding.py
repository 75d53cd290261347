"""Fields as bits: what each input of a network asks about the fields, and the way back."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from qaml_dwave.logic.columns import BoolArray, Column, pack
from qaml_dwave.logic.fields import Codes, Field, FieldKind, random_codes

# Comparisons between fields are met by redrawing inside the intervals that the thresholds fix.
_REDRAWS = 12


class Test(IntEnum):
    AT_LEAST = 0
    EQUALS = 1
    EXCEEDS = 2


@dataclass(frozen=True, order=True)
class InputBit:
    """One question about the field at position `field`.

    ``AT_LEAST`` (Booleans with code 1, and integers) and ``EQUALS`` (choices) compare with the
    code `operand`; ``EXCEEDS`` compares values with the integer field at position `operand`.
    """

    field: int
    test: Test
    operand: int

    def name(self, fields: Sequence[Field]) -> str:
        """Return the name of this bit in networks and Hamiltonians."""
        field = fields[self.field]
        if field.kind is FieldKind.BOOLEAN:
            return field.name
        if self.test is Test.EXCEEDS:
            return f"{field.name} > {fields[self.operand].name}"
        sign = ">=" if self.test is Test.AT_LEAST else "=="
        return f"{field.name} {sign} {field.value(self.operand)!r}"

    def holds(self, fields: Sequence[Field], codes: Codes) -> BoolArray:
        own = codes[:, self.field]
        if self.test is Test.AT_LEAST:
            return own >= np.uint64(self.operand)
        if self.test is Test.EQUALS:
            return np.equal(own, np.uint64(self.operand))
        field, other = fields[self.field], fields[self.operand]
        small = all(abs(each.low) + each.size < 2**62 for each in (field, other))
        exact = np.int64 if small else object
        exceeds = own.astype(exact) + field.low > codes[:, self.operand].astype(exact) + other.low
        return np.asarray(exceeds, dtype=bool)


def boolean_bits(fields: Sequence[Field]) -> list[InputBit]:
    """Return the bit of each Boolean field."""
    return [
        InputBit(position, Test.AT_LEAST, 1)
        for position, field in enumerate(fields)
        if field.kind is FieldKind.BOOLEAN
    ]


class Encoding:
    """A set of input bits. Thresholds on one field form a domain wall, its choices are one-hot."""

    def __init__(self, fields: Sequence[Field], bits: Iterable[InputBit]) -> None:
        self.fields = tuple(fields)
        self.bits = tuple(sorted(set(bits)))
        self.names = tuple(bit.name(self.fields) for bit in self.bits)
        self._groups: dict[tuple[int, Test], list[int]] = defaultdict(list)
        for index, bit in enumerate(self.bits):
            self._groups[bit.field, bit.test].append(index)

    def columns(self, codes: Codes) -> dict[str, Column]:
        return {
            name: pack(bit.holds(self.fields, codes))
            for name, bit in zip(self.names, self.bits, strict=True)
        }

    def walls(self) -> list[list[str]]:
        """Return each field's thresholds, lowest first: each implies the ones before it."""
        return [
            [self.names[index] for index in group]
            for (_, test), group in self._groups.items()
            if test is Test.AT_LEAST and len(group) > 1
        ]

    def one_hots(self) -> list[tuple[list[str], bool]]:
        """Return each choice's bits, of which at most one holds, and whether one must."""
        return [
            ([self.names[index] for index in group], len(group) == self.fields[field].size)
            for (field, test), group in self._groups.items()
            if test is Test.EQUALS
        ]

    def decode(self, reads: BoolArray, known: BoolArray, rng: np.random.Generator) -> Codes:
        """Return a legal input for each read, of shape (reads, bits), however broken the read is.

        `known` marks the bits that the reads speak of. What they leave open is drawn at random.
        """
        codes = self._draw(reads, known, rng)
        compared = [
            index
            for index, bit in enumerate(self.bits)
            if bit.test is Test.EXCEEDS and known[index]
        ]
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
        for (position, test), everything in self._groups.items():
            group = [index for index in everything if known[index]]
            if not group or test is Test.EXCEEDS:
                continue
            size = self.fields[position].size
            operands = [self.bits[index].operand for index in group]
            if size == 2 and test is Test.AT_LEAST:
                codes[:, position] = reads[:, group[0]]
            elif test is Test.AT_LEAST:
                # Counting the thresholds that hold also reads a wall that is broken.
                step = reads[:, group].sum(axis=1)
                lows = np.array([0, *operands], dtype=np.uint64)
                highs = np.array([cut - 1 for cut in (*operands, size)], dtype=np.uint64)
                codes[:, position] = rng.integers(
                    lows[step], highs[step], dtype=np.uint64, endpoint=True
                )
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
            for row in np.flatnonzero(bit.holds(self.fields, codes) != reads[:, index]):
                gap = int(reads[row, index])
                moved, fixed, shift = (
                    (bit.field, bit.operand, gap)
                    if rng.random() < 0.5
                    else (bit.operand, bit.field, -gap)
                )
                value = self.fields[fixed].low + int(codes[row, fixed]) + shift
                field = self.fields[moved]
                codes[row, moved] = min(max(value - field.low, 0), field.size - 1)

    def _missed(self, codes: Codes, reads: BoolArray, indices: Sequence[int]) -> Codes:
        missed = np.zeros(len(codes), dtype=np.uint64)
        for index in indices:
            missed += self.bits[index].holds(self.fields, codes) != reads[:, index]
        return missed
