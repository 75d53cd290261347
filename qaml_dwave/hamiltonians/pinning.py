"""Pinned Hamiltonians: fix some nodes, fix what that implies, and keep only what is left open."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import dimod

from qaml_dwave.hamiltonians.cells import total_penalty
from qaml_dwave.hamiltonians.compiler import FORMS
from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.network import FALSE, TRUE, Kind, Literal, Network

# Implications that take more passes than this are left to the sampler.
_MOST_PASSES = 40


@dataclass(frozen=True, eq=False)
class Pinned:
    """The inputs that the pins fix, and the literals of a smaller network that must still hold."""

    fixed: Mapping[str, bool]
    network: Network
    required: tuple[Literal, ...]
    names: Mapping[int, str] = field(default_factory=dict)

    def hamiltonian(self, encoding: Encoding, form: str = "gates") -> Hamiltonian:
        """Return a Hamiltonian that is 0 exactly where the pins hold on a legal input."""
        penalties = FORMS[form](self.network, encoding.names, names=self.names)
        penalties.require(self.required)
        in_use = {name for cell in penalties.cells for name, _ in cell.factors} | {*self.fixed}
        fields = {
            bit.column
            for bit, name in zip(encoding.bits, encoding.names, strict=True)
            if name in in_use
        }
        used = Encoding(encoding.fields, (bit for bit in encoding.bits if bit.column in fields))
        penalties.add_legality(used, self.fixed)
        constraints = total_penalty(penalties.cells)
        variables = set(constraints.variables)
        inputs = tuple(name for name in encoding.names if name in variables)
        # With no objective there is nothing to gain, so any penalty is safe.
        nothing = dimod.BinaryQuadraticModel("BINARY")
        ancillas, cells = tuple(penalties.ancillas), tuple(penalties.cells)
        return Hamiltonian(nothing, constraints, inputs, (), ancillas, 1.0, cells, form)


def pin(
    network: Network, literals: Iterable[Literal], names: Mapping[int, str] | None = None
) -> Pinned | None:
    """Require every literal to be true. Return None if that implies a contradiction."""
    fixed: dict[str, bool] = {}
    required, names = list(literals), names or {}
    for _ in range(_MOST_PASSES):
        values = _implied(network, required)
        if values is None:
            return None
        fixed.update(
            (name, values[literal >> 1] == TRUE)
            for name, literal in network.inputs.items()
            if literal >> 1 in values
        )
        before = len(network), len(required)
        network, required, names = _substitute(network, required, values, names)
        if FALSE in required:
            return None
        if (len(network), len(required)) == before:
            break
    return Pinned(fixed, network, tuple(required), names)


def factors(network: Network, literals: Iterable[Literal]) -> list[Literal]:
    """Return literals, none of them a product, that all hold exactly when these all do."""
    values = _implied(network, list(literals))
    if values is None:
        return [FALSE]
    return [
        2 * node + (value ^ 1)
        for node, value in values.items()
        if node and not (value == TRUE and network.kinds[node] is Kind.AND)
    ]


def _implied(network: Network, required: list[Literal]) -> dict[int, Literal] | None:
    """Return the constant that each node must be, following true products to their factors."""
    values = {0: FALSE}
    waiting = list(required)
    while waiting:
        literal = waiting.pop()
        node, value = literal >> 1, TRUE ^ (literal & 1)
        if node in values:
            if values[node] != value:
                return None
            continue
        values[node] = value
        if value == TRUE and network.kinds[node] is Kind.AND:
            waiting.extend(network.operands[node])
    return values


def _substitute(
    network: Network,
    required: list[Literal],
    values: Mapping[int, Literal],
    names: Mapping[int, str],
) -> tuple[Network, list[Literal], dict[int, str]]:
    """Copy the cone with `values` as constants. A fixed gate must still compute its value."""
    smaller = Network()
    inputs = {literal >> 1: name for name, literal in network.inputs.items()}
    kept: dict[int, str] = {}
    copies = {0: FALSE}
    remaining: dict[Literal, None] = {}
    for node in network.cone(required):
        if node in inputs:
            copies[node] = values[node] if node in values else smaller.input(inputs[node])
            continue
        a, b = network.operands[node]
        join = smaller.and_ if network.kinds[node] is Kind.AND else smaller.xor
        copies[node] = join(copies[a >> 1] ^ (a & 1), copies[b >> 1] ^ (b & 1))
        if node in names:
            kept.setdefault(copies[node] >> 1, names[node])
        if node in values:
            remaining[copies[node] ^ values[node] ^ 1] = None
            copies[node] = values[node]
    return smaller, [literal for literal in remaining if literal != TRUE], kept
