"""Laying a graph out in the plane, with neighbours close together."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

Points = NDArray[np.float64]
Edges = NDArray[np.intp]
"""The variables at the ends of each edge, by number, of shape (2, edges)."""

_STEPS_FROM_RANDOM, _STEPS_FROM_SCALING = 60, 15
_PIVOTS = 100
# Refining a layout takes time and memory as the square of its size.
_MOST_TO_REFINE = 1500


def plane_layout(graph: nx.Graph, rng: np.random.Generator) -> Points:
    """Return a point for each node, as far from the others as it is in the graph.

    networkx's Kamada-Kawai layout is far slower, and collapses a graph that is not connected.
    """
    hops = _finite(shortest_path(nx.to_scipy_sparse_array(graph), unweighted=True))
    return _less_stressed(rng.normal(size=(len(graph), 2)), hops, _STEPS_FROM_RANDOM)


def numbered_edges(graph: nx.Graph, variables: list[str]) -> Edges:
    number = {variable: index for index, variable in enumerate(variables)}
    return np.array([(number[u], number[v]) for u, v in graph.edges], dtype=np.intp).T


def circuit_layout(count: int, edges: Edges, rng: np.random.Generator) -> Points:
    """Return a layout in which a variable of many neighbours does not draw them together.

    Such a variable, an input that feeds a whole row of gates, will be a long chain anyway. Its
    edges count as long, so the local wiring decides the shape.
    """
    degrees = np.bincount(edges.ravel(), minlength=count)
    lengths = degrees[edges].max(axis=0) ** rng.uniform(1.5, 3.0)
    graph = sparse.csr_array((lengths / np.median(lengths), tuple(edges)), shape=(count, count))
    pivots = rng.choice(count, min(count, _PIVOTS), replace=False)
    refine = count <= _MOST_TO_REFINE
    distances = _finite(shortest_path(graph, directed=False, indices=None if refine else pivots))
    # Pivot multidimensional scaling, after Brandes and Pich.
    squares = (distances[pivots] if refine else distances).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, spread, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(spread[:2]) + rng.normal(scale=1e-3, size=(count, 2))
    return folded(_less_stressed(points, distances, _STEPS_FROM_SCALING) if refine else points)


def _finite(distances: Points) -> Points:
    apart = np.isinf(distances)
    distances[apart] = distances[~apart].max() + 1
    return distances


def _less_stressed(points: Points, wanted: Points, steps: int) -> Points:
    """Stress majorisation: bring the points' distances closer to those `wanted`."""
    for _ in range(steps):
        distances = cdist(points, points)
        pull = np.divide(wanted, distances, out=distances, where=distances > 0)
        points = (pull.sum(axis=1, keepdims=True) * points - pull @ points) / len(points)
    return points


def evenly_spread(points: Points) -> Points:
    """Spread points evenly over the unit square, keeping their order, by repeated halving."""
    count = len(points)
    part, rank = np.zeros(count, dtype=np.intp), np.empty(count, dtype=np.intp)
    corner, extent = np.zeros((count, 2)), np.ones((count, 2))
    for level in range((count - 1).bit_length()):
        axis, sizes = level % 2, np.bincount(part)
        rank[np.lexsort((points[:, axis], part))] = np.arange(count)
        lower = sizes[part] // 2
        above, share = rank - (np.cumsum(sizes) - sizes)[part] >= lower, lower / sizes[part]
        corner[:, axis] += above * share * extent[:, axis]
        extent[:, axis] *= np.where(above, 1 - share, share)
        part = 2 * part + above
    return corner + extent / 2


def folded(points: Points) -> Points:
    """Fold a long thin layout, such as a carry chain's, back and forth until it is square."""
    centred = points - points.mean(axis=0)
    aligned = centred @ np.linalg.eigh(centred.T @ centred).eigenvectors
    width, length = np.ptp(aligned, axis=0)
    rows = round(np.sqrt(length / max(width, 1.0)))
    if rows < 2:
        return points
    across, along = stretched(aligned).T
    row = np.minimum(np.floor(along * rows), rows - 1)
    inside = np.column_stack([along * rows - row, across])
    inside[row % 2 == 1] = 1 - inside[row % 2 == 1]
    return np.column_stack([inside[:, 0], row + inside[:, 1]])


def stretched(points: Points) -> Points:
    return np.asarray((points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9))
