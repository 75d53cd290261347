"""The training window: one clique that every dense training problem reuses."""

import contextlib

import networkx as nx
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.embedding.finding.cliques import clique_chains, complete_graph, largest_clique
from qaml_dwave.embedding.finding.search import QUICK, find_chains
from qaml_dwave.embedding.finding.trimming import trim
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import Chains
from qaml_dwave.embedding.storing.store import EmbeddingStore
from qaml_dwave.errors import TooLargeError

# Longer chains freeze early in the anneal, and leave the problem little of the chip's range.
LONGEST_USABLE_CHAIN = 9
# Without a known topology cliques are found by trial, which is slow for larger ones.
_LARGEST_BY_TRIAL = 16


def stored_window(store: EmbeddingStore, chip: Chip) -> Embedding:
    window = store.load_window()
    if window is None:
        window = find_window(chip)
        store.save_window(window)
    return window


def find_window(chip: Chip) -> Embedding:
    """Return the largest clique whose chains are usable, up to the default window."""
    size = min(DEFAULT_WINDOW, largest_clique(chip, LONGEST_USABLE_CHAIN))
    source = complete_graph(size)
    if size and (chains := clique_chains(list(source), chip)):
        return Embedding(chip, source, _neighbours_first(trim(chains, source, chip), chip))
    for size in range(_LARGEST_BY_TRIAL, 1, -1):
        source = complete_graph(size)
        with contextlib.suppress(TooLargeError):
            return Embedding(chip, source, find_chains(source, chip, QUICK))
    return Embedding(chip, complete_graph(1), {"0": (int(chip.qubits[0]),)})


def part_of_window(window: Embedding, source: nx.Graph) -> Chains:
    """Give the window's first chains to a graph's variables, cut back to what the graph needs."""
    in_order = (window.chains[name] for name in sorted(window.chains, key=lambda n: (len(n), n)))
    return trim(dict(zip(source, in_order, strict=False)), source, window.chip)


def _neighbours_first(chains: Chains, chip: Chip) -> Chains:
    """Number the chains so that any first few cross close together, and so trim well."""
    listed = list(chains.values())
    centres = np.array([chip.positions_of(chain).mean(axis=0) for chain in listed])
    distances = np.linalg.norm(centres[:, np.newaxis] - centres, axis=2)
    order = np.argsort(distances[np.argmin(distances.sum(axis=1))], kind="stable")
    return {str(number): listed[index] for number, index in enumerate(order)}
