"""Bit-blasting: an expression as gates over the fields' binary digits, as `vectors` computes it."""

import ast
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from qaml_dwave.logic.digits import Digits
from qaml_dwave.logic.fields import FieldKind, Value
from qaml_dwave.logic.network import FALSE, TRUE, Literal
from qaml_dwave.logic.words import ZERO, Arithmetic, NotEncodableError, Word
from qaml_dwave.programs.expressions import vectors
from qaml_dwave.programs.expressions.syntax import Expression
from qaml_dwave.programs.expressions.vectors import Sort, Vector

_OPERATIONS: dict[type, Callable[[Arithmetic, Word, Word], Word]] = {
    ast.Add: Arithmetic.add,
    ast.Sub: Arithmetic.subtract,
    ast.Mult: Arithmetic.multiply,
    ast.FloorDiv: lambda arithmetic, a, b: arithmetic.divmod(a, b)[0],
    ast.Mod: lambda arithmetic, a, b: arithmetic.divmod(a, b)[1],
    ast.Pow: Arithmetic.power,
    ast.LShift: Arithmetic.shift_left,
    ast.RShift: Arithmetic.shift_right,
    ast.BitAnd: Arithmetic.and_,
    ast.BitOr: Arithmetic.or_,
    ast.BitXor: Arithmetic.xor,
}
_FLOATING = "it computes in floating point"
# Past this, an integer is rounded when it is compared with a float.
_EXACT_AS_FLOAT = 2**53


@dataclass(frozen=True, eq=False)
class Term:
    """A value: the one of `texts` whose literal holds, or else `number`, which is 0 under a text.

    It means nothing where `undefined` holds.
    """

    number: Word = ZERO
    texts: Mapping[str, Literal] = field(default_factory=dict)
    undefined: Literal = FALSE

    @classmethod
    def truth(cls, literal: Literal, undefined: Literal = FALSE) -> "Term":
        return cls(Word.unsigned([literal]), undefined=undefined)


# A value with no gates is the float that it always is, or else the reason.
_Blasted = Term | float | NotEncodableError


class Blaster:
    """Builds, on `digits`, expressions that `vectors.evaluate` has accepted.

    What has no exact gates raises `NotEncodableError`: floating point, other than a comparison
    with a constant, and arithmetic past the size limit.
    """

    def __init__(self, digits: Digits) -> None:
        self._digits, self._network, self._words = digits, digits.network, digits.arithmetic
        self._positions = {each.name: position for position, each in enumerate(digits.fields)}
        # Vectors of no rows, which tell each value's sort, and the value itself if it is constant.
        self._vectors: dict[str, Vector] = {}
        self._named: dict[str, _Blasted] = {}

    def condition(self, expression: Expression) -> Literal:
        """Return the literal that holds where the expression is defined and true."""
        term = _term(self._blast(expression))
        return self._network.and_(self._holds(term), term.undefined ^ 1)

    def define(self, name: str, expression: Expression) -> None:
        """Add an equation, which later ones may use."""
        self._named[name] = self._blast(expression)
        self._vectors[name] = vectors.evaluate(expression, self._vectors)

    def value(self, name: str) -> Term:
        return _term(self._named[name])

    def equal(self, a: Term, b: Term) -> Literal:
        same_texts = (
            self._network.xor(a.texts.get(text, FALSE), b.texts.get(text, FALSE)) ^ 1
            for text in {**a.texts, **b.texts}
        )
        return self._network.all_of([self._words.equal(a.number, b.number), *same_texts])

    def _blast(self, expression: Expression) -> _Blasted:
        for name in expression.names:
            if name not in self._named:
                self._read_field(name)

        def step(node: ast.expr, parts: list[tuple[Vector, _Blasted]]) -> tuple[Vector, _Blasted]:
            vector = vectors.combine(node, [each for each, _ in parts], self._vectors)
            if len(vector.data) and not vector.undefined.any():
                return vector, _constant(vector.data.tolist()[0])
            try:
                return vector, self._combine(node, vector.sort, [each for _, each in parts])
            except NotEncodableError as reason:
                return vector, reason

        with np.errstate(all="ignore"):
            return expression.fold(step)[1]

    def _read_field(self, name: str) -> None:
        position = self._positions[name]
        read = self._digits.fields[position]
        self._vectors[name] = vectors.field_vector(read, np.empty(0, dtype=np.uint64))
        if read.kind is not FieldKind.CHOICE:
            self._named[name] = Term(self._digits.integer(position))
            return
        values = [read.value(code) for code in range(read.size)]
        if any(isinstance(value, float) for value in values):
            self._named[name] = NotEncodableError(_FLOATING)
            return
        number, codes = ZERO, dict[str, list[Literal]]()
        for code, value in enumerate(values):
            chosen = self._digits.has_code(position, code)
            if isinstance(value, str):
                codes.setdefault(value, []).append(chosen)
            else:
                number = self._words.choose(chosen, Word.constant(int(value)), number)
        self._named[name] = Term(number, {t: self._network.any_of(c) for t, c in codes.items()})

    def _combine(self, node: ast.expr, sort: Sort, operands: list[_Blasted]) -> _Blasted:
        if isinstance(node, ast.Name):
            return self._named[node.id]
        if isinstance(node, ast.Compare):
            return self._chain(node.ops, operands)
        terms = [_term(each) for each in operands]
        if sort is Sort.REAL:
            raise NotEncodableError(_FLOATING)
        match node:
            case ast.UnaryOp():
                return self._unary(node.op, sort, terms[0])
            case ast.BinOp():
                return self._binary(type(node.op), *terms)
            case ast.BoolOp(op=ast.And()):
                return functools.reduce(lambda a, b: self._choose(a, b, a), terms)
            case ast.BoolOp():
                return functools.reduce(lambda a, b: self._choose(a, a, b), terms)
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, terms)
        return self._choose(*terms)

    def _holds(self, term: Term) -> Literal:
        texts = (literal for text, literal in term.texts.items() if text)
        return self._network.any_of([self._words.nonzero(term.number), *texts])

    def _unary(self, kind: ast.unaryop, sort: Sort, a: Term) -> Term:
        if sort is Sort.TRUTH:
            return Term.truth(self._holds(a) ^ 1, a.undefined)
        if isinstance(kind, ast.Invert):
            return replace(a, number=self._words.xor(a.number, Word.constant(-1)))
        return self._binary(ast.Sub, Term(), a) if isinstance(kind, ast.USub) else a

    def _binary(self, kind: type, a: Term, b: Term) -> Term:
        illegal = FALSE
        if kind in (ast.FloorDiv, ast.Mod):
            illegal = self._words.nonzero(b.number) ^ 1
        elif kind in (ast.Pow, ast.LShift, ast.RShift):
            illegal = b.number.negative
        undefined = self._network.any_of([a.undefined, b.undefined, illegal])
        return Term(_OPERATIONS[kind](self._words, a.number, b.number), undefined=undefined)

    def _choose(self, test: Term, a: Term, b: Term) -> Term:
        holds = self._holds(test)
        either = functools.partial(self._network.choose, holds)
        return Term(
            self._words.choose(holds, a.number, b.number),
            {
                t: either(a.texts.get(t, FALSE), b.texts.get(t, FALSE))
                for t in {**a.texts, **b.texts}
            },
            self._network.or_(test.undefined, either(a.undefined, b.undefined)),
        )

    def _chain(self, kinds: Sequence[ast.cmpop], operands: Sequence[_Blasted]) -> Term:
        if isinstance(kinds[0], ast.In | ast.NotIn):
            tests = [self._compare(ast.Eq, operands[0], option) for option in operands[1:]]
            found = self._network.any_of(map(self._holds, tests)) ^ isinstance(kinds[0], ast.NotIn)
            return Term.truth(found, self._network.any_of(test.undefined for test in tests))
        tests = list(map(self._compare, map(type, kinds), operands, operands[1:]))
        return functools.reduce(lambda a, b: self._choose(a, b, a), tests)

    def _compare(self, kind: type, left: _Blasted, right: _Blasted) -> Term:
        a, b = _comparable(left, right)
        if kind in (ast.Eq, ast.NotEq):
            holds = self.equal(a, b)
        elif kind in (ast.Lt, ast.GtE):
            holds = self._words.less(a.number, b.number)
        else:
            holds = self._words.less(b.number, a.number)
        undefined = self._network.or_(a.undefined, b.undefined)
        return Term.truth(holds ^ (kind in (ast.NotEq, ast.GtE, ast.LtE)), undefined)

    def _call(self, name: str, terms: Sequence[Term]) -> Term:
        a = terms[0]
        if name == "bool":
            return Term.truth(self._holds(a), a.undefined)
        if name in ("abs", "int"):
            return replace(a, number=self._words.absolute(a.number)) if name == "abs" else a
        kind = ast.LtE if name == "min" else ast.GtE
        return functools.reduce(lambda x, y: self._choose(self._compare(kind, x, y), x, y), terms)


def _constant(value: Value) -> Term | float:
    if isinstance(value, str):
        return Term(texts={value: TRUE})
    return value if isinstance(value, float) else Term(Word.constant(int(value)))


def _term(blasted: _Blasted) -> Term:
    if isinstance(blasted, Term):
        return blasted
    raise NotEncodableError(_FLOATING if isinstance(blasted, float) else str(blasted))


def _comparable(a: _Blasted, b: _Blasted) -> tuple[Term, Term]:
    """Return two terms that compare as these do: ``n < 1.5`` becomes ``2 * n < 3``."""
    if isinstance(a, float) and isinstance(b, Term):
        return _comparable(b, a)[::-1]
    term = _term(a)
    if not isinstance(b, float):
        return term, _term(b)
    if not max(abs(b), -term.number.low, term.number.high) < _EXACT_AS_FLOAT:
        raise NotEncodableError(_FLOATING)
    doubled = Word.constant(2 * int(b // 1) + (not b.is_integer()))
    return replace(term, number=term.number.shifted(1)), Term(doubled)
