"""Formulas as text."""

from collections.abc import Sequence

from qaml_dwave.learning.layered.formula import Formula, Op, Source
from qaml_dwave.logic.encoding import Test
from qaml_dwave.logic.fields import Field, FieldKind

_OPPOSITE_SIGNS = {Test.AT_LEAST: "<", Test.EQUALS: "!=", Test.EXCEEDS: "<="}


def describe(formula: Formula, fields: Sequence[Field]) -> str:
    """Return a formula such as ``(altitude < 600 and not gear_down) or mode == 'land'``."""
    if formula.source is not None:
        return _describe_leaf(formula.source, formula.inverted, fields)
    if not formula.operands:
        return "false" if formula.inverted else "true"
    if formula.op is Op.AND and formula.inverted:
        return " or ".join(_bracketed(~operand, fields) for operand in formula.operands)
    parts = [_bracketed(operand, fields) for operand in formula.operands]
    if formula.op is Op.AND:
        return " and ".join(parts)
    if formula.op is Op.XOR:
        return f"not ({' xor '.join(parts)})" if formula.inverted else " xor ".join(parts)
    if formula.op is Op.COUNT:
        return f"count({', '.join(parts)}) {'<' if formula.inverted else '>='} {formula.least}"
    sign = "<=" if formula.inverted else ">"
    return f"number({', '.join(parts[::2])}) {sign} number({', '.join(parts[1::2])})"


def _bracketed(formula: Formula, fields: Sequence[Field]) -> str:
    text = describe(formula, fields)
    return f"({text})" if formula.op in (Op.AND, Op.XOR) else text


def _describe_leaf(source: Source, inverted: bool, fields: Sequence[Field]) -> str:
    if isinstance(source, str):
        name = f"({source})" if " " in source else source
        return f"not {name}" if inverted else name
    field = fields[source.field]
    if not inverted:
        return source.name(fields)
    if field.kind is FieldKind.BOOLEAN:
        return f"not {field.name}"
    compared = source.test is Test.EXCEEDS
    other = fields[source.operand].name if compared else repr(field.value(source.operand))
    return f"{field.name} {_OPPOSITE_SIGNS[source.test]} {other}"
