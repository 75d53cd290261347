"""Conditions in a column's own terms."""

from qaml_dwave.learning.tabular.model.columns import Column
from qaml_dwave.logic.conditions import Condition


def condition_words(condition: Condition, column: Column) -> str:
    if not (condition.among or condition.cuts):
        return f"{column.name} is {'not ' * condition.negated}missing"
    words = _categories(condition, column) if condition.among else _range(condition, column)
    admits_missing = column.has_missing and condition.missing != condition.negated
    return f"({words} or missing)" if admits_missing else words


def _categories(condition: Condition, column: Column) -> str:
    listed = [repr((column.categories or ())[code]) for code in condition.among]
    if len(listed) == 1:
        return f"{column.name} {'!=' if condition.negated else '=='} {listed[0]}"
    return f"{column.name} {'not ' * condition.negated}in {{{', '.join(listed)}}}"


def _range(condition: Condition, column: Column) -> str:
    first, *second = map(column.notation.write, condition.cuts)
    if not second:
        below = (condition.low is None) != condition.negated
        if column.whole and (column.low, column.high, first) == (0, 1, "1"):
            return f"{column.name} == {int(not below)}"
        return f"{column.name} {'<' if below else '>='} {first}"
    if column.whole and condition.cuts[1] - condition.cuts[0] == 1:
        return f"{column.name} {'!=' if condition.negated else '=='} {first}"
    return f"{'not ' * condition.negated}{first} <= {column.name} < {second[0]}"
