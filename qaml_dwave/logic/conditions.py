"""Conditions on the columns of a table, and their conjunctions.

Input bits, the guided loop's cuts, a fault's explanation and the estimators' rules are all made
of these. Over `Field`s a table holds codes; an estimator's holds numbers, and NaN where missing.
"""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Field, FieldKind

ANY_INPUT = "any input"
"""How a conjunction of no conditions is described."""

Table = NDArray[Any]
"""Shape (columns, rows). For `Codes`, pass ``codes.T``."""

# By whether the test is negated, and then whether its bound is included.
_ABOVE = ((">", ">="), ("<=", "<"))
_BELOW = (("<", "<="), (">=", ">"))


@dataclass(frozen=True)
class Condition:
    """The test ``low <= x < high``, or x is `among` some codes, or, if so marked, x is `missing`.

    x is the value in `column`, less `sign` times the value in the column `other`.

    >>> fields = [Field.integer("speed", 0, 400), Field.integer("limit", 0, 400)]
    >>> too_fast = Condition(0, low=1, other=1, sign=1)
    >>> too_fast.describe(fields), too_fast.holds_at((250, 200))
    ('speed > limit', True)
    """

    column: int
    low: int | float | None = None
    high: int | float | None = None
    among: tuple[int, ...] = ()
    missing: bool = False
    negated: bool = False
    other: int = 0
    sign: int = 0

    @classmethod
    def exceeds(cls, fields: Sequence[Field], column: int, other: int) -> "Condition":
        """Return the test that one integer field's value is above another's."""
        return cls(column, fields[other].low - fields[column].low + 1, other=other, sign=1)

    def __invert__(self) -> "Condition":
        tested = self.column, self.low, self.high, self.among, self.missing
        return Condition(*tested, not self.negated, self.other, self.sign)

    def __lt__(self, other: "Condition") -> bool:
        return self._rank < other._rank

    @property
    def plain(self) -> "Condition":
        """This condition without its negation."""
        return ~self if self.negated else self

    @property
    def columns(self) -> tuple[int, ...]:
        return (self.column, self.other) if self.sign else (self.column,)

    @property
    def cuts(self) -> list[float]:
        return [cut for cut in (self.low, self.high) if cut is not None]

    @property
    def code(self) -> int:
        """The code that a test for one choice, or a lower bound on codes, compares with."""
        return self.among[0] if self.among else int(self.low or 0)

    def holds(self, table: Table) -> BoolArray:
        """Return where the condition holds, for each row of `table`."""
        values = table[self.column]
        if self.sign:
            other = table[self.other]
            exact = np.int64 if max(values.max(initial=0), other.max(initial=0)) < 2**62 else object
            values = values.astype(exact) - self.sign * other.astype(exact)
        return self.admits(values)

    def admits(self, values: NDArray[Any]) -> BoolArray:
        """Return which of these values of x pass."""
        if self.low is not None:
            inside = values >= self.low
            if self.high is not None:
                inside &= values < self.high
        elif self.high is not None:
            inside = values < self.high
        elif len(self.among) == 1:
            inside = np.equal(values, self.among[0])
        else:
            inside = np.isin(values, self.among)
        if self.missing:
            inside |= np.isnan(values)
        return np.asarray(~inside if self.negated else inside, dtype=bool)

    def holds_at(self, row: Sequence[int]) -> bool:
        """Whether the condition holds for one row of codes."""
        x = row[self.column] - self.sign * row[self.other]
        if self.among:
            return (x in self.among) != self.negated
        low, high = self.low, self.high
        return ((low is None or x >= low) and (high is None or x < high)) != self.negated

    def describe(self, fields: Sequence[Field]) -> str:
        """Return a condition on codes in the fields' own names and values."""
        field = fields[self.column]
        if self.sign:
            return self._comparison(field, fields[self.other])
        if field.kind is FieldKind.BOOLEAN:
            return field.name if self.admits(np.ones(1))[0] else _negation(field.name)
        if len(self.among) > 1:
            listed = tuple(field.value(code) for code in sorted(self.among))
            return f"{field.name} {'not ' * self.negated}in {listed!r}"
        if self.among or self.high == self.code + 1:
            return f"{field.name} {'!=' if self.negated else '=='} {field.written(self.code)}"
        first, is_first_in = _bound(field, self.code, -1)
        if self.high is None:
            return f"{field.name} {_ABOVE[self.negated][is_first_in]} {first}"
        last, is_last_in = _bound(field, int(self.high) - 1, 1)
        if self.low is None:
            return f"{field.name} {_BELOW[self.negated][is_last_in]} {last}"
        below, above = (_BELOW[False][is_in] for is_in in (is_first_in, is_last_in))
        return f"{'not ' * self.negated}{first} {below} {field.name} {above} {last}"

    def _comparison(self, field: Field, other: Field) -> str:
        gap = self.code + field.low - self.sign * other.low
        if self.high is None:
            relation, gap = "<=" if self.negated else ">", gap - 1
        else:
            relation = "!=" if self.negated else "=="
        shift = f" {'+' if gap > 0 else '-'} {abs(gap)}" if gap else ""
        shift += " steps" * bool(gap and field.scale)
        return f"{field.name} {relation} {'-' * (self.sign < 0)}{other.name}{shift}"

    @property
    def _rank(self) -> tuple[object, ...]:
        """By column; then thresholds from the lowest, choices, and comparisons."""
        partner = abs(self.sign), self.other, self.sign
        return self.column, partner, self.among, self.cuts, self.low is None, self.negated


def _bound(field: Field, code: int, outwards: int) -> tuple[str, bool]:
    """Return a bound and whether it is included: ``< 2.5`` is shorter than ``<= 2.4999...``."""
    own = field.written(code)
    has_next = field.scale and 0 <= code + outwards < field.size
    beyond = field.written(code + outwards) if has_next else own
    return (beyond, False) if len(beyond) < len(own) else (own, True)


def _negation(name: str) -> str:
    return name.replace(" is not None", " is None") if " is not None" in name else f"not {name}"


@dataclass(frozen=True)
class Conjunction:
    """Conditions that must all hold. With none, it holds everywhere."""

    conditions: tuple[Condition, ...] = ()

    def __iter__(self) -> Iterator[Condition]:
        return iter(self.conditions)

    def __len__(self) -> int:
        return len(self.conditions)

    def holds(self, table: Table) -> BoolArray:
        """Return where every condition holds, for each row of `table`."""
        if not self.conditions:
            return np.ones(table.shape[1], dtype=bool)
        return reduce(operator.and_, (each.holds(table) for each in self.conditions))

    def holds_at(self, row: Sequence[int]) -> bool:
        """Whether every condition holds for one row of codes."""
        for condition in self.conditions:  # noqa: SIM110 (an innermost loop, and twice as fast)
            if not condition.holds_at(row):
                return False
        return True

    def describe(self, fields: Sequence[Field]) -> str:
        return " and ".join(each.describe(fields) for each in self.conditions) or ANY_INPUT
