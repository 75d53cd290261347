"""The gates form, which is the paper's: one ancilla and one penalty for each two-input gate."""

from collections.abc import Iterable

from qaml_dwave.hamiltonians import cells
from qaml_dwave.hamiltonians.cell_builder import Penalties
from qaml_dwave.hamiltonians.cells import Factor
from qaml_dwave.logic.network import Kind, Literal


class GatePenalties(Penalties):
    """The paper's form: one ancilla and one penalty for each two-input gate."""

    def _compute(self, literals: Iterable[Literal]) -> None:
        network = self._network
        gates = [node for node in network.cone(literals) if node not in self._factors]
        for node in gates:
            self._factors[node] = self._gate_ancilla(network.kinds[node], *network.operands[node])
        products = {
            network.operands[node]: self._factors[node]
            for node in gates
            if network.kinds[node] is Kind.AND
        }
        for node in gates:
            self.groups.append((node,))
            a, b = network.operands[node]
            if network.kinds[node] is Kind.AND:
                self._add(cells.AND, (a, b), node, self._factors[node])
                continue
            # An XOR needs the product of its operands, and shares one if there is any.
            variants = [(a ^ flip_a, b ^ flip_b) for flip_a in (0, 1) for flip_b in (0, 1)]
            a, b = next((pair for pair in variants if pair in products), (a, b))
            carry = products.get((a, b)) or self._gate_ancilla(Kind.AND, a, b)
            self._add(cells.HALF_ADDER, (a, b), node, self._factor(2 * node + (a ^ b) % 2), carry)

    def require(self, literals: Iterable[Literal]) -> None:
        network, wanted = self._network, list(literals)
        gates = [literal for literal in wanted if network.is_gate(literal >> 1)]
        self._compute(operand for gate in gates for operand in network.operands[gate >> 1])
        for literal in wanted:
            node = literal >> 1
            a, b = network.operands[node]
            if not network.is_gate(node):
                self._add(cells.HOLDS, [literal], node)
            elif network.kinds[node] is Kind.XOR:
                self._add(cells.EQUAL, (a, b ^ literal & 1 ^ 1), node)
            elif literal & 1:
                self._add(cells.NOT_BOTH, (a, b), node)
            else:
                self._add(cells.HOLDS, [a], node)
                self._add(cells.HOLDS, [b], node)

    def _gate_ancilla(self, kind: Kind, a: Literal, b: Literal) -> Factor:
        formula = f"{self._operand(a)} {'&' if kind is Kind.AND else '^'} {self._operand(b)}"
        return self._ancilla(formula, kind.name.lower())
