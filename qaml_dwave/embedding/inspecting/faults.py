"""What is wrong with an embedding, in words."""

import networkx as nx
from dwave.embedding import diagnose_embedding, exceptions

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.source import Chains


def find_faults(chains: Chains, source: nx.Graph, chip: Chip) -> list[str]:
    """Return a sentence for each fault. A valid embedding has none."""
    faults = [_describe(chip, *fault) for fault in diagnose_embedding(chains, source, chip.graph)]
    faults += [
        f"Repeated qubit: the chain of {variable!r} lists a qubit twice."
        for variable, chain in chains.items()
        if len(set(chain)) < len(chain)
    ]
    return sorted(faults)


def _describe(chip: Chip, kind: type, *places: str | int) -> str:
    if kind is exceptions.MissingChainError:
        return f"Missing chain: {places[0]!r} has no qubits."
    if kind is exceptions.DisconnectedChainError:
        return f"Disconnected chain: no working couplers hold the chain of {places[0]!r} together."
    if kind is exceptions.ChainOverlapError:
        first, second = sorted(map(repr, places[1:]))
        return f"Overlapping chains: {first} and {second} both use qubit {places[0]}."
    if kind is exceptions.MissingEdgeError:
        return f"Missing coupler: none joins the chains of {places[0]!r} and {places[1]!r}."
    variable, qubit = places
    if qubit in chip.broken_qubits:
        return f"Broken qubit: {variable!r} uses qubit {qubit}, which does not work on {chip.name}."
    return f"Unknown qubit: {variable!r} uses qubit {qubit}, which {chip.name} does not have."
