"""Cuts: the tests that a program may make of one field, alone or against another.

Each is a `Condition`: one choice, or a lower bound on a code, a sum or a difference of two.
"""

from collections.abc import Iterable, Sequence

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.verification.guided.landmarks import roundness

# An integer with no more values than this is an index or a count, and is treated as a switch.
_FEW_VALUES = 8
_MOST_CHOICES = 32
_MOST_PARTNERS = 8
# How readily a test is believed to be of a field alone, of a difference, and of a sum.
_PLAUSIBILITY = {0: 1.0, 1: 0.75, -1: 0.4}


def place_along(cut: Condition, position: int, key: Sequence[int]) -> int:
    """Return the code at which a cut flips as this field, which it reads, moves upwards."""
    if position == cut.column:
        return cut.code + cut.sign * key[cut.other]
    return cut.sign * (key[cut.column] - cut.code) + (cut.sign > 0)


def shifted(cut: Condition, distance: int) -> Condition:
    return Condition(cut.column, cut.code + distance, other=cut.other, sign=cut.sign)


class Cuts:
    """The cuts that these fields allow.

    `switches` are those that need no finding. `partners` lists, for each field, the others that
    it may be compared with.
    """

    def __init__(self, fields: Sequence[Field]) -> None:
        self._fields = fields
        self.switches = [cut for at in range(len(fields)) for cut in _switches(at, fields[at])]
        self.partners: list[list[int]] = [[] for _ in fields]
        wide = measures(fields)
        for own in wide:
            alike = (at for at in wide if fields[at].scale == fields[own].scale)
            ranked = sorted(
                (fields[at].size != fields[own].size, abs(at - own), at) for at in alike
            )
            self.partners[own] = [at for *_, at in ranked[1 : 1 + _MOST_PARTNERS]]

    def through(self, position: int, key: Sequence[int]) -> list[Condition]:
        """Return each cut of this field that only just holds."""
        if self._fields[position].kind is FieldKind.CHOICE:
            return [Condition(position, among=(key[position],))]
        relative = [
            Condition(position, key[position] - sign * key[other], other=other, sign=sign)
            for other in self.partners[position]
            for sign in (1, -1)
        ]
        if self._fields[position].scale:
            # Steps along a scale are uneven, so only plain comparisons mean anything.
            relative = [cut for cut in relative if self._number(cut) in (0, 1)]
        return [Condition(position, key[position]), *relative]

    def simplest(self, cuts: Iterable[Condition]) -> Condition:
        return min(cuts, key=lambda cut: (-self._simplicity(cut), cut.code, cut.other, cut.sign))

    def _number(self, cut: Condition) -> int:
        return cut.code + self._fields[cut.column].low - cut.sign * self._fields[cut.other].low

    def _simplicity(self, cut: Condition) -> float:
        number = self._number(cut)
        return _PLAUSIBILITY[cut.sign] * max(roundness(number), roundness(number - 1))


def measures(fields: Sequence[Field]) -> list[int]:
    """Return the positions of the integers that have many values."""
    return [
        position
        for position, field in enumerate(fields)
        if field.kind is FieldKind.INTEGER and field.size > _FEW_VALUES
    ]


def _switches(position: int, field: Field) -> list[Condition]:
    if field.kind is FieldKind.CHOICE:
        codes = range(field.size if field.size <= _MOST_CHOICES else 0)
        return [Condition(position, among=(code,)) for code in codes]
    return [
        Condition(position, code)
        for code in range(1, field.size if field.size <= _FEW_VALUES else 0)
    ]
