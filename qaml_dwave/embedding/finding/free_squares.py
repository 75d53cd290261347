"""Compact regions of a chip, in which to embed.

On a whole chip minorminer is slow and scatters the chains. Given a compact region, and a first
qubit for each variable that follows the shape of the graph, it is far faster and uses fewer qubits.
"""

from collections.abc import Collection

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.graph_layout import folded, plane_layout, stretched
from qaml_dwave.embedding.source import Chains


class FreeSquares:
    """Nested squares of free qubits: around the chip's middle, or far from those `taken`."""

    def __init__(self, chip: Chip, taken: Collection[int] = ()) -> None:
        self._chip = chip
        free = ~np.isin(chip.qubits, list(taken))
        points = chip.positions[free]
        centre = (chip.positions.min(axis=0) + chip.positions.max(axis=0)) / 2
        if taken and free.any():
            centre = points[np.argmax(KDTree(chip.positions[~free]).query(points, p=np.inf)[0])]
        order = np.argsort(np.abs(points - centre).max(axis=1), kind="stable")
        self.qubits, self._points = chip.qubits[free][order], points[order]

    def __len__(self) -> int:
        return len(self.qubits)

    def square(self, size: int) -> nx.Graph:
        """Return the region of this many qubits."""
        return _connected_region(self._chip, self.qubits[:size].tolist())

    def around(self, used: set[int]) -> nx.Graph:
        """Return these qubits with their neighbours, and with more if they are not connected."""
        near = used.union(*(self._chip.neighbours[qubit] for qubit in used))
        inside = np.isin(self.qubits, list(near))
        region = _connected_region(self._chip, self.qubits[inside].tolist())
        return region if used <= set(region) else self.square(np.flatnonzero(inside)[-1] + 1)

    def first_qubits(self, source: nx.Graph, size: int, rng: np.random.Generator) -> Chains:
        """Spread the variables over a region, with neighbours close together."""
        sites = self._points[:size]
        shape = stretched(folded(plane_layout(source, rng)))
        wanted = shape * np.ptp(sites, axis=0) + sites.min(axis=0)
        _, chosen = linear_sum_assignment(cdist(wanted, sites, "sqeuclidean"))
        return {v: (int(self.qubits[site]),) for v, site in zip(source, chosen, strict=True)}


def _connected_region(chip: Chip, qubits: Collection[int]) -> nx.Graph:
    """Return the largest connected part. minorminer refuses chains that lie outside it."""
    graph = nx.Graph()
    graph.add_nodes_from(sorted(qubits))
    graph.add_edges_from(chip.couplers_among(qubits))
    graph.remove_nodes_from(
        set(graph) - max(nx.connected_components(graph), key=len, default=set())
    )
    return graph
