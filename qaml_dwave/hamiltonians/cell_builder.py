"""What both forms share as they lay cells on a network: ancillas' names, and legal inputs."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from itertools import combinations, pairwise

import dimod

from qaml_dwave.hamiltonians import cells
from qaml_dwave.hamiltonians.cells import Cell, CellType, Factor
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.network import TRUE, Literal, Network

# An ancilla is named by its formula while that stays this short, and by a number after that.
_LONGEST_FORMULA = 28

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


def complement(factor: Factor, flip: int = 1) -> Factor:
    return factor[0], factor[1] != bool(flip)


class Penalties(ABC):
    """Builds the cells for part of a network. `names` are the signals' names, by node.

    `groups` holds, for each cell that computes something, the nodes that it computes.
    """

    def __init__(
        self,
        network: Network,
        inputs: Iterable[str],
        reserved: Iterable[str] = (),
        names: Mapping[int, str] | None = None,
    ) -> None:
        self.cells: list[Cell] = []
        self.groups: list[tuple[int, ...]] = []
        self.ancillas: list[str] = []
        self.constrains_inputs = False
        self._network = network
        self._names = names or {}
        self._factors: dict[int, Factor] = {0: (None, False)}
        self._factors.update({each >> 1: (name, False) for name, each in network.inputs.items()})
        self._taken = {*inputs, *reserved}

    def add_gates(self, literals: Iterable[Literal], legal: Literal = TRUE) -> None:
        """Give each of these literals a variable, and penalise inputs where `legal` is false."""
        self._compute([*literals, legal])
        if legal != TRUE:
            self.cells.append(Cell(cells.HOLDS, (self._factor(legal),), "assume"))
            self.constrains_inputs = True

    @abstractmethod
    def _compute(self, literals: Iterable[Literal]) -> None:
        """Add the cells that compute these literals."""

    @abstractmethod
    def require(self, literals: Iterable[Literal]) -> None:
        """Penalise each literal that is false. Its last gate needs no ancilla."""

    def fresh_name(self, wish: str) -> str:
        while wish in self._taken:
            wish += "'"
        self._taken.add(wish)
        return wish

    def add_mismatch(
        self, bqm: dimod.BinaryQuadraticModel, variable: str, literal: Literal, scale: float
    ) -> None:
        """Add to `bqm` a term that is `scale` where the variable is not the literal, else 0."""
        add_product(bqm, scale, (variable, False), self._factor(literal ^ 1))
        add_product(bqm, scale, (variable, True), self._factor(literal))

    def add_legality(self, encoding: Encoding, fixed: Mapping[str, bool] | None = None) -> None:
        """Penalise input bits that no value of their field has. Those in `fixed` are constants."""

        def add(kind: CellType, bits: Iterable[tuple[str, bool]], label: str) -> None:
            known = fixed or {}
            factors = ((None, known[n] != flip) if n in known else (n, flip) for n, flip in bits)
            self.cells.append(Cell(kind, tuple(factors), label))
            self.constrains_inputs = True

        for wall in encoding.walls():
            for lower, upper in pairwise(wall):
                add(cells.NOT_BOTH, [(lower, True), (upper, False)], f"{upper} implies {lower}")
        for bits, complete in encoding.one_hots():
            if complete:
                add(
                    cells.one_hot(len(bits)),
                    [(bit, False) for bit in bits],
                    f"{bits[0]} or another",
                )
            for a, b in () if complete else combinations(bits, 2):
                add(cells.NOT_BOTH, [(a, False), (b, False)], f"not both {a} and {b}")

    def _add(self, kind: CellType, operands: Iterable[Literal], node: int, *more: Factor) -> None:
        """Add the cell that computes or constrains `node`."""
        factors = (*map(self._factor, operands), *more)
        variable = self._factors.get(node, (None, False))[0]
        read = ", ".join(name for name, _ in factors[: kind.inputs] if name)
        label = self._names.get(node) or variable or f"the target on {read}"
        self.cells.append(Cell(kind, factors, label))

    def _factor(self, literal: Literal) -> Factor:
        return complement(self._factors[literal >> 1], literal & 1)

    def _ancilla(self, formula: str, stem: str) -> Factor:
        if len(formula) > _LONGEST_FORMULA:
            formula = f"{stem}{len(self.ancillas) + 1}"
        self.ancillas.append(self.fresh_name(formula))
        return self.ancillas[-1], False

    def _operand(self, literal: Literal) -> str:
        name, complemented = self._factor(literal)
        if name is None:
            return str(int(complemented))
        return ("~" if complemented else "") + (f"({name})" if " " in name else name)
