"""Parsing an expression, and walking it without recursion. Nothing here is ever executed."""

import ast
import warnings
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import TypeVar

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.logic.fields import Field

Result = TypeVar("Result")

FUNCTIONS = ("abs", "min", "max", "int", "bool")
_CONSTANTS = {"true": True, "false": False}
_TYPOGRAPHY = str.maketrans("\u2018\u2019\u201c\u201d\u2212\xa0\n\t", "''\"\"-   ")


@dataclass(frozen=True)
class Expression:
    """A parsed expression.

    `steps` holds each node with its number of operands, operands first.
    """

    place: str
    steps: tuple[tuple[ast.expr, int], ...]

    @property
    def names(self) -> list[str]:
        return [node.id for node, _ in self.steps if isinstance(node, ast.Name)]

    def fold(self, combine: Callable[[ast.expr, list[Result]], Result]) -> Result:
        """Return the root's result, given how a node's follows from those of its operands."""
        stack: list[Result] = []
        for node, count in self.steps:
            start = len(stack) - count
            stack[start:] = [combine(node, stack[start:])]
        return stack[0]


def parse_expression(text: str, place: str) -> Expression:
    """Parse `text`. Messages about it start with `place`."""
    waiting = [(parse_python(text, place), 1)]
    steps = []
    while waiting:
        node, depth = waiting.pop()
        if depth > limits.EXPRESSION_DEPTH:
            raise _too_deep(place)
        node = _simplified(node)
        operands = _operands(node)
        if operands is None:
            raise InputError(
                f"{place}: {type(node).__name__.lower()} at column {node.col_offset + 1} is not "
                f"allowed. Use names, numbers, operators, comparisons and {', '.join(FUNCTIONS)}."
            )
        steps.append((node, len(operands)))
        waiting += [(operand, depth + 1) for operand in operands]
    return Expression(place, tuple(reversed(steps)))


def check_names(
    expression: Expression,
    known: Collection[str],
    fields: Sequence[Field],
    later: Collection[str] = (),
) -> None:
    """Refuse a name that is not `known`. `later` holds names that are defined further down."""
    for name in expression.names:
        if name in known:
            continue
        hint = did_you_mean(name, known) or " Declare it as an input."
        if name in later:
            hint = " An equation may use only those above it."
        elif any(
            name == field.value(code) for field in fields for code in range(len(field.choices))
        ):
            hint = f" A choice goes in quotes: {name!r}."
        raise InputError(f"{expression.place}: unknown name {name!r}.{hint}")


def parse_python(text: str, place: str) -> ast.expr:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(
            f"{place}: longer than the limit of {limits.EXPRESSION_CHARACTERS:,} characters. "
            "Split it into several equations."
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(text.translate(_TYPOGRAPHY).strip(), mode="eval").body
    except (RecursionError, MemoryError):
        raise _too_deep(place) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(
            f"{place}: cannot read {text[:60]!r} ({getattr(error, 'msg', error)}). Write it as "
            "in Python: and, or, not, ==, and x if condition else y."
        ) from None


def _simplified(node: ast.expr) -> ast.expr:
    """Read ``a[3]`` as one name, as circuits spell their ports, and ``true`` as True."""
    match node:
        case ast.Subscript(value=ast.Name(id=name), slice=ast.Constant(value=int(index))):
            return ast.Name(f"{name}[{index}]")
        case ast.Name(id=name) if name in _CONSTANTS:
            return ast.Constant(_CONSTANTS[name])
    return node


def _operands(node: ast.expr) -> Sequence[ast.expr] | None:
    match node:
        case ast.Name() | ast.Constant(value=int() | float() | str()):
            return []
        case ast.UnaryOp():
            return [node.operand]
        case ast.BinOp() if not isinstance(node.op, ast.MatMult):
            return [node.left, node.right]
        case ast.BoolOp():
            return node.values
        case ast.IfExp():
            return [node.test, node.body, node.orelse]
        case ast.Compare(
            ops=[ast.In() | ast.NotIn()],
            comparators=[ast.Tuple(elts=options) | ast.List(elts=options) | ast.Set(elts=options)],
        ) if options:
            return [node.left, *options]
        case ast.Compare() if not any(
            isinstance(each, ast.In | ast.NotIn | ast.Is | ast.IsNot) for each in node.ops
        ):
            return [node.left, *node.comparators]
        case ast.Call(func=ast.Name(id=name), keywords=[]) if name in FUNCTIONS:
            fits = len(node.args) > 1 if name in ("min", "max") else len(node.args) == 1
            return node.args if fits else None
    return None


def _too_deep(place: str) -> InputError:
    return InputError(
        f"{place}: nested deeper than the limit of {limits.EXPRESSION_DEPTH:,}. "
        "Split it into several equations."
    )
