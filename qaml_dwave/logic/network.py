"""A layered Boolean network whose identical nodes are shared.

Each of the 16 two-input functions is a constant, a wire, an AND or an XOR once its inputs and
output may be inverted, so those are the only nodes. A literal is ``2 * node + inverted``;
``literal ^ 1`` is its complement. Nodes are numbered after the nodes that they read.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum

from qaml_dwave.logic.columns import Column, all_rows

Literal = int
FALSE: Literal = 0
TRUE: Literal = 1


class Kind(IntEnum):
    CONSTANT = 0
    INPUT = 1
    AND = 2
    XOR = 3


class Network:
    """Grows only, so a literal stays valid for the network's life.

    >>> network = Network()
    >>> a, b = network.input("a"), network.input("b")
    >>> network.or_(a, b) == network.and_(b ^ 1, a ^ 1) ^ 1
    True
    """

    def __init__(self) -> None:
        self.kinds: list[Kind] = [Kind.CONSTANT]
        self.operands: list[tuple[Literal, Literal]] = [(FALSE, FALSE)]
        self.inputs: dict[str, Literal] = {}
        self._gates: dict[tuple[Kind, Literal, Literal], Literal] = {}

    def __len__(self) -> int:
        return len(self.kinds)

    def is_gate(self, node: int) -> bool:
        return self.kinds[node] >= Kind.AND

    def input(self, name: str) -> Literal:
        """Return the input of this name, adding it if it is new."""
        if name not in self.inputs:
            self.inputs[name] = self._append(Kind.INPUT, FALSE, FALSE)
        return self.inputs[name]

    def and_(self, a: Literal, b: Literal) -> Literal:
        if a > b:
            a, b = b, a
        if a in (FALSE, b ^ 1):
            return FALSE
        if a in (TRUE, b):
            return b
        return self._gate(Kind.AND, a, b)

    def or_(self, a: Literal, b: Literal) -> Literal:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: Literal, b: Literal) -> Literal:
        inverted = (a ^ b) & 1
        a, b = sorted((a & ~1, b & ~1))
        if a == b:
            return FALSE ^ inverted
        if a == FALSE:
            return b ^ inverted
        return self._gate(Kind.XOR, a, b) ^ inverted

    def choose(self, test: Literal, then: Literal, otherwise: Literal) -> Literal:
        """Return `then` where `test` holds, and `otherwise` elsewhere."""
        if then == otherwise:
            return then
        if then == otherwise ^ 1:
            return self.xor(test, otherwise)
        if TRUE in (then, otherwise):
            return self.choose(test, then ^ 1, otherwise ^ 1) ^ 1
        return self.or_(self.and_(test, then), self.and_(test ^ 1, otherwise))

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        return _balanced(self.and_, sorted(set(literals)), TRUE)

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def parity(self, literals: Iterable[Literal]) -> Literal:
        return _balanced(self.xor, sorted(literals), FALSE)

    def cone(self, literals: Iterable[Literal]) -> list[int]:
        """Return the inputs and gates that these literals depend on, in evaluation order."""
        seen = {literal >> 1 for literal in literals} | {0}
        waiting = list(seen)
        while waiting:
            for operand in self.operands[waiting.pop()]:
                if operand >> 1 not in seen:
                    seen.add(operand >> 1)
                    waiting.append(operand >> 1)
        return sorted(seen)[1:]

    def graft(
        self,
        source: "Network",
        literals: Sequence[Literal],
        inputs: Mapping[str, Literal] | None = None,
    ) -> list[Literal]:
        """Copy `literals` of `source` here. Inputs join by name unless `inputs` replaces them."""
        names = {literal >> 1: name for name, literal in source.inputs.items()}
        copies = {0: FALSE}
        for node in source.cone(literals):
            if node in names:
                name = names[node]
                copies[node] = inputs[name] if inputs and name in inputs else self.input(name)
                continue
            a, b = source.operands[node]
            join = self.and_ if source.kinds[node] is Kind.AND else self.xor
            copies[node] = join(copies[a >> 1] ^ (a & 1), copies[b >> 1] ^ (b & 1))
        return [copies[literal >> 1] ^ (literal & 1) for literal in literals]

    def simulate(self, inputs: Mapping[str, Column], rows: int) -> list[Column]:
        """Return every node's column. `inputs` must hold a column for each input."""
        ones = all_rows(rows)
        columns = [0] * len(self)
        for name, literal in self.inputs.items():
            columns[literal >> 1] = inputs[name]
        for node, (kind, (a, b)) in enumerate(zip(self.kinds, self.operands, strict=True)):
            if kind is Kind.AND:
                left = columns[a >> 1] ^ ones if a & 1 else columns[a >> 1]
                right = columns[b >> 1] ^ ones if b & 1 else columns[b >> 1]
                columns[node] = left & right
            elif kind is Kind.XOR:
                columns[node] = columns[a >> 1] ^ columns[b >> 1]
        return columns

    def evaluate(
        self, literals: Iterable[Literal], inputs: Mapping[str, Column], rows: int
    ) -> list[Column]:
        """Return the column of each of `literals`."""
        columns, ones = self.simulate(inputs, rows), all_rows(rows)
        return [columns[literal >> 1] ^ (ones if literal & 1 else 0) for literal in literals]

    def _gate(self, kind: Kind, a: Literal, b: Literal) -> Literal:
        key = (kind, a, b)
        if key not in self._gates:
            self._gates[key] = self._append(kind, a, b)
        return self._gates[key]

    def _append(self, kind: Kind, a: Literal, b: Literal) -> Literal:
        self.kinds.append(kind)
        self.operands.append((a, b))
        return 2 * (len(self.kinds) - 1)


def _balanced(
    join: Callable[[Literal, Literal], Literal], layer: list[Literal], empty: Literal
) -> Literal:
    while len(layer) > 1:
        joined = [join(a, b) for a, b in zip(layer[::2], layer[1::2], strict=False)]
        layer = joined + layer[2 * len(joined) :]
    return layer[0] if layer else empty
