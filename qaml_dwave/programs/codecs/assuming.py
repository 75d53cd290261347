"""An `assume` expression over coded inputs, interpreted one input at a time and never executed."""

import ast
import operator
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from itertools import pairwise
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, input_names, named_arguments, random_codes
from qaml_dwave.programs.codecs.layout import Layout, coded_inputs
from qaml_dwave.programs.expressions.syntax import parse_python
from qaml_dwave.programs.functions.guards import describe
from qaml_dwave.programs.legal import Assumption

Scope = Mapping[str, Any]
Term = Callable[[Scope], Any]

_DEEPEST = 50
_LARGEST_POWER = 1024
_TRIAL_ROWS = 64
_TRIAL_REACH = 256


def _numeric(apply: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Keep an operator from repeating a text or a list, or from building a huge number."""

    def applied(a: Any, b: Any) -> Any:
        if any(isinstance(each, Sequence) for each in (a, b)):
            raise TypeError("only numbers can be multiplied, or take % or **")
        is_power = apply in (operator.pow, operator.lshift) and isinstance(a, int)
        if (
            is_power
            and abs(b) * (max(1, a.bit_length() - 1) if apply is operator.pow else 1)
            > _LARGEST_POWER
        ):
            raise OverflowError
        return apply(a, b)

    return applied


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.RShift: operator.rshift,
    ast.Mult: _numeric(operator.mul),
    ast.Mod: _numeric(operator.mod),
    ast.Pow: _numeric(operator.pow),
    ast.LShift: _numeric(operator.lshift),
    ast.Not: operator.not_,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
    ast.In: lambda a, b: a in b,
    ast.NotIn: lambda a, b: a not in b,
}
_FUNCTIONS: dict[str, Any] = {
    each.__name__: each
    for each in (
        *(abs, all, any, bool, float, int, len, list, max, min, set, sorted, str, sum),
        *(date, datetime, time, timedelta, Decimal),
    )
}
_METHODS = {
    *("isalnum", "isalpha", "isascii", "isdecimal", "isdigit", "islower", "isprintable", "isspace"),
    *("isupper", "count", "endswith", "lower", "split", "startswith", "strip", "upper"),
    *("date", "isoweekday", "total_seconds", "weekday", "keys", "values"),
}
_CONSTANTS = {"true": True, "false": False, "inf": float("inf")}


def reads_coded_input(assume: str, fields: Sequence[Field]) -> bool:
    """Return whether the expression names an input that is more than one integer."""
    coded = {coded.name for coded, _ in coded_inputs(fields) if not coded.is_integer}
    nodes = ast.walk(parse_python(assume, "assume"))
    return any(isinstance(node, ast.Name) and node.id in coded for node in nodes)


def coded_assumption(assume: str, fields: Sequence[Field]) -> Assumption:
    """Return the test of which inputs are legal. One on which it has no value is not."""
    root, names = parse_python(assume, "assume"), input_names(fields)
    term = _Compiler({*names, *_CONSTANTS}).term(root, 0)
    misuses: list[Exception] = []

    def holds(row: Sequence[int]) -> bool:
        try:
            return bool(term(_CONSTANTS | named_arguments(fields, row)))
        except (TypeError, AttributeError) as error:
            if "NoneType" not in str(error):
                misuses[:] = [error]
        except Exception:
            # The expression has no value here, or a class refused its parts.
            return False
        return False

    def legal(codes: Codes) -> BoolArray:
        passed = np.array([holds(row) for row in codes.tolist()], dtype=bool)
        if misuses:
            raise InputError(f"assume: cannot be evaluated ({describe(misuses[0])}). Correct it.")
        return passed

    rows = random_codes(fields, _TRIAL_ROWS, np.random.default_rng(0))
    # A class may take as long to build as its numbers are large.
    legal(Layout(fields).clamped(rows, _TRIAL_REACH))
    return Assumption(legal, fields, range(len(fields)))


class _Compiler:
    """Turns an expression into nested functions of the inputs, refusing all that is not listed."""

    def __init__(self, names: set[str]) -> None:
        self._names = names

    def term(self, node: ast.expr, depth: int) -> Term:
        if depth > _DEEPEST:
            raise InputError(f"assume: nested deeper than the limit of {_DEEPEST}. Simplify it.")
        found = self._operand(node, depth + 1) or self._operation(node, depth + 1)
        if found is None:
            raise InputError(
                f"assume: {ast.unparse(node)[:60]!r} is not allowed. Use the inputs and their "
                f"parts, operators, comparisons and {', '.join(_FUNCTIONS)}."
            )
        return found

    def _operand(self, node: ast.expr, depth: int) -> Term | None:
        match node:
            case ast.Constant(value=value):
                return lambda _: value
            case ast.Name(id=name):
                if name not in self._names:
                    hint = did_you_mean(name, self._names) or " Declare it as an input."
                    raise InputError(f"assume: unknown name {name!r}.{hint}")
                return lambda scope: _plain(scope[name])
            case ast.Attribute(attr=name) if not name.startswith(("_", "gi_")):
                whole = self.term(node.value, depth)
                return lambda scope: _part(whole(scope), name)
            case ast.Subscript():
                whole, index = self.term(node.value, depth), self.term(node.slice, depth)
                return lambda scope: _plain(whole(scope)[index(scope)])
            case ast.Slice():
                ends = (each or ast.Constant(None) for each in (node.lower, node.upper, node.step))
                parts = [self.term(each, depth) for each in ends]
                return lambda scope: slice(*(each(scope) for each in parts))
            case ast.Tuple() | ast.List() | ast.Set():
                kind = {ast.Tuple: tuple, ast.List: list, ast.Set: set}[type(node)]
                parts = [self.term(each, depth) for each in node.elts]
                return lambda scope: kind(each(scope) for each in parts)
            case ast.GeneratorExp() | ast.ListComp():
                return self._comprehension(node, depth)
        return None

    def _operation(self, node: ast.expr, depth: int) -> Term | None:
        def terms(*nodes: ast.expr) -> list[Term]:
            return [self.term(each, depth) for each in nodes]

        match node:
            case ast.UnaryOp() | ast.BinOp() if type(node.op) in _OPERATORS:
                both = (node.left, node.right) if isinstance(node, ast.BinOp) else (node.operand,)
                apply, parts = _OPERATORS[type(node.op)], terms(*both)
                return lambda scope: apply(*_alike([each(scope) for each in parts]))
            case ast.BoolOp():
                settles, parts = isinstance(node.op, ast.Or), terms(*node.values)
                return lambda scope: _first(settles, (each(scope) for each in parts))
            case ast.IfExp():
                test, then, otherwise = terms(node.test, node.body, node.orelse)
                return lambda scope: then(scope) if test(scope) else otherwise(scope)
            case ast.Compare():
                kinds, parts = node.ops, terms(node.left, *node.comparators)
                return lambda scope: all(
                    _OPERATORS[type(kind)](*_alike(pair))
                    for kind, pair in zip(kinds, pairwise(p(scope) for p in parts), strict=True)
                )
            case ast.Call():
                return self._call(node, depth)
        return None

    def _call(self, node: ast.Call, depth: int) -> Term | None:
        first = [self.term(each, depth) for each in node.args]
        given = {str(each.arg): self.term(each.value, depth) for each in node.keywords}

        def called(function: Callable[..., Any], scope: Scope) -> Any:
            keywords = {name: each(scope) for name, each in given.items()}
            return function(*(each(scope) for each in first), **keywords)

        match node.func:
            case ast.Name(id=name) if name in _FUNCTIONS:
                return lambda scope: called(_FUNCTIONS[name], scope)
            case ast.Attribute(value=value, attr=name) if name in _METHODS:
                whole = self.term(value, depth)
                return lambda scope: called(getattr(whole(scope), name), scope)
        return None

    def _comprehension(self, node: ast.GeneratorExp | ast.ListComp, depth: int) -> Term | None:
        loop, *more = node.generators
        if more or not isinstance(loop.target, ast.Name):
            return None
        name, source = loop.target.id, self.term(loop.iter, depth)
        inner = _Compiler(self._names | {name})
        item, *tests = (inner.term(each, depth) for each in (node.elt, *loop.ifs))

        def scopes(scope: Scope) -> Iterator[Scope]:
            return ({**scope, name: each} for each in source(scope))

        return lambda scope: [item(s) for s in scopes(scope) if all(test(s) for test in tests)]


def _first(truth: bool, values: Iterator[Any]) -> Any:
    """Return the first value of this truth, or else the last, as `or` and `and` do."""
    for value in values:
        if bool(value) is truth:
            break
    return value


def _alike(operands: Sequence[Any]) -> Sequence[Any]:
    """Beside a Decimal, 0.1 means what it spells, and not the float just above that."""

    def spelled(value: Any) -> Any:
        if type(value) in (list, tuple, set):
            return type(value)(map(spelled, value))
        return Decimal(repr(value)) if type(value) is float else value

    return spelled(list(operands)) if Decimal in map(type, operands) else operands


def _plain(value: Any) -> Any:
    """An enum's member is compared by name, as in every other expression."""
    if type(value) in (list, tuple, set, frozenset, deque):
        return type(value)(map(_plain, value))
    if type(value) is dict:
        return {_plain(key): _plain(item) for key, item in value.items()}
    return value.name if isinstance(value, Enum) else value


def _part(whole: Any, name: str) -> Any:
    part = getattr(whole, name)
    if callable(part):
        raise TypeError(f"{name} is a method, not a part")
    return _plain(part)
