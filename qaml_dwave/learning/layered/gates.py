"""Formulas as gates. The gates' shape depends on the formula alone, so equal formulas share."""

from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence

from qaml_dwave.learning.layered.formula import Formula, Op, Source
from qaml_dwave.logic.columns import BoolArray, pack, unpack
from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network


class FormulaGates:
    """Adds formulas to `network`. `leaves` must hold a literal for each source that they read."""

    def __init__(self, network: Network, leaves: Mapping[Source, Literal]) -> None:
        self._network, self._leaves = network, leaves
        self._sums: dict[tuple[tuple[Literal, int], ...], list[Literal]] = {}

    def build(self, formula: Formula) -> Literal:
        operands = [self.build(operand) for operand in formula.operands]
        if formula.source is not None:
            literal = self._leaves[formula.source]
        elif formula.op is Op.AND:
            literal = _tree(self._network.and_, operands) if operands else TRUE
        elif formula.op is Op.XOR:
            literal = _tree(self._network.xor, operands)
        elif formula.op is Op.SUM:
            terms = tuple(zip(operands, formula.weights, strict=True))
            if terms not in self._sums:
                self._sums[terms] = self._add(terms)
            literal = self._reaches(self._sums[terms], formula.least)
        else:
            literal = self._greater(operands[::2], operands[1::2])
        return literal ^ formula.inverted

    def _majority(self, a: Literal, b: Literal, c: Literal) -> Literal:
        network = self._network
        if c in (FALSE, TRUE):
            return network.or_(a, b) if c == TRUE else network.and_(a, b)
        return network.or_(network.and_(a, b), network.and_(c, network.xor(a, b)))

    def _greater(self, left: Sequence[Literal], right: Sequence[Literal]) -> Literal:
        result = FALSE
        for a, b in zip(reversed(left), reversed(right), strict=True):
            result = self._majority(result, a, b ^ 1)
        return result

    def _reaches(self, digits: Sequence[Literal], least: int) -> Literal:
        if not 0 < least < 1 << len(digits):
            return TRUE if least <= 0 else FALSE
        bound = [TRUE if (least - 1) >> place & 1 else FALSE for place in range(len(digits))]
        return self._greater(digits[::-1], bound[::-1])

    def _add(self, terms: Sequence[tuple[Literal, int]]) -> list[Literal]:
        """Return the binary digits of a weighted sum, lowest first, by a tree of full adders."""
        places: dict[int, deque[Literal]] = defaultdict(deque)
        for literal, weight in terms:
            for place in range(weight.bit_length()):
                if weight >> place & 1:
                    places[place].append(literal)
        digits: list[Literal] = []
        while places:
            column = places.pop(len(digits), deque([FALSE]))
            while len(column) > 1:
                a, b = column.popleft(), column.popleft()
                c = column.popleft() if column else FALSE
                column.append(self._network.xor(self._network.xor(a, b), c))
                places[len(digits) + 1].append(self._majority(a, b, c))
            digits.append(column[0])
        return digits


class Evaluator:
    """Formulas compiled once, to be evaluated on columns of their `sources`."""

    def __init__(self, formulas: Sequence[Formula]) -> None:
        self._network = network = Network()
        self.sources = list(dict.fromkeys(s for formula in formulas for s in formula.sources()))
        leaves = {source: network.input(str(index)) for index, source in enumerate(self.sources)}
        self._literals = list(map(FormulaGates(network, leaves).build, formulas))

    def __call__(self, columns: Mapping[Source, BoolArray], rows: int) -> list[BoolArray]:
        inputs = {str(index): pack(columns[source]) for index, source in enumerate(self.sources)}
        return [unpack(each, rows) for each in self._network.evaluate(self._literals, inputs, rows)]


def _tree(join: Callable[[Literal, Literal], Literal], operands: Sequence[Literal]) -> Literal:
    if len(operands) == 1:
        return operands[0]
    middle = len(operands) // 2
    return join(_tree(join, operands[:middle]), _tree(join, operands[middle:]))
