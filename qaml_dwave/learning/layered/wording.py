"""Formulas as text."""

from collections import Counter
from collections.abc import Sequence

from qaml_dwave.learning.layered.formula import Formula, Op, Source, place_values
from qaml_dwave.logic.fields import Field


def describe(formula: Formula, fields: Sequence[Field]) -> str:
    """Return a formula such as ``(altitude < 600 and not gear_down) or mode == 'land'``.

    A sum that is compared more than once is named, and spelled out at the end.
    """
    sums: list[str] = []
    text = _describe(formula, fields, sums)
    # Outer sums come last, and are shortened before the sums inside them.
    repeated = [each for each, times in Counter(sums).items() if times > 1][::-1]
    for number, total in enumerate(repeated, start=1):
        text = text.replace(total, f"sum#{number}")
        text += f"{', where' if number == 1 else ';'} sum#{number} = {total}"
    return text


def _describe(formula: Formula, fields: Sequence[Field], sums: list[str]) -> str:
    if formula.source is not None:
        return _describe_leaf(formula.source, formula.inverted, fields)
    if not formula.operands:
        return "false" if formula.inverted else "true"
    is_or = formula.op is Op.AND and formula.inverted
    parts = [_bracketed(operand.inverted_if(is_or), fields, sums) for operand in formula.operands]
    if formula.op is Op.AND:
        return (" or " if is_or else " and ").join(parts)
    if formula.op is Op.XOR:
        return f"not ({' xor '.join(parts)})" if formula.inverted else " xor ".join(parts)
    if formula.op is Op.SUM:
        sums.append(_describe_sum(parts, formula.weights))
        return f"{sums[-1]} {'<' if formula.inverted else '>='} {formula.least}"
    sign = "<=" if formula.inverted else ">"
    return f"number({', '.join(parts[::2])}) {sign} number({', '.join(parts[1::2])})"


def _bracketed(formula: Formula, fields: Sequence[Field], sums: list[str]) -> str:
    text = _describe(formula, fields, sums)
    return f"({text})" if formula.op in (Op.AND, Op.XOR) else text


def _describe_sum(parts: Sequence[str], weights: tuple[int, ...]) -> str:
    if set(weights) == {1}:
        return f"count({', '.join(parts)})"
    if weights == place_values(len(weights)):
        return f"number({', '.join(parts)})"
    return f"vote({', '.join(f'{w} if {p}' for w, p in zip(weights, parts, strict=True))})"


def _describe_leaf(source: Source, inverted: bool, fields: Sequence[Field]) -> str:
    if isinstance(source, str):
        name = f"({source})" if " " in source else source
        return f"not {name}" if inverted else name
    return (~source if inverted else source).describe(fields)
