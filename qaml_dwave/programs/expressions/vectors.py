"""An expression's value on many rows at once, exact however large its integers grow."""

import ast
import dataclasses
import functools
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.names import listed
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, FieldKind, Value
from qaml_dwave.programs.expressions.syntax import Expression

Operator = Callable[[Any, Any], Any]

COMPARISONS: dict[type, Operator] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_BITWISE: dict[type, Operator] = {
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
}
# Each operator, and a bound on the size of its result given bounds on its operands.
_ARITHMETIC: dict[type, tuple[Operator, Operator]] = {
    ast.Add: (operator.add, operator.add),
    ast.Sub: (operator.sub, operator.add),
    ast.Mult: (operator.mul, operator.mul),
    ast.Div: (operator.truediv, max),
    ast.FloorDiv: (operator.floordiv, max),
    ast.Mod: (operator.mod, max),
    ast.Pow: (operator.pow, lambda a, b: max(a, 1) ** min(b, limits.EXPRESSION_BITS + 1)),
    ast.LShift: (operator.lshift, lambda a, b: max(a, 1) << min(b, limits.EXPRESSION_BITS + 1)),
    ast.RShift: (operator.rshift, max),
    **{kind: (apply, lambda a, b: 2 * max(a, b)) for kind, apply in _BITWISE.items()},
}
_NEVER = np.zeros(1, dtype=bool)


class Sort(Enum):
    TRUTH = auto()
    INTEGER = auto()
    REAL = auto()
    TEXT = auto()


@dataclass(frozen=True, eq=False)
class Vector:
    """One value for each row, or one for all.

    No integer exceeds `bound` in size. `undefined` marks the rows that divide by zero or shift by
    a negative count. `texts` holds every text that may appear. An equation that is just 0 or 1 is a
    named digit: it serves as a truth value or as a number, and only `~` tells those apart.
    """

    sort: Sort
    data: NDArray[Any]
    bound: int = 1
    undefined: BoolArray = dataclasses.field(default_factory=lambda: _NEVER)
    texts: frozenset[Value] = frozenset()
    is_constant: bool = False
    is_named_digit: bool = False
    is_inverted_digit: bool = False

    @property
    def holds(self) -> BoolArray:
        return self.data.astype(bool)


class _Refusal(Exception):
    """An expression makes no sense; `evaluate` adds the place."""


def field_vector(field: Field, codes: NDArray[np.uint64]) -> Vector:
    if field.kind is FieldKind.BOOLEAN:
        return Vector(Sort.TRUTH, codes.astype(bool))
    if field.kind is FieldKind.INTEGER:
        bound = max(abs(field.low), abs(field.low + field.size - 1))
        return Vector(Sort.INTEGER, codes.astype(_integers(2 * bound)) + field.low, bound)
    choices = _constants([field.value(code) for code in range(field.size)])
    return replace(choices, data=choices.data[codes])


def field_vectors(fields: Sequence[Field], codes: Codes, used: set[str]) -> dict[str, Vector]:
    return {
        each.name: field_vector(each, codes[:, position])
        for position, each in enumerate(fields)
        if each.name in used
    }


def evaluate(expression: Expression, known: Mapping[str, Vector]) -> Vector:
    """Every refusal depends on types and bounds alone, so no rows are needed to find it."""
    try:
        with np.errstate(all="ignore"):
            result: Vector = expression.fold(lambda node, parts: combine(node, parts, known))
    except (_Refusal, OverflowError) as error:
        raise InputError(f"{expression.place}: {error}") from None
    if result.sort is Sort.INTEGER and _is_bit(result):
        return Vector(Sort.TRUTH, result.holds, 1, result.undefined, is_named_digit=True)
    return result


def combine(node: ast.expr, operands: list[Vector], known: Mapping[str, Vector]) -> Vector:
    """Return one node's value, given those of its operands."""
    match node:
        case ast.Name():
            return known[node.id]
        case ast.Constant(value=int() | float() | str() as value):
            return replace(_constants([value]), is_constant=True)
        case ast.UnaryOp():
            return _unary(node.op, operands[0])
        case ast.BinOp():
            return _binary(type(node.op), *operands)
        case ast.BoolOp(op=ast.And()):
            return functools.reduce(lambda a, b: _choose(a, b, a), operands)
        case ast.BoolOp():
            return functools.reduce(lambda a, b: _choose(a, a, b), operands)
        case ast.Compare():
            return _chain(node.ops, operands)
        case ast.Call(func=ast.Name(id=name)):
            return _call(name, operands)
    return _choose(*operands)


def _integers(bound: int) -> type:
    if bound.bit_length() > limits.EXPRESSION_BITS:
        raise _Refusal(
            f"a value may grow past the limit of {limits.EXPRESSION_BITS:,} bits. "
            "Use smaller powers and shifts, or narrower inputs."
        )
    return np.int64 if bound < 2**62 else object


def _constants(values: Sequence[Value]) -> Vector:
    if any(isinstance(value, str) for value in values):
        return Vector(Sort.TEXT, np.array(values, dtype=object), texts=frozenset(values))
    if any(isinstance(value, float) for value in values):
        return Vector(Sort.REAL, np.array(values, dtype=float))
    if all(isinstance(value, bool) for value in values):
        return Vector(Sort.TRUTH, np.array(values))
    bound = max(abs(int(value)) for value in values)
    return Vector(Sort.INTEGER, np.array(values, dtype=_integers(bound)), bound)


def _require_numbers(*operands: Vector) -> None:
    if any(each.sort is Sort.TEXT for each in operands):
        raise _Refusal("a choice is used as a number. Compare it with ==, != or in.")


def _is_bit(vector: Vector) -> bool:
    """A written 0 or 1 among truth values is one of them, so that ``~(a ^ 1)`` is ``a``."""
    is_digit = vector.is_constant and vector.sort is Sort.INTEGER and vector.bound <= 1
    return is_digit or vector.sort is Sort.TRUTH


def _unary(kind: ast.unaryop, a: Vector) -> Vector:
    if isinstance(kind, ast.Not) or (isinstance(kind, ast.Invert) and a.sort is Sort.TRUTH):
        unclear = isinstance(kind, ast.Invert) and a.is_named_digit
        return Vector(Sort.TRUTH, ~a.holds, undefined=a.undefined, is_inverted_digit=unclear)
    if isinstance(kind, ast.Invert):
        return _binary(ast.BitXor, a, _constants([-1]))
    return _binary(ast.Sub if isinstance(kind, ast.USub) else ast.Add, _constants([0]), a)


def _binary(kind: type, a: Vector, b: Vector) -> Vector:
    _require_numbers(a, b)
    undefined = a.undefined | b.undefined
    if kind in _BITWISE and _is_bit(a) and _is_bit(b):
        return Vector(Sort.TRUTH, _BITWISE[kind](a.holds, b.holds), undefined=undefined)
    if a.is_inverted_digit or b.is_inverted_digit:
        raise _Refusal(
            "~ of an equation that is just 0 or 1 could mean either of two things here. "
            "Write ~int(NAME) to invert a number's bits, or (not NAME) for a truth value."
        )
    apply, grow = _ARITHMETIC[kind]
    is_real = kind is ast.Div or Sort.REAL in (a.sort, b.sort)
    if is_real and kind in (*_BITWISE, ast.LShift, ast.RShift):
        raise _Refusal("a fraction has no bits. Divide with // instead of /, or use int().")
    if is_real:
        data = apply(a.data.astype(float), b.data.astype(float))
        return Vector(Sort.REAL, data, undefined=undefined | ~np.isfinite(data))
    bound = grow(a.bound, b.bound)
    exact = _integers(max(bound, a.bound, b.bound))
    right: NDArray[Any] = b.data.astype(exact)
    if kind in (ast.FloorDiv, ast.Mod, ast.Pow, ast.LShift, ast.RShift):
        illegal = right == 0 if kind in (ast.FloorDiv, ast.Mod) else right < 0
        right, undefined = np.where(illegal, 1, right), undefined | illegal
        if kind is ast.RShift:
            right = np.minimum(right, a.bound.bit_length() + 1)
    if kind in (ast.FloorDiv, ast.RShift, ast.Mod):
        bound = b.bound if kind is ast.Mod else a.bound
    return Vector(Sort.INTEGER, apply(a.data.astype(exact), right), max(bound, 1), undefined)


def _choose(test: Vector, a: Vector, b: Vector) -> Vector:
    """Only the branch that is taken can make a row undefined."""
    sort = max(a.sort, b.sort, key=lambda each: each.value)
    sort = Sort.TRUTH if _is_bit(a) and _is_bit(b) else sort
    bound = max(a.bound, b.bound)
    kinds = {Sort.TRUTH: bool, Sort.INTEGER: _integers(bound), Sort.REAL: float, Sort.TEXT: object}
    data = np.where(test.holds, a.data.astype(kinds[sort]), b.data.astype(kinds[sort]))
    undefined = test.undefined | np.where(test.holds, a.undefined, b.undefined)
    return Vector(sort, data, bound, undefined, a.texts | b.texts)


def _chain(kinds: Sequence[ast.cmpop], operands: Sequence[Vector]) -> Vector:
    if isinstance(kinds[0], ast.In | ast.NotIn):
        tests = [_compare(ast.Eq, operands[0], option) for option in operands[1:]]
        found = functools.reduce(lambda a, b: _binary(ast.BitOr, a, b), tests)
        return found if isinstance(kinds[0], ast.In) else _unary(ast.Not(), found)
    tests = list(map(_compare, map(type, kinds), operands, operands[1:]))
    return functools.reduce(lambda a, b: _choose(a, b, a), tests)


def _compare(kind: type, a: Vector, b: Vector) -> Vector:
    if kind not in (ast.Eq, ast.NotEq):
        _require_numbers(a, b)
    for text, other in ((a, b), (b, a)):
        if text.is_constant and text.texts and not text.texts & other.texts:
            word, options = str(text.data[0]), sorted(map(str, other.texts))
            hint = did_you_mean(word, options) or f" The choices are: {listed(options) or 'none'}."
            raise _Refusal(f"{word!r} is compared with something that is never that text.{hint}")
    data = np.asarray(COMPARISONS[kind](a.data, b.data), dtype=bool)
    return Vector(Sort.TRUTH, data, undefined=a.undefined | b.undefined)


def _call(name: str, operands: Sequence[Vector]) -> Vector:
    a = operands[0]
    if name == "bool":
        return Vector(Sort.TRUTH, a.holds, undefined=a.undefined)
    _require_numbers(*operands)
    if name == "abs":
        return _choose(_compare(ast.Lt, a, _constants([0])), _unary(ast.USub(), a), a)
    if name == "int" and a.sort is Sort.REAL:
        fits = np.abs(a.data) < 2**61
        whole = np.where(fits, a.data, 0).astype(np.int64)
        return Vector(Sort.INTEGER, whole, 2**61, a.undefined | ~fits)
    if name == "int":
        return _unary(ast.UAdd(), a)
    kind = ast.LtE if name == "min" else ast.GtE
    return functools.reduce(lambda x, y: _choose(_compare(kind, x, y), x, y), operands)
