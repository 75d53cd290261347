"""Formulas: what the learner builds, before it becomes a network or a line of text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

from qaml_dwave.logic.conditions import Condition

Source = Condition | str
"""What a leaf reads: a question about the inputs, or an earlier signal's bit by its name."""


class Op(IntEnum):
    LEAF = 0
    AND = 1
    XOR = 2
    # The weights of the operands that hold add up to `least` or more.
    SUM = 3
    # The operands alternate between two binary numbers, highest bits first; the first is larger.
    GREATER = 4


@dataclass(frozen=True)
class Formula:
    """A Boolean formula. This module's functions build it, with operands in a canonical order."""

    op: Op
    operands: tuple["Formula", ...] = ()
    source: Source | None = None
    weights: tuple[int, ...] = ()
    least: int = 0
    inverted: bool = False

    def __invert__(self) -> "Formula":
        return Formula(
            self.op, self.operands, self.source, self.weights, self.least, not self.inverted
        )

    def inverted_if(self, condition: object) -> "Formula":
        return ~self if condition else self

    @cached_property
    def size(self) -> int:
        """The number of leaves."""
        return 1 if self.op is Op.LEAF else sum(operand.size for operand in self.operands)

    @cached_property
    def order(self) -> tuple[object, ...]:
        """A sort key that depends on nothing but the formula."""
        if isinstance(self.source, Condition):
            return (self.op, 0, self.source, self.inverted)
        if self.source is not None:
            return (self.op, 1, self.source, self.inverted)
        operands = tuple(operand.order for operand in self.operands)
        return (self.op, operands, self.weights, self.least, self.inverted)

    def sources(self) -> Iterator[Source]:
        if self.source is not None:
            yield self.source
        for operand in self.operands:
            yield from operand.sources()

    def substitute(self, changes: Mapping[Source, Source]) -> "Formula":
        if self.source is not None:
            return replace(self, source=changes.get(self.source, self.source))
        operands = tuple(operand.substitute(changes) for operand in self.operands)
        if self.op is Op.AND:
            return all_of(operands).inverted_if(self.inverted)
        return replace(self, operands=operands)


ALWAYS = Formula(Op.AND)
NEVER = ~ALWAYS


def leaf(source: Source) -> Formula:
    return Formula(Op.LEAF, source=source)


def all_of(operands: Iterable[Formula]) -> Formula:
    return _join(Op.AND, {each.order: each for each in _flatten(Op.AND, operands)}.values())


def any_of(operands: Iterable[Formula]) -> Formula:
    return ~all_of(~operand for operand in operands)


def parity(operands: Sequence[Formula]) -> Formula:
    inversions = sum(
        operand.inverted if operand.size else operand == ALWAYS for operand in operands
    )
    plain = [operand.inverted_if(operand.inverted) for operand in operands if operand.size]
    joined = _join(Op.XOR, _flatten(Op.XOR, plain)) if plain else NEVER
    return joined.inverted_if(inversions % 2)


def at_least(least: int, operands: Iterable[Formula]) -> Formula:
    ordered = _in_order(operands)
    return Formula(Op.SUM, ordered, weights=(1,) * len(ordered), least=least)


def number_at_least(least: int, digits: Sequence[Formula]) -> Formula:
    """Compare a binary number, highest digit first, with a constant."""
    return Formula(Op.SUM, tuple(digits), weights=place_values(len(digits)), least=least)


def place_values(digits: int) -> tuple[int, ...]:
    return tuple(1 << place for place in reversed(range(digits)))


def weighted_vote(least: int, votes: Sequence[tuple[Formula, int]]) -> Formula:
    """A negative weight becomes a positive one on the complement, which an adder can take."""
    least -= sum(min(weight, 0) for _, weight in votes)
    if not votes:
        return ALWAYS.inverted_if(least > 0)
    operands = tuple(member.inverted_if(weight < 0) for member, weight in votes)
    return Formula(Op.SUM, operands, weights=tuple(abs(w) for _, w in votes), least=least)


def greater(digits: Iterable[tuple[Formula, Formula]]) -> Formula:
    """Compare two binary numbers, given as pairs of digits from the highest down."""
    return Formula(Op.GREATER, tuple(digit for pair in digits for digit in pair))


def _flatten(op: Op, operands: Iterable[Formula]) -> Iterator[Formula]:
    for operand in operands:
        yield from operand.operands if operand.op is op and not operand.inverted else (operand,)


def _in_order(operands: Iterable[Formula]) -> tuple[Formula, ...]:
    return tuple(sorted(operands, key=lambda operand: operand.order))


def _join(op: Op, operands: Iterable[Formula]) -> Formula:
    ordered = _in_order(operands)
    return ordered[0] if len(ordered) == 1 else Formula(op, ordered)
