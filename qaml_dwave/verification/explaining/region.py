"""A set of inputs that can be said in a few words: bounds on fields, and ties between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, FieldKind


@dataclass(frozen=True)
class Span:
    """The codes from `low` to `high`, or only those in `among`."""

    low: int
    high: int
    among: tuple[int, ...] | None = None


@dataclass(frozen=True)
class Region:
    """`ties` maps a field to the one that it follows, and the difference of their codes."""

    fields: Sequence[Field]
    spans: tuple[Span, ...]
    ties: Mapping[int, tuple[int, int]] = field(default_factory=dict)

    @classmethod
    def point(cls, fields: Sequence[Field], codes: Sequence[int]) -> "Region":
        return cls(fields, tuple(Span(code, code) for code in codes))

    def with_spans(self, spans: Mapping[int, Span]) -> "Region":
        return replace(self, spans=tuple(spans.get(*entry) for entry in enumerate(self.spans)))

    def widest(self, position: int) -> Span:
        """Return the codes that this field can take while those that follow it stay in range."""
        low, high = 0, self.fields[position].size - 1
        for follower, (leader, offset) in self.ties.items():
            if leader == position:
                low, high = max(low, -offset), min(high, self.fields[follower].size - 1 - offset)
        return Span(low, high)

    def contains(self, codes: Codes) -> BoolArray:
        inside = np.ones(len(codes), dtype=bool)
        for position, span in enumerate(self.spans):
            column = codes[:, position]
            if position in self.ties:
                leader, offset = self.ties[position]
                inside &= column.astype(object) == codes[:, leader].astype(object) + offset
            elif span.among is not None:
                inside &= np.isin(column, span.among)
            else:
                inside &= (column >= np.uint64(span.low)) & (column <= np.uint64(span.high))
        return inside

    def draw(self, count: int, rng: np.random.Generator) -> Codes:
        lows, highs = np.array([(s.low, s.high) for s in self.spans], dtype=np.uint64).T
        codes = rng.integers(lows, highs, (count, len(lows)), dtype=np.uint64, endpoint=True)
        for position, span in enumerate(self.spans):
            if span.among is not None:
                codes[:, position] = rng.choice(span.among, count)
        return self._tied(codes)

    def simplest(self) -> Codes:
        """Return the input with each field nearest to zero, false, or its first choice."""
        codes = [
            min(span.among) if span.among else min(max(-each.low, span.low), span.high)
            for each, span in zip(self.fields, self.spans, strict=True)
        ]
        return self._tied(np.array([codes], dtype=np.uint64))

    def in_words(self) -> str:
        clauses = (self._clause(position) for position in range(len(self.fields)))
        return " and ".join(filter(None, clauses)) or "any input"

    def _tied(self, codes: Codes) -> Codes:
        for follower, (leader, offset) in self.ties.items():
            codes[:, follower] = codes[:, leader].astype(object) + offset
        return codes

    def _clause(self, position: int) -> str:
        own, span = self.fields[position], self.spans[position]
        if position in self.ties:
            leader, offset = self.ties[position]
            gap = offset + own.low - self.fields[leader].low
            shift = f" {'+' if gap > 0 else '-'} {abs(gap)}" if gap else ""
            return f"{own.name} == {self.fields[leader].name}{shift}"
        if span == self.widest(position) or len(span.among or ()) == own.size:
            return ""
        if own.kind is FieldKind.BOOLEAN:
            return own.name if span.low else f"not {own.name}"
        if span.among and len(span.among) > 1:
            return _choices(own, span.among)
        low, high = own.value(span.low), own.value(span.high)
        if span.low == span.high:
            return f"{own.name} == {low!r}"
        if span.high == self.widest(position).high:
            return f"{own.name} >= {low}"
        return (
            f"{own.name} <= {high}"
            if span.low == self.widest(position).low
            else f"{low} <= {own.name} <= {high}"
        )


def _choices(own: Field, among: tuple[int, ...]) -> str:
    if len(among) == own.size - 1:
        (missing,) = set(range(own.size)) - set(among)
        return f"{own.name} != {own.value(missing)!r}"
    return f"{own.name} in {tuple(own.value(code) for code in sorted(among))!r}"
