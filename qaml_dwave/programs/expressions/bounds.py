"""Narrowing integer inputs to the plain bounds that an assumption puts on them."""

import ast
from collections.abc import Iterator, Sequence
from itertools import pairwise

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.programs.expressions.syntax import parse_expression

# For `name OP constant`: how far from the constant the least and the greatest legal values lie.
_REACH: dict[type[ast.cmpop], tuple[int | None, int | None]] = {
    ast.Eq: (0, 0),
    ast.Lt: (None, -1),
    ast.LtE: (None, 0),
    ast.Gt: (1, None),
    ast.GtE: (0, None),
}


def narrowed(fields: Sequence[Field], assume: str) -> tuple[Field, ...]:
    """Return the fields without the values that a clause such as ``0 < x <= 9`` rules out."""
    ranges = {
        field.name: (field.low, field.low + field.size - 1)
        for field in fields
        if field.kind is FieldKind.INTEGER
    }
    for name, least, greatest in _bounds(parse_expression(assume, "assume").steps[-1][0]):
        if name in ranges:
            low, high = ranges[name]
            low = low if least is None else max(low, least)
            high = high if greatest is None else min(high, greatest)
            if low > high:
                raise InputError(f"assume: no value of {name} meets it. Loosen it.")
            ranges[name] = low, high
    return tuple(
        Field.integer(field.name, *ranges[field.name]) if field.name in ranges else field
        for field in fields
    )


def _bounds(root: ast.expr) -> Iterator[tuple[str, int | None, int | None]]:
    is_conjunction = isinstance(root, ast.BoolOp) and isinstance(root.op, ast.And)
    for clause in root.values if isinstance(root, ast.BoolOp) and is_conjunction else [root]:
        if not isinstance(clause, ast.Compare):
            continue
        pairs = pairwise([clause.left, *clause.comparators])
        for operator, (left, right) in zip(clause.ops, pairs, strict=True):
            below, above = _REACH.get(type(operator), (None, None))
            if isinstance(left, ast.Name) and (limit := _whole(right)) is not None:
                yield left.id, _shifted(limit, below, 1), _shifted(limit, above, 1)
            elif isinstance(right, ast.Name) and (limit := _whole(left)) is not None:
                yield right.id, _shifted(limit, above, -1), _shifted(limit, below, -1)


def _shifted(limit: int, reach: int | None, direction: int) -> int | None:
    return None if reach is None else limit + direction * reach


def _whole(node: ast.expr) -> int | None:
    match node:
        case ast.Constant(value=int(value)):
            return value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int(value))):
            return -value
    return None
