"""Quadratic penalties that tie ancillas to the gates they stand for."""

from collections.abc import Iterable
from itertools import combinations, pairwise

import dimod

from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.network import TRUE, Kind, Literal, Network

# An ancilla is named by its formula while that stays this short, and by a number after that.
_LONGEST_FORMULA = 28

Factor = tuple[str | None, bool]
"""A variable and whether it is complemented; no variable stands for the constant 0."""

_ONE: Factor = (None, True)


def add_product(bqm: dimod.BinaryQuadraticModel, scale: float, a: Factor, b: Factor = _ONE) -> None:
    """Add ``scale * a * b`` to a binary model."""
    for left, left_sign in _terms(a):
        for right, right_sign in _terms(b):
            bias = scale * left_sign * right_sign
            if left is None and right is None:
                bqm.offset += bias
            elif left is None or right is None or left == right:
                bqm.add_linear(right if left is None else left, bias)
            else:
                bqm.add_quadratic(left, right, bias)


def add_product_penalty(bqm: dimod.BinaryQuadraticModel, a: Factor, b: Factor, z: Factor) -> None:
    """Add the paper's penalty ``ab - 2(a + b)z + 3z``: 0 if ``z = ab``, else at least 1."""
    add_product(bqm, 1, a, b)
    add_product(bqm, -2, a, z)
    add_product(bqm, -2, b, z)
    add_product(bqm, 3, z)


def _terms(factor: Factor) -> list[tuple[str | None, int]]:
    variable, complemented = factor
    if variable is None:
        return [(None, 1)] if complemented else []
    return [(None, 1), (variable, -1)] if complemented else [(variable, 1)]


def _complement(factor: Factor) -> Factor:
    return factor[0], not factor[1]


class GatePenalties:
    """Builds the unit penalties for part of a network: one ancilla and one penalty a product."""

    def __init__(
        self, network: Network, inputs: Iterable[str], reserved: Iterable[str] = ()
    ) -> None:
        self.bqm = dimod.BinaryQuadraticModel("BINARY")
        self.ancillas: list[str] = []
        self.constrains_inputs = False
        self._network = network
        self._names = {literal >> 1: name for name, literal in network.inputs.items()}
        self._taken = {*inputs, *reserved}
        self._products: dict[tuple[Literal, Literal], str] = {}

    def fresh_name(self, wish: str) -> str:
        while wish in self._taken:
            wish += "'"
        self._taken.add(wish)
        return wish

    def add_gates(self, literals: Iterable[Literal]) -> None:
        """Give an ancilla to every gate that these literals depend on."""
        network = self._network
        gates = [node for node in network.cone(literals) if node not in self._names]
        for node in gates:
            self._names[node] = self._ancilla(network.kinds[node], *network.operands[node])
        # Products come first, so that each XOR finds the one that it can share.
        for node in gates:
            if network.kinds[node] is Kind.AND:
                self._add_product(*network.operands[node], self._names[node])
        for node in gates:
            if network.kinds[node] is Kind.XOR:
                self._add_xor(node)

    def require(self, literals: Iterable[Literal]) -> None:
        """Penalise each literal that is false. Its last gate needs no ancilla."""
        network, wanted = self._network, list(literals)
        gates = [literal for literal in wanted if network.is_gate(literal >> 1)]
        self.add_gates(operand for gate in gates for operand in network.operands[gate >> 1])
        for literal in wanted:
            if not network.is_gate(literal >> 1):
                add_product(self.bqm, 1, self._factor(literal ^ 1))
                continue
            a, b = network.operands[literal >> 1]
            if network.kinds[literal >> 1] is Kind.XOR:
                self._add_unequal(self.bqm, 1, self._factor(a), self._factor(b ^ literal & 1 ^ 1))
            elif literal & 1:
                add_product(self.bqm, 1, self._factor(a), self._factor(b))
            else:
                add_product(self.bqm, 1, self._factor(a ^ 1))
                add_product(self.bqm, 1, self._factor(b ^ 1))

    def add_mismatch(
        self, bqm: dimod.BinaryQuadraticModel, variable: str, literal: Literal, scale: float
    ) -> None:
        """Add to `bqm` a term that is `scale` where the variable is not the literal, else 0."""
        self._add_unequal(bqm, scale, (variable, False), self._factor(literal))

    def add_legality(self, encoding: Encoding) -> None:
        """Penalise input bits that no value of their field has."""
        for wall in encoding.walls():
            self.constrains_inputs = True
            for lower, upper in pairwise(wall):
                add_product(self.bqm, 1, (lower, True), (upper, False))
        for bits, complete in encoding.one_hots():
            self.constrains_inputs = True
            if complete:
                self.bqm.add_linear_equality_constraint([(bit, 1) for bit in bits], 1, -1)
            else:
                self.bqm.add_quadratic_from((a, b, 1) for a, b in combinations(bits, 2))

    @staticmethod
    def _add_unequal(bqm: dimod.BinaryQuadraticModel, scale: float, a: Factor, b: Factor) -> None:
        add_product(bqm, scale, a, _complement(b))
        add_product(bqm, scale, _complement(a), b)

    def _add_product(self, a: Literal, b: Literal, ancilla: str) -> None:
        self._products[a, b] = ancilla
        add_product_penalty(self.bqm, self._factor(a), self._factor(b), (ancilla, False))

    def _add_xor(self, node: int) -> None:
        """Add ``(a + b - 2p - z)**2``, which is 0 only for ``p = ab`` and ``z = a xor b``."""
        a, b = self._network.operands[node]
        variants = [(a ^ flip_a, b ^ flip_b) for flip_a in (0, 1) for flip_b in (0, 1)]
        a, b = next((pair for pair in variants if pair in self._products), (a, b))
        if (a, b) not in self._products:
            self._products[a, b] = self._ancilla(Kind.AND, a, b)
        terms = [
            (1, self._factor(a)),
            (1, self._factor(b)),
            (-2, (self._products[a, b], False)),
            (-1, self._factor(2 * node + ((a ^ b) & 1))),
        ]
        for scale, factor in terms:
            add_product(self.bqm, scale * scale, factor)
        for (left_scale, left), (right_scale, right) in combinations(terms, 2):
            add_product(self.bqm, 2 * left_scale * right_scale, left, right)

    def _factor(self, literal: Literal) -> Factor:
        return None if literal <= TRUE else self._names[literal >> 1], bool(literal & 1)

    def _ancilla(self, kind: Kind, a: Literal, b: Literal) -> str:
        formula = f"{self._operand(a)} {'&' if kind is Kind.AND else '^'} {self._operand(b)}"
        if len(formula) > _LONGEST_FORMULA:
            formula = f"{kind.name.lower()}{len(self.ancillas) + 1}"
        self.ancillas.append(self.fresh_name(formula))
        return self.ancillas[-1]

    def _operand(self, literal: Literal) -> str:
        name = self._names[literal >> 1]
        return ("~" if literal & 1 else "") + (f"({name})" if " " in name else name)
