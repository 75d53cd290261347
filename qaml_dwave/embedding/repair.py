"""Mending an embedding that has lost some of its qubits or couplers."""

import minorminer
import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.faults import find_faults
from qaml_dwave.embedding.source import Chains


def repair(chains: Chains, source: nx.Graph, chip: Chip, seed: int = 0) -> Chains | None:
    """Return valid chains that keep as many of these as they can, or None."""
    chains = {variable: chains.get(variable, ()) for variable in source}
    if not find_faults(chains, source, chip):
        return chains
    left = {v: [q for q in chain if q in chip.graph] for v, chain in chains.items()}
    found = minorminer.find_embedding(source, chip.graph, initial_chains=left, random_seed=seed)
    return {variable: tuple(sorted(chain)) for variable, chain in found.items()} or None
