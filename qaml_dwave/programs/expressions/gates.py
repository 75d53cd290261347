"""Boolean equations as a network. Tests of a field against a constant become its input bits."""

import ast
import functools
from collections.abc import Mapping, Sequence

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network
from qaml_dwave.programs.expressions.syntax import Expression
from qaml_dwave.programs.expressions.vectors import COMPARISONS

_MIRRORED: dict[type, type] = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}

Operand = Literal | Field | ast.Constant | None
"""A gate's output, a field that is not Boolean, a constant, or something with no gate."""


class GateBuilder:
    """Builds expressions that `vectors.evaluate` has accepted."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.network = Network()
        self.bits: set[Condition] = set()
        self._fields = fields
        self._positions = {field.name: position for position, field in enumerate(fields)}

    def build(
        self, expression: Expression, earlier: Mapping[str, Literal | None]
    ) -> Literal | None:
        """Return the expression's literal, or None if it needs arithmetic."""

        def combine(node: ast.expr, operands: list[Operand]) -> Operand:
            if isinstance(node, ast.Name):
                return earlier[node.id] if node.id in earlier else self._input(node.id)
            return self._combine(node, operands)

        return _literal(expression.fold(combine))

    def _input(self, name: str) -> Operand:
        field = self._fields[self._positions[name]]
        return self._at_least(field, 1) if field.kind is FieldKind.BOOLEAN else field

    def _at_least(self, field: Field, code: int) -> Literal:
        if not 0 < code < field.size:
            return TRUE if code <= 0 else FALSE
        return self._bit(Condition(self._positions[field.name], low=code))

    def _bit(self, bit: Condition) -> Literal:
        self.bits.add(bit)
        return self.network.input(bit.describe(self._fields))

    def _combine(self, node: ast.expr, operands: list[Operand]) -> Operand:
        match node, operands:
            case ast.Constant(), _:
                return node
            case ast.UnaryOp(op=ast.USub()), [ast.Constant(value=int(number))] if number > 0:
                return ast.Constant(-number)
            case ast.UnaryOp(op=ast.Invert()), [int(literal)]:
                return literal ^ 1
            case ast.Compare(), _:
                return self._chain(node.ops, operands)
        literals = [literal for literal in map(_literal, operands) if literal is not None]
        return self._gate(node, literals) if len(literals) == len(operands) else None

    def _gate(self, node: ast.expr, literals: list[Literal]) -> Literal | None:
        network = self.network
        match node:
            case ast.UnaryOp(op=ast.Not()):
                return literals[0] ^ 1
            case ast.BinOp(op=ast.BitAnd()) | ast.BoolOp(op=ast.And()):
                return network.all_of(literals)
            case ast.BinOp(op=ast.BitOr()) | ast.BoolOp(op=ast.Or()):
                return network.any_of(literals)
            case ast.BinOp(op=ast.BitXor()):
                return network.parity(literals)
            case ast.IfExp():
                test, then, otherwise = literals
                return network.or_(network.and_(test, then), network.and_(test ^ 1, otherwise))
        return None

    def _chain(self, kinds: Sequence[ast.cmpop], operands: list[Operand]) -> Literal | None:
        is_membership = isinstance(kinds[0], ast.In | ast.NotIn)
        if is_membership:
            tests = list(map(functools.partial(self._compare, ast.Eq, operands[0]), operands[1:]))
        else:
            tests = list(map(self._compare, map(type, kinds), operands, operands[1:]))
        literals = [test for test in tests if test is not None]
        if len(literals) < len(tests):
            return None
        if is_membership:
            return self.network.any_of(literals) ^ isinstance(kinds[0], ast.NotIn)
        return self.network.all_of(literals)

    def _compare(self, kind: type, a: Operand, b: Operand) -> Literal | None:
        if isinstance(a, ast.Constant) and isinstance(b, Field):
            kind, a, b = _MIRRORED.get(kind, kind), b, a
        if isinstance(a, Field) and isinstance(b, ast.Constant):
            return self._test(kind, a, b.value)
        left, right = _literal(a), _literal(b)
        if left is None or right is None or kind not in (ast.Eq, ast.NotEq):
            return None
        return self.network.xor(left, right) ^ (kind is ast.Eq)

    def _test(self, kind: type, field: Field, value: object) -> Literal | None:
        if field.kind is FieldKind.CHOICE:
            if kind is ast.NotEq:
                equal = self._test(ast.Eq, field, value)
                return None if equal is None else equal ^ 1
            position = self._positions[field.name]
            codes = [c for c in range(field.size) if COMPARISONS[kind](field.value(c), value)]
            return self.network.any_of(self._bit(Condition(position, among=(c,))) for c in codes)
        if not isinstance(value, int):
            return None
        code = value - field.low
        if kind in (ast.Eq, ast.NotEq):
            reached, passed = (self._at_least(field, code + step) for step in (0, 1))
            return self.network.and_(reached, passed ^ 1) ^ (kind is ast.NotEq)
        at_least = self._at_least(field, code + (kind in (ast.Gt, ast.LtE)))
        return at_least ^ (kind in (ast.Lt, ast.LtE))


def _literal(operand: Operand) -> Literal | None:
    if isinstance(operand, ast.Constant) and isinstance(operand.value, int):
        return {0: FALSE, 1: TRUE}.get(operand.value)
    return operand if isinstance(operand, int) else None
