"""A set of failing inputs that can be said in a few words."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qaml_dwave.logic.conditions import Condition, Conjunction
from qaml_dwave.logic.fields import Codes, Field, FieldKind, input_spans
from qaml_dwave.programs.codecs.layout import CodedInput
from qaml_dwave.programs.codecs.texts import Text


def between(position: int, first: int, last: int) -> Condition:
    """Return the condition that a field's code is from `first` to `last`."""
    return Condition(position, first, last + 1)


def ends(condition: Condition) -> tuple[int, int]:
    """Return the first and last code of a range. Choices and ties give one code twice."""
    return condition.code, int(condition.high or condition.code + 1) - 1


def _only_value(coded: CodedInput, conditions: Sequence[Condition], span: slice) -> str | None:
    """Return a text as Python writes it, if these conditions allow no other."""
    if not isinstance(coded.codec, Text) or any(
        c.sign or len({*ends(c), *c.among}) > 1 for c in conditions
    ):
        return None
    fixed = {each.column - span.start: each.code for each in conditions if not each.negated}
    codes = [fixed.get(at, blank) for at, blank in enumerate(coded.codec.blank)]
    used = {at for at, flag in enumerate(coded.codec.used(codes)) if flag}
    return repr(coded.codec.decode(codes)) if used <= fixed.keys() else None


@dataclass(frozen=True)
class FaultRegion(Conjunction):
    """One condition for each field: a range, some choices, or a tie to another field."""

    fields: Sequence[Field] = ()

    @classmethod
    def point(
        cls, fields: Sequence[Field], codes: Sequence[int], used: Sequence[bool]
    ) -> "FaultRegion":
        """Return the region of one input, whose arguments depend on the `used` fields."""
        conditions = (
            between(at, code, code) if used[at] else between(at, 0, fields[at].size - 1)
            for at, code in enumerate(codes)
        )
        return cls(tuple(conditions), fields)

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
        return self.tied(codes)

    def simplest(self, settled: Mapping[int, int]) -> Codes:
        """Return the input with each unsettled field nearest to zero, or at its first choice."""
        codes = []
        for field, each in zip(self.fields, self, strict=True):
            first, last = (0, 0) if each.sign else ends(each)
            codes.append(min(each.among) if each.among else min(max(-field.low, first), last))
        codes = [settled.get(at, code) for at, code in enumerate(codes)]
        return self.tied(np.array([codes], dtype=np.uint64))

    def needed(self) -> list[Condition]:
        """Return the conditions that rule something out."""
        return list(filter(None, map(self._shortest, self)))

    def in_words(self) -> str:
        needed, clauses = {each.column: each for each in self.needed()}, []
        for name, span in input_spans(self.fields):
            own = [needed[at] for at in range(span.start, span.stop) if at in needed]
            whole = self.fields[span.start].part_of
            if (
                len(own) > 2
                and isinstance(whole, CodedInput)
                and (value := _only_value(whole, own, span))
            ):
                clauses.append(f"{name} == {value}")
            else:
                clauses += [each.describe(self.fields) for each in own]
        return " and ".join(clauses) or "any input"

    def tied(self, codes: Codes) -> Codes:
        """Set each field that is tied to another."""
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
