"""Cuts: the tests that a program may make of one field, alone or against another."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.verification.guided.landmarks import roundness

# An integer with no more values than this is an index or a count, and is treated as a switch.
_FEW_VALUES = 8
_MOST_CHOICES = 32
_MOST_PARTNERS = 8
# How readily a test is believed to be of a field alone, of a difference, and of a sum.
_PLAUSIBILITY = {0: 1.0, 1: 0.75, -1: 0.4}


class Cut(NamedTuple):
    """The test ``code[field] >= offset + sign * code[anchor]``, or ``==`` if it is `exact`."""

    field: int
    offset: int
    anchor: int = 0
    sign: int = 0
    exact: bool = False

    @property
    def reads(self) -> tuple[int, ...]:
        return (self.field, self.anchor) if self.sign else (self.field,)

    def holds(self, key: Sequence[int]) -> bool:
        field, offset, anchor, sign, exact = self
        return key[field] == offset if exact else key[field] >= offset + sign * key[anchor]

    def place_along(self, position: int, key: Sequence[int]) -> int:
        """Return the code at which the test flips as this field, which it reads, moves upwards."""
        if position == self.field:
            return self.offset + self.sign * key[self.anchor]
        return self.sign * (key[self.field] - self.offset) + (self.sign > 0)

    def shifted(self, distance: int) -> "Cut":
        return self._replace(offset=self.offset + distance)


class Cuts:
    """`switches` are the cuts that need no finding. `partners` lists, for each field, the others
    that it may be compared with."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self._fields = fields
        self.switches = [cut for at in range(len(fields)) for cut in _switches(at, fields[at])]
        self.partners: list[list[int]] = [[] for _ in fields]
        wide = measures(fields)
        for own in wide:
            ranked = sorted((fields[at].size != fields[own].size, abs(at - own), at) for at in wide)
            self.partners[own] = [at for *_, at in ranked[1 : 1 + _MOST_PARTNERS]]

    def through(self, position: int, key: Sequence[int]) -> list[Cut]:
        """Return each cut of this field that only just holds."""
        exact = self._fields[position].kind is FieldKind.CHOICE
        relative = [
            Cut(position, key[position] - sign * key[anchor], anchor, sign)
            for anchor in self.partners[position]
            for sign in (1, -1)
        ]
        return [Cut(position, key[position], exact=exact), *relative]

    def simplest(self, cuts: Iterable[Cut]) -> Cut:
        return max(sorted(cuts), key=self._simplicity)

    def _simplicity(self, cut: Cut) -> float:
        number = cut.offset + self._fields[cut.field].low - cut.sign * self._fields[cut.anchor].low
        return _PLAUSIBILITY[cut.sign] * max(roundness(number), roundness(number - 1))


def measures(fields: Sequence[Field]) -> list[int]:
    """Return the positions of the integers that have many values."""
    return [
        position
        for position, field in enumerate(fields)
        if field.kind is FieldKind.INTEGER and field.size > _FEW_VALUES
    ]


def _switches(position: int, field: Field) -> list[Cut]:
    if field.kind is FieldKind.CHOICE:
        codes = range(field.size if field.size <= _MOST_CHOICES else 0)
        return [Cut(position, code, exact=True) for code in codes]
    return [
        Cut(position, code) for code in range(1, field.size if field.size <= _FEW_VALUES else 0)
    ]
