"""A model as an embedder sees it: its Ising form, its graph, and its problem on a chip."""

import hashlib
import json
from collections.abc import Iterable, Mapping

import dimod
import networkx as nx
import numpy as np
from dwave.embedding import EmbeddedStructure
from dwave.embedding.chain_strength import uniform_torque_compensation

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.errors import InputError

Chains = dict[str, tuple[int, ...]]
"""The qubits that stand for each variable."""


def named_ising(bqm: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    """Return the model over spins, in the same order, with each label turned into text."""
    names = {variable: str(variable) for variable in bqm.variables}
    if len(set(names.values())) < len(names):
        raise InputError("Two variables of the model are written alike, as 1 and '1'. Rename one.")
    spins = bqm.change_vartype(dimod.SPIN, inplace=False)
    biases, couplings, offset = spins.to_numpy_vectors(list(names))
    if not (np.isfinite(biases).all() and np.isfinite(couplings[2]).all()):
        raise InputError("A bias or a coupling of the model is not a finite number. Correct it.")
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        biases, couplings, offset, dimod.SPIN, variable_order=list(names.values())
    )


def source_graph(variables: Iterable[str], edges: Iterable[tuple[str, str]]) -> nx.Graph:
    """Return the graph in sorted order, so that equal graphs get equal embeddings."""
    graph = nx.Graph()
    graph.add_nodes_from(sorted(variables))
    graph.add_edges_from(sorted((min(edge), max(edge)) for edge in edges))
    return graph


def graph_of(ising: dimod.BinaryQuadraticModel) -> nx.Graph:
    return source_graph(ising.variables, ising.quadratic)


def graph_key(source: nx.Graph) -> str:
    """Return a short name for a graph made by `source_graph`."""
    listing = json.dumps([list(source), list(source.edges)])
    return hashlib.sha256(listing.encode()).hexdigest()[:16]


def embedding_cost(qubits: int, longest_chain: int) -> float:
    """Return what a search minimises. A qubit off the longest chain is worth one, or 2% of all."""
    return qubits + longest_chain * max(1.0, qubits / 50)


def cost_of(chains: Chains) -> float:
    lengths = list(map(len, chains.values()))
    return embedding_cost(sum(lengths), max(lengths))


def rerouted(before: Chains, after: Chains) -> int:
    """Count the chains that changed."""
    return sum(set(chain) != set(before.get(variable, ())) for variable, chain in after.items())


def default_chain_strength(ising: dimod.BinaryQuadraticModel) -> float:
    """Return the strength that Ocean's composites would use, or 1 where that would be 0."""
    return float(uniform_torque_compensation(ising)) or 1.0


def physical_problem(
    ising: dimod.BinaryQuadraticModel,
    chains: Chains,
    chip: Chip,
    chain_strength: float | Mapping[str, float],
) -> dimod.BinaryQuadraticModel:
    """Return the Ising problem on the chip's qubits, before the chip rescales it."""
    couplers = chip.couplers_among(qubit for chain in chains.values() for qubit in chain)
    strength = chain_strength if isinstance(chain_strength, Mapping) else float(chain_strength)
    return EmbeddedStructure(couplers, chains).embed_bqm(ising, strength)
