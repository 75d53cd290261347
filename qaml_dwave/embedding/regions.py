"""Where on a chip to start minorminer.

On a whole chip it is slow and scatters the chains. Given a compact region, and a first qubit for
each variable that follows the shape of the graph, it is many times faster and uses fewer qubits.
"""

from collections.abc import Collection

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.source import Chains

Points = NDArray[np.float64]

_LAYOUT_STEPS = 60


class Regions:
    """Nested squares of free qubits: around the chip's middle, or far from those `taken`."""

    def __init__(self, chip: Chip, taken: Collection[int] = ()) -> None:
        self._chip = chip
        free = ~np.isin(chip.qubits, list(taken))
        points = chip.positions[free]
        centre = (chip.positions.min(axis=0) + chip.positions.max(axis=0)) / 2
        if taken and free.any():
            centre = points[np.argmax(KDTree(chip.positions[~free]).query(points, p=np.inf)[0])]
        order = np.argsort(np.abs(points - centre).max(axis=1), kind="stable")
        self._qubits, self._points = chip.qubits[free][order], points[order]

    def __len__(self) -> int:
        return len(self._qubits)

    def square(self, size: int) -> nx.Graph:
        """Return the region of this many qubits."""
        return self._largest_part(self._qubits[:size].tolist())

    def around(self, used: set[int]) -> nx.Graph:
        """Return these qubits with their neighbours, and with more if they are not connected."""
        near = used.union(*(self._chip.graph.adj[qubit] for qubit in used))
        inside = np.isin(self._qubits, list(near))
        region = self._largest_part(self._qubits[inside].tolist())
        return region if used <= set(region) else self.square(np.flatnonzero(inside)[-1] + 1)

    def first_qubits(self, source: nx.Graph, size: int, rng: np.random.Generator) -> Chains:
        """Spread the variables over a region, with neighbours close together."""
        sites = self._points[:size]
        shape = _stretched(_folded(plane_layout(source, rng)))
        wanted = shape * np.ptp(sites, axis=0) + sites.min(axis=0)
        _, chosen = linear_sum_assignment(cdist(wanted, sites, "sqeuclidean"))
        return {v: (int(self._qubits[site]),) for v, site in zip(source, chosen, strict=True)}

    def _largest_part(self, qubits: list[int]) -> nx.Graph:
        """minorminer uses only the largest connected part, and refuses chains outside it."""
        graph = nx.Graph()
        graph.add_nodes_from(sorted(qubits))
        graph.add_edges_from(self._chip.couplers_among(qubits))
        graph.remove_nodes_from(set(graph) - max(nx.connected_components(graph), key=len))
        return graph


def plane_layout(graph: nx.Graph, rng: np.random.Generator) -> Points:
    """Return a point for each node, as far from the others as it is in the graph.

    This is stress majorisation. networkx's Kamada-Kawai layout is far slower, and collapses a
    graph that is not connected.
    """
    hops = shortest_path(nx.to_scipy_sparse_array(graph), unweighted=True)
    apart = np.isinf(hops)
    hops[apart] = hops[~apart].max() + 1
    points = rng.normal(size=(len(graph), 2))
    for _ in range(_LAYOUT_STEPS):
        distances = cdist(points, points)
        pull = np.divide(hops, distances, out=distances, where=distances > 0)
        points = (pull.sum(axis=1, keepdims=True) * points - pull @ points) / len(graph)
    return points


def _folded(points: Points) -> Points:
    """Fold a long thin layout, such as a carry chain's, back and forth until it is square."""
    centred = points - points.mean(axis=0)
    aligned = centred @ np.linalg.eigh(centred.T @ centred).eigenvectors
    width, length = np.ptp(aligned, axis=0)
    rows = round(np.sqrt(length / max(width, 1.0)))
    if rows < 2:
        return points
    across, along = _stretched(aligned).T
    row = np.minimum(np.floor(along * rows), rows - 1)
    inside = np.column_stack([along * rows - row, across])
    inside[row % 2 == 1] = 1 - inside[row % 2 == 1]
    return np.column_stack([inside[:, 0], row + inside[:, 1]])


def _stretched(points: Points) -> Points:
    return np.asarray((points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9))
