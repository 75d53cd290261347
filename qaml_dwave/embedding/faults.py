"""What is wrong with an embedding, in words."""

from dwave.embedding import diagnose_embedding, exceptions

from qaml_dwave.embedding.record import Embedding


def find_faults(embedding: Embedding) -> list[str]:
    """Return a sentence for each fault. A valid embedding has none."""
    diagnosis = diagnose_embedding(embedding.chains, embedding.source, embedding.chip.graph)
    faults = [_describe(embedding, *fault) for fault in diagnosis]
    faults += [
        f"Repeated qubit: the chain of {variable!r} lists a qubit twice."
        for variable, chain in embedding.chains.items()
        if len(set(chain)) < len(chain)
    ]
    return sorted(faults)


def _describe(embedding: Embedding, kind: type, *places: str | int) -> str:
    chip = embedding.chip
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
