"""The testing Hamiltonian: the sum of two classifiers, made two-body with ancillas."""

from dataclasses import dataclass

import dimod
import numpy as np

from qaml_dwave.hamiltonians.cells import Cell, total_penalty
from qaml_dwave.hamiltonians.compiler import FORMS
from qaml_dwave.hamiltonians.merging import merge_pair
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.network import Network
from qaml_dwave.logic.pair import ModelPair

# By how much a safe penalty exceeds the most that breaking one constraint can gain.
SAFETY_MARGIN = 1.0
_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    """A testing Hamiltonian, ``objective + penalty * constraints``, over binary variables.

    `constraints` is 0 where every ancilla equals its product and the input bits are legal, and at
    least 1 elsewhere. Where it is 0, `objective` is the classifier sum.

    `cells` are the penalties that `constraints` sums, where it was built from a network. Each
    names its `variables`, and comes after the cells that compute its inputs.
    """

    objective: dimod.BinaryQuadraticModel
    constraints: dimod.BinaryQuadraticModel
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    ancillas: tuple[str, ...]
    safe_penalty: float
    cells: tuple[Cell, ...] = ()
    form: str = "gates"

    @property
    def variables(self) -> tuple[str, ...]:
        return self.inputs + self.outputs + self.ancillas

    @property
    def roles(self) -> dict[str, str]:
        """Each variable's part: "input", "output" or "ancilla"."""
        parts = {"input": self.inputs, "output": self.outputs, "ancilla": self.ancillas}
        return {name: role for role, names in parts.items() for name in names}

    def bqm(self, penalty: float | None = None) -> dimod.BinaryQuadraticModel:
        """Return the model to sample, at the safe penalty unless another is given."""
        penalties = self.constraints.copy()
        penalties.scale(self.safe_penalty if penalty is None else penalty)
        total = dimod.BinaryQuadraticModel(dict.fromkeys(self.variables, 0.0), {}, 0.0, "BINARY")
        total.update(penalties)
        total.update(self.objective)
        total.remove_interactions_from(
            [pair for pair, bias in total.quadratic.items() if abs(bias) < _TOLERANCE]
        )
        return total

    def broken(self, samples: dimod.SampleSet) -> BoolArray:
        """Return, for each row of the sample set's record, whether it breaks a constraint."""
        variables = list(self.constraints.variables)
        bits = read_bits(samples, variables).astype(np.int8)
        energies = self.constraints.energies((bits, variables))
        return np.asarray(energies > 0.5)


def implementation_weight(output_bits: int) -> int:
    """Return the weight at which one objection by the implementation outweighs every other vote."""
    return max(2, output_bits)


def whole_hamiltonian(pair: ModelPair, form: str = "gates") -> Hamiltonian:
    """Sum both classifiers over all inputs and all the outputs on which they may differ.

    The sum is ``weight * (implementation's objections) - (specification's objections)``, where a
    weak classifier objects if its output bit is not its model's. It is negative exactly where the
    implementation's model holds and the specification's does not. The `form` changes only the
    ancillas: "gates" has one for each two-input gate, and "cells" is compiled.
    """
    if form == "cells":
        pair = merge_pair(pair)
    penalties = FORMS[form](pair.network, pair.encoding.names, pair.outputs, pair.names)
    penalties.add_gates(pair.literals, pair.legal)
    penalties.add_legality(pair.encoding)
    weight = implementation_weight(len(pair.outputs))
    objective = dimod.BinaryQuadraticModel("BINARY")
    stakes: dict[int, dict[int, float]] = {}
    outputs = []
    for position, (name, twin) in enumerate(pair.outputs.items()):
        output = name if name not in pair.encoding.names else penalties.fresh_name(f"{name} (out)")
        outputs.append(output)
        for side, (literal, vote) in enumerate(zip(twin, (-1, weight), strict=True)):
            penalties.add_mismatch(objective, output, literal, vote)
            stakes.setdefault(literal >> 1, {})[2 * position + side] = abs(vote)
    # Repairing the inputs can lose all that the objective is worth; it is at least -outputs.
    illegal_gain = len(outputs) * (weight + 1) if penalties.constrains_inputs else 0
    return Hamiltonian(
        objective,
        total_penalty(penalties.cells),
        pair.encoding.names,
        tuple(outputs),
        tuple(penalties.ancillas),
        max(_largest_gain(pair.network, stakes, penalties.groups), illegal_gain) + SAFETY_MARGIN,
        tuple(penalties.cells),
        form,
    )


def _largest_gain(
    network: Network, stakes: dict[int, dict[int, float]], groups: list[tuple[int, ...]]
) -> float:
    """Bound what one broken cell gains: every vote that reads its nodes or a node built on them.

    `stakes` maps a node to the votes that read it, numbered, with their sizes.
    """
    sizes = {vote: size for votes in stakes.values() for vote, size in votes.items()}
    reached = {node: sum(1 << vote for vote in votes) for node, votes in stakes.items()}
    gates = [node for node in network.cone(2 * node for node in stakes) if network.is_gate(node)]
    for node in reversed(gates):
        for operand in network.operands[node]:
            reached[operand >> 1] = reached.get(operand >> 1, 0) | reached[node]
    return max(
        (
            sum(size for vote, size in sizes.items() if votes >> vote & 1)
            for votes in {reached.get(group[0], 0) | reached.get(group[-1], 0) for group in groups}
        ),
        default=0.0,
    )
