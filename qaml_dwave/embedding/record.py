"""An embedding, with the chip that it is for and the model that it carries."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import dimod
import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.source import (
    Chains,
    default_chain_strength,
    graph_key,
    graph_of,
    named_ising,
    physical_problem,
)

__all__ = [
    "Chains",
    "Embedding",
    "default_chain_strength",
    "graph_key",
    "graph_of",
    "named_ising",
    "physical_problem",
]


@dataclass(frozen=True, eq=False)
class Embedding:
    """Chains for the graph `source`. Nothing here promises that they are valid: see `faults`.

    `model` is the Ising model on that graph, if one is known, and `chain_strength` is in its
    units. `roles` tells inputs, outputs and ancillas apart. `search` says how `embed` found it.
    """

    chip: Chip
    source: nx.Graph
    chains: Chains
    model: dimod.BinaryQuadraticModel | None = None
    chain_strength: float | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    search: str | None = None

    @property
    def qubits(self) -> set[int]:
        return {qubit for chain in self.chains.values() for qubit in chain}

    @property
    def longest_chain(self) -> int:
        return max(map(len, self.chains.values()), default=0)
