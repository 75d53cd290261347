"""The compiled form: a network as adders, majorities, multiplexers and wide ANDs."""

from collections.abc import Iterable

from qaml_dwave.hamiltonians import cells
from qaml_dwave.hamiltonians.cell_builder import Penalties, complement
from qaml_dwave.hamiltonians.cells import Factor
from qaml_dwave.hamiltonians.gates_form import GatePenalties
from qaml_dwave.hamiltonians.mapping import Cut, Function, Match, leaves_of, map_network
from qaml_dwave.logic.network import Literal

_TYPES = {
    Function.AND: cells.AND,
    Function.AND4: cells.AND4,
    Function.MAJORITY: cells.MAJORITY,
    Function.MULTIPLEXER: cells.MULTIPLEXER,
    Function.XOR: cells.HALF_ADDER,
    Function.XOR3: cells.FULL_ADDER,
}
_SUMS = (Function.XOR, Function.XOR3)
_CARRIES = (Function.AND, Function.MAJORITY)


class CellPenalties(Penalties):
    """The penalties of a network that is compiled into cells.

    Only the nodes between cells have variables, and a sum shares its cell with its carry.
    """

    def _compute(self, literals: Iterable[Literal]) -> None:
        self._compile(map_network(self._network, literals))

    def require(self, literals: Iterable[Literal]) -> None:
        wanted, others = list(literals), []
        for literal in wanted:
            if literal >> 1 in self._factors:
                others.append(literal)
            else:
                self._factors[literal >> 1] = (None, not literal & 1)
        self._compile(map_network(self._network, wanted))
        for literal in others:
            self._add(cells.HOLDS, [literal], literal >> 1)

    def _compile(self, matches: dict[int, Match]) -> None:
        sums: dict[Cut, int] = {}
        for node, match in matches.items():
            if match.function in _SUMS:
                sums.setdefault(leaves_of(match), node)
        adders: dict[int, tuple[int, int]] = {}
        for node, match in matches.items():
            if match.function in _CARRIES and (total := sums.pop(leaves_of(match), None)):
                adders[node] = adders[total] = total, node
        for node, match in matches.items():
            if node not in adders:
                self._add_match(node, match)
                self.groups.append((node,))
            elif node == min(adders[node]):
                self._add_adder(*adders[node], matches)
                self.groups.append(adders[node])

    def _add_adder(self, total: int, carry: int, matches: dict[int, Match]) -> None:
        """The carry decides which operands are complemented, and the sum follows."""
        summed, carried = matches[total], matches[carry]
        flip = sum(summed.operands) + sum(carried.operands) & 1
        outputs = complement(self._output(total, summed), flip), self._output(carry, carried)
        self._add(_TYPES[summed.function], carried.operands, total, *outputs)

    def _add_match(self, node: int, match: Match) -> None:
        function, operands = match.function, match.operands
        output = variable, value = self._output(node, match)
        if variable is None and function is Function.XOR:
            self._add(cells.EQUAL, (operands[0], operands[1] ^ value), node)
        elif variable is None and function is Function.MULTIPLEXER:
            chosen = (each ^ (not value) for each in operands[1:])
            self._add(cells.SELECTED, (operands[0], *chosen), node)
        else:
            kind = _TYPES[function]
            spare = range(kind.size - kind.inputs - 1)
            name = f"{variable or 'target'} (aux)"
            self._add(kind, operands, node, output, *(self._ancilla(name, "aux") for _ in spare))

    def _output(self, node: int, match: Match) -> Factor:
        """Return what stands for the match's function: a constant if required, else an ancilla."""
        if node not in self._factors:
            stem, operands = match.function.name.lower(), list(map(self._operand, match.operands))
            if match.function is Function.MULTIPLEXER:
                stem, formula = "mux", "{1} if {0} else {2}".format(*operands)
            elif match.function is Function.MAJORITY:
                stem, formula = "maj", f"maj({','.join(operands)})"
            else:
                stem, sign = ("xor", " ^ ") if match.function in _SUMS else ("and", " & ")
                formula = sign.join(operands)
            self._factors[node] = complement(self._ancilla(formula, stem), match.inverted)
        return complement(self._factors[node], match.inverted)


FORMS: dict[str, type[Penalties]] = {"cells": CellPenalties, "gates": GatePenalties}
