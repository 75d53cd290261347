"""Formulas as gates. The gates' shape depends on the formula alone, so equal formulas share."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence

from qaml_dwave.learning.layered.formula import Formula, Op, Source
from qaml_dwave.logic.columns import BoolArray, pack, unpack
from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network


def build(formula: Formula, network: Network, leaves: Mapping[Source, Literal]) -> Literal:
    """Add `formula` to `network` and return its literal."""
    operands = [build(operand, network, leaves) for operand in formula.operands]
    if formula.source is not None:
        literal = leaves[formula.source]
    elif formula.op is Op.AND:
        literal = _tree(network.and_, operands) if operands else TRUE
    elif formula.op is Op.XOR:
        literal = _tree(network.xor, operands)
    elif formula.op is Op.COUNT:
        literal = _at_least(network, operands, formula.least)
    else:
        literal = _greater(network, operands[::2], operands[1::2])
    return literal ^ formula.inverted


def evaluate(formula: Formula, columns: Mapping[Source, BoolArray], rows: int) -> BoolArray:
    """Return the formula's value on each row, given the column of each of its sources."""
    network = Network()
    names = {source: str(index) for index, source in enumerate(dict.fromkeys(formula.sources()))}
    literal = build(formula, network, {each: network.input(name) for each, name in names.items()})
    inputs = {name: pack(columns[source]) for source, name in names.items()}
    return unpack(network.evaluate([literal], inputs, rows)[0], rows)


def _tree(join: Callable[[Literal, Literal], Literal], operands: Sequence[Literal]) -> Literal:
    if len(operands) == 1:
        return operands[0]
    middle = len(operands) // 2
    return join(_tree(join, operands[:middle]), _tree(join, operands[middle:]))


def _majority(network: Network, a: Literal, b: Literal, c: Literal) -> Literal:
    if c in (FALSE, TRUE):
        return network.or_(a, b) if c == TRUE else network.and_(a, b)
    return network.or_(network.and_(a, b), network.and_(c, network.xor(a, b)))


def _greater(network: Network, left: Sequence[Literal], right: Sequence[Literal]) -> Literal:
    result = FALSE
    for a, b in zip(reversed(left), reversed(right), strict=True):
        result = _majority(network, result, a, b ^ 1)
    return result


def _at_least(network: Network, operands: Sequence[Literal], least: int) -> Literal:
    if not 0 < least <= len(operands):
        return TRUE if least <= 0 else FALSE
    digits = _count(network, operands)
    bound = [TRUE if (least - 1) >> place & 1 else FALSE for place in range(len(digits))]
    return _greater(network, digits[::-1], bound[::-1])


def _count(network: Network, operands: Sequence[Literal]) -> list[Literal]:
    """Return the binary digits of how many operands hold, lowest first, by a tree of adders."""
    digits = []
    column = deque(operands)
    while column:
        carries: deque[Literal] = deque()
        while len(column) > 1:
            a, b = column.popleft(), column.popleft()
            c = column.popleft() if column else FALSE
            column.append(network.xor(network.xor(a, b), c))
            carries.append(_majority(network, a, b, c))
        digits.append(column[0])
        column = carries
    return digits
