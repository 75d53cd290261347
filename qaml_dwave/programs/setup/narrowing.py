"""Narrowing inputs to the plain bounds in an assumption, which then no longer rules most out."""

import ast
from collections.abc import Iterator, Sequence
from itertools import pairwise

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field, FieldKind, input_spans
from qaml_dwave.programs.codecs.layout import CodedInput
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.programs.codecs.ranges import Bounds, bound_number
from qaml_dwave.programs.codecs.scales import Decimals, Floats, ScaleCodec
from qaml_dwave.programs.expressions.syntax import parse_python

_LARGEST = 1e100
# For `name OP constant`: whether the constant is a lower bound, an upper one, and itself left out.
_ROLES: dict[type[ast.cmpop], tuple[bool, bool, bool]] = {
    ast.Eq: (True, True, False),
    ast.Lt: (False, True, True),
    ast.LtE: (False, True, False),
    ast.Gt: (True, False, True),
    ast.GtE: (True, False, False),
}


def narrowed_fields(fields: Sequence[Field], assume: str) -> tuple[Field, ...]:
    """Return the fields without the values that a clause such as ``0 < x <= 9`` rules out."""
    clauses = list(_clauses(parse_python(assume, "assume")))
    narrowed: list[Field] = []
    for name, span in input_spans(fields):
        field, own = fields[span.start], [bounds for each, bounds in clauses if each == name]
        if own and isinstance(coded := field.part_of, CodedInput):
            codec = coded.codec
            if isinstance(codec, Ranged) and type(codec.scale) in (ScaleCodec, Floats, Decimals):
                narrowed += coded.with_codec(_narrowed(codec, own)).fields
                continue
        elif own and field.kind is FieldKind.INTEGER:
            leaf = Ranged(name, ScaleCodec(), field.low, field.low + field.size - 1)
            narrowed.append(_narrowed(leaf, own).field)
            continue
        narrowed += fields[span]
    return tuple(narrowed)


def _narrowed(leaf: Ranged, clauses: Sequence[Bounds]) -> Ranged:
    low, high, (below, above) = leaf.low, leaf.high, leaf.open
    for bounds in clauses:
        least, greatest = (bound_number(leaf.name, leaf.scale, bounds, end) for end in (0, 1))
        if least is not None and least >= low:
            low, below = least, False
        if greatest is not None and greatest <= high:
            high, above = greatest, False
    if low > high:
        raise InputError(f"assume: no value of {leaf.name} meets it. Loosen it.")
    narrower = Ranged(leaf.name, leaf.scale, low, high, (below, above))
    stale = None if below or above else leaf.scale.default()[2]
    narrower.tests = leaf.tests
    narrower.defaults = [each for each in leaf.defaults if each.limit != stale]
    return narrower


def _clauses(root: ast.expr) -> Iterator[tuple[str, Bounds]]:
    is_conjunction = isinstance(root, ast.BoolOp) and isinstance(root.op, ast.And)
    for clause in root.values if isinstance(root, ast.BoolOp) and is_conjunction else [root]:
        if not isinstance(clause, ast.Compare):
            continue
        pairs = pairwise([clause.left, *clause.comparators])
        for operator, (left, right) in zip(clause.ops, pairs, strict=True):
            is_low, is_high, strict = _ROLES.get(type(operator), (False, False, False))
            if isinstance(right, ast.Name):
                left, right, is_low, is_high = right, left, is_high, is_low
            if isinstance(left, ast.Name) and (limit := _constant(right)) is not None:
                ends = limit if is_low else None, limit if is_high else None
                yield left.id, Bounds(*ends, (strict, strict))


def _constant(node: ast.expr) -> float | None:
    match node:
        case ast.Constant(value=int(value) | float(value)) if abs(value) < _LARGEST:
            return +value
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return None if (size := _constant(operand)) is None else -size
    return None
