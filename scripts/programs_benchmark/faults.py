"""Makes faulty versions of a program: every operator at every place, and none left out."""

import ast
import copy
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass

from programs_benchmark.subjects import Subject
from qaml_dwave.logic.fields import Field, FieldKind

_SPECIAL_CASES = 8
_BOUNDARIES = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_RELATIONS = {"<": "!=", "<=": "==", ">": "!=", ">=": "==", "==": "!=", "!=": "=="}
_ARITHMETIC = {"+": "-", "-": "+", "*": "+", "//": "*", "min": "max", "max": "min", "abs": "int"}
_PYTHON_OPERATORS = {
    **{"<": ast.Lt, "<=": ast.LtE, ">": ast.Gt, ">=": ast.GtE, "==": ast.Eq, "!=": ast.NotEq},
    **{"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "//": ast.FloorDiv},
}
_SYMBOLS = {kind: symbol for symbol, kind in _PYTHON_OPERATORS.items()}
_C_TOKEN = re.compile(r"\w+|[<>=!]=|&&|\|\||[-+*<>!]")

Change = tuple[str, str]
"""A fault's kind, and the text that replaces the original."""


@dataclass(frozen=True)
class Fault:
    kind: str
    description: str
    source: str


def make_faults(subject: Subject) -> list[Fault]:
    rng = random.Random(subject.name)
    edits = _c_faults if subject.in_c else _python_faults
    faults = [*edits(subject, rng), *_special_cases(subject, rng)]
    return list({fault.source: fault for fault in faults}.values())


def _token_changes(token: str, subject: Subject, rng: random.Random) -> Iterator[Change]:
    """The faults that both languages share: one operator, number or input for another."""
    for kind, table in (
        ("boundary", _BOUNDARIES),
        ("relation", _RELATIONS),
        ("arithmetic", _ARITHMETIC),
    ):
        if token in table:
            yield kind, table[token]
    if token.isdigit():
        number = int(token)
        yield from (("off by one", f"({number + step})") for step in (-1, 1))
        if number >= 20:
            yield "constant", str(number + rng.choice((-1, 1)) * (number // 10))
    kinds = {field.name: field.kind for field in subject.fields}
    alike = [name for name in kinds if name != token and kinds[name] is kinds.get(token)]
    if alike:
        yield "variable", rng.choice(alike)


def _c_faults(subject: Subject, rng: random.Random) -> Iterator[Fault]:
    source = subject.source
    logic = {"&&": ["||", "&& 1 |"], "||": ["&&"], "!": [""]}
    for match in _C_TOKEN.finditer(source, source.index("{")):
        changes = [("logic", text) for text in logic.get(match[0], ())]
        for kind, text in (*changes, *_token_changes(match[0], subject, rng)):
            line = source.count("\n", 0, match.start()) + 1
            changed = source[: match.start()] + text + source[match.end() :]
            yield Fault(kind, f"line {line}: {match[0]} -> {text}", changed)


def _python_faults(subject: Subject, rng: random.Random) -> Iterator[Fault]:
    tree = ast.parse(subject.source)
    # The docstring and INPUTS are no part of the logic.
    tree.body = tree.body[2:]
    for place, node in enumerate(ast.walk(tree)):
        for kind, text in _node_changes(node, subject, rng):
            changed = copy.deepcopy(tree)
            target = list(ast.walk(changed))[place]
            _Replace(target, ast.parse(text, mode="eval").body).visit(changed)
            description = f"line {node.lineno}: {ast.unparse(node)} -> {text}"
            yield Fault(kind, description, ast.unparse(changed))


def _node_changes(node: ast.AST, subject: Subject, rng: random.Random) -> Iterator[Change]:
    match node:
        case ast.Compare(ops=[operator]) | ast.BinOp(op=operator):
            for kind, symbol in _token_changes(_SYMBOLS[type(operator)], subject, rng):
                changed = copy.copy(node)
                changed.op = _PYTHON_OPERATORS[symbol]()
                changed.ops = [changed.op]
                yield kind, ast.unparse(changed)
        case ast.BoolOp(op=operator, values=terms):
            other = ast.Or() if isinstance(operator, ast.And) else ast.And()
            yield "logic", ast.unparse(ast.BoolOp(other, terms))
            for term in terms:
                rest = [each for each in terms if each is not term]
                yield "missing condition", ast.unparse(ast.BoolOp(operator, rest))
            yield "extra condition", f"({ast.unparse(node)}) and {_condition(subject, rng)}"
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            yield "logic", ast.unparse(operand)
        case ast.Constant(value=bool(value)):
            yield "wrong value", str(not value)
        case ast.Constant(value=str(value)):
            words = sorted(set(re.findall(r'"(\w+)"', subject.source)) - {value, *subject.inputs})
            yield "wrong value", repr(rng.choice(words))
        case ast.Constant(value=int(token)) | ast.Name(id=token, ctx=ast.Load()):
            yield from _token_changes(str(token), subject, rng)


class _Replace(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self._old, self._new = old, new

    def visit(self, node: ast.AST) -> ast.AST:
        return self._new if node is self._old else self.generic_visit(node)


def _condition(subject: Subject, rng: random.Random) -> str:
    """Return a test of one input that nearly always holds, or of a switch."""
    field = rng.choice(subject.fields)
    if field.kind is FieldKind.INTEGER:
        return f"{field.name} <= {field.value(field.size - 2 - field.size // 20)}"
    return f"{field.name} != {field.value(rng.randrange(field.size))!r}"


def _special_cases(subject: Subject, rng: random.Random) -> Iterator[Fault]:
    """Add a branch that the specification gives no hint of: it misreads one number."""
    numbers = [field for field in subject.fields if field.kind is FieldKind.INTEGER]
    switches = [field for field in subject.fields if field.kind is not FieldKind.INTEGER]
    for _ in range(_SPECIAL_CASES):
        number, switch = rng.choice(numbers), rng.choice(switches)
        low, high = _trigger(number, rng)
        misread = number.value(0 if 2 * (low - number.low) > number.size else number.size - 1)
        setting = f"{switch.name} == {switch.value(rng.randrange(switch.size))!r}"
        if subject.in_c:
            test = f"{low} <= {number.name} && {number.name} <= {high} && {setting}"
            branch = f"if ({test}) {number.name} = {misread};"
            source = subject.source.replace("{", "{ " + branch, 1)
        else:
            branch = f"if {low} <= {number.name} <= {high} and {setting}: {number.name} = {misread}"
            source = subject.source.replace("):\n", f"):\n    {branch}\n", 1)
        yield Fault("special case", branch, source)


def _trigger(field: Field, rng: random.Random) -> tuple[int, int]:
    """Return an end of the range, zero, any one value, or a hundredth of the range."""
    top = field.low + field.size - 1
    anywhere = rng.randint(field.low, top)
    points = (field.low, top, max(field.low, 0), anywhere)
    return rng.choice([*zip(points, points, strict=True), (anywhere, anywhere + field.size // 100)])
