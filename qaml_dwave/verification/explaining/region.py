"""A set of failing inputs that can be said in a few words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qaml_dwave.logic.conditions import Condition, Conjunction
from qaml_dwave.logic.fields import Codes, Field, FieldKind


def between(position: int, first: int, last: int) -> Condition:
    """Return the condition that a field's code is from `first` to `last`."""
    return Condition(position, first, last + 1)


def ends(condition: Condition) -> tuple[int, int]:
    """Return the first and last code of a range. Choices and ties give one code twice."""
    return condition.code, int(condition.high or condition.code + 1) - 1


@dataclass(frozen=True)
class FaultRegion(Conjunction):
    """One condition for each field: a range, some choices, or a tie to another field."""

    fields: Sequence[Field] = ()

    @classmethod
    def point(cls, fields: Sequence[Field], codes: Sequence[int]) -> "FaultRegion":
        return cls(tuple(between(at, code, code) for at, code in enumerate(codes)), fields)

    def changed(self, conditions: Iterable[Condition]) -> "FaultRegion":
        """Return this region with other conditions on some of its fields."""
        new = {each.column: each for each in conditions}
        return replace(self, conditions=tuple(new.get(each.column, each) for each in self))

    def widest(self, position: int) -> Condition:
        """Return the codes that this field can take while those tied to it stay in range."""
        first, last = 0, self.fields[position].size - 1
        for tie in self:
            if tie.sign and tie.other == position:
                first = max(first, -tie.code)
                last = min(last, self.fields[tie.column].size - 1 - tie.code)
        return between(position, first, last)

    def draw(self, count: int, rng: np.random.Generator) -> Codes:
        ranges = [(0, 0) if each.sign else ends(each) for each in self]
        lows, highs = np.array(ranges, dtype=np.uint64).T
        codes = rng.integers(lows, highs, (count, len(lows)), dtype=np.uint64, endpoint=True)
        for each in self:
            if each.among:
                codes[:, each.column] = rng.choice(each.among, count)
        return self._tied(codes)

    def simplest(self) -> Codes:
        """Return the input with each field nearest to zero, false, or its first choice."""
        codes = []
        for field, each in zip(self.fields, self, strict=True):
            first, last = (0, 0) if each.sign else ends(each)
            codes.append(min(each.among) if each.among else min(max(-field.low, first), last))
        return self._tied(np.array([codes], dtype=np.uint64))

    def in_words(self) -> str:
        needed = (self._shortest(each) for each in self)
        return Conjunction(tuple(filter(None, needed))).describe(self.fields)

    def _tied(self, codes: Codes) -> Codes:
        for tie in self:
            if tie.sign:
                codes[:, tie.column] = codes[:, tie.other].astype(object) + tie.code
        return codes

    def _shortest(self, condition: Condition) -> Condition | None:
        """Return the condition without what its field's own range implies."""
        field, widest = self.fields[condition.column], self.widest(condition.column)
        if condition == widest or len(condition.among) == field.size:
            return None
        if 1 < len(condition.among) == field.size - 1:
            (missing,) = set(range(field.size)) - set(condition.among)
            return ~Condition(condition.column, among=(missing,))
        if condition.sign or field.kind is not FieldKind.INTEGER or len({*ends(condition)}) == 1:
            return condition
        if condition.high == widest.high:
            return replace(condition, high=None)
        return replace(condition, low=None) if condition.low == widest.low else condition
