"""A chip as an embedder sees it: the qubits and couplers that work, and the ranges."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from qaml_dwave.embedding.chips.topologies import TOPOLOGY_BY_NAME, Ranges, topology_named
from qaml_dwave.embedding.defaults import BrokenQubits
from qaml_dwave.errors import InputError

Coupler = tuple[int, int]

# Which qubits are broken belongs to the chip, so it does not follow a run's seed.
_FAULT_SEED = 0


@dataclass(frozen=True, eq=False)
class Chip:
    """A QPU's working graph and its ranges, real or virtual.

    `name` stays while the working graph changes; `fingerprint` follows the working graph.

    `topology` is None for a structured sampler of no known family. `properties` is whatever else
    a solver lists, such as its timing data.
    """

    name: str
    topology: str | None
    shape: tuple[int, ...]
    graph: nx.Graph
    ranges: Ranges
    broken_qubits: tuple[int, ...] = ()
    broken_couplers: tuple[Coupler, ...] = ()
    properties: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Chip {self.name}: {len(self.graph):,} qubits>"

    @cached_property
    def qubits(self) -> NDArray[np.int64]:
        return np.array(sorted(self.graph), dtype=np.int64)

    @cached_property
    def fingerprint(self) -> str:
        identity = (self.topology, self.shape, self.broken_qubits, self.broken_couplers)
        whole = () if self.topology else (sorted(self.graph), sorted(self.graph.edges))
        return hashlib.sha256(repr(identity + whole).encode()).hexdigest()[:16]

    @cached_property
    def neighbours(self) -> dict[int, tuple[int, ...]]:
        """The qubits coupled to each qubit. Faster to read than `graph`."""
        return {qubit: tuple(others) for qubit, others in self.graph.adjacency()}

    @cached_property
    def coupler_matrix(self) -> sparse.csr_array:
        """A 1 for each coupler, both ways round, indexed by the qubits' own numbers."""
        p, q = np.array(self.graph.edges, dtype=np.int32).reshape(-1, 2).T
        size = self.qubits[-1] + 1
        return sparse.csr_array((np.ones(2 * len(p)), (np.r_[p, q], np.r_[q, p])), (size, size))

    @cached_property
    def degree(self) -> int:
        """The most couplers on one qubit."""
        return int(max(degree for _, degree in self.graph.degree))

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """Where each of `qubits` lies in the plane."""
        layout = topology_named(self.topology).layout if self.topology else _free_layout
        points = layout(self.graph)
        return np.array([points[qubit] for qubit in self.qubits.tolist()], dtype=float)

    def positions_of(self, qubits: Iterable[int]) -> NDArray[np.float64]:
        return self.positions[np.searchsorted(self.qubits, list(qubits))]

    def couplers_among(self, qubits: Iterable[int]) -> list[Coupler]:
        """Return the working couplers with both ends among `qubits`, in a fixed order."""
        inside, adjacency = set(qubits), self.neighbours
        return sorted((p, q) for p in inside for q in adjacency[p] if p < q and q in inside)


def build_chip(
    name: str,
    topology: str,
    shape: Sequence[int],
    ranges: Ranges,
    broken_qubits: Iterable[int] = (),
    broken_couplers: Iterable[Coupler] = (),
) -> Chip:
    """Return the ideal chip of this shape, less what is broken."""
    graph = topology_named(topology).ideal_graph(shape)
    return _with_faults(name, topology, shape, graph, ranges, broken_qubits, broken_couplers)


def virtual_chip(topology: str, size: int | None = None, broken: BrokenQubits = 0.0) -> Chip:
    """Return the chip of a virtual QPU. A larger share of broken qubits includes a smaller one."""
    family = topology_named(topology)
    shape = family.shape(family.default_size if size is None else int(size))
    graph = family.ideal_graph(shape)
    if not isinstance(broken, Collection):
        shuffled = np.random.default_rng(_FAULT_SEED).permutation(sorted(graph))
        broken = shuffled[: round(broken * len(graph))].tolist()
    return _with_faults(f"{topology}-{shape[0]}", topology, shape, graph, family.ranges, broken, ())


def chip_of(
    name: str,
    qubits: Iterable[int],
    couplers: Iterable[Sequence[int]],
    properties: Mapping[str, Any],
) -> Chip:
    """Return the chip of a structured sampler or a solver, given its working graph."""
    working = nx.Graph()
    working.add_nodes_from(qubits)
    working.add_edges_from(couplers)
    if not all(isinstance(qubit, Integral) for qubit in working):
        raise InputError(
            f"The sampler {name} does not number its qubits. If it is a composite with an "
            "embedding, give its `.child`; otherwise wrap it in Ocean's EmbeddingComposite."
        )
    ranges = Ranges.listed_in(properties)
    others = {key: each for key, each in properties.items() if key not in ("qubits", "couplers")}
    described = properties.get("topology") or {}
    if described.get("type") not in TOPOLOGY_BY_NAME:
        return Chip(name, None, (), working, ranges, properties=others)
    ideal = topology_named(described["type"]).ideal_graph(described["shape"])
    missing_qubits = [qubit for qubit in ideal if qubit not in working]
    missing_couplers = [
        (p, q) for p, q in ideal.edges if p in working and q in working and q not in working[p]
    ]
    chip = _with_faults(
        name, described["type"], described["shape"], ideal, ranges, missing_qubits, missing_couplers
    )
    return replace(chip, properties=others)


def _with_faults(
    name: str,
    topology: str,
    shape: Sequence[int],
    graph: nx.Graph,
    ranges: Ranges,
    broken_qubits: Iterable[int],
    broken_couplers: Iterable[Coupler],
) -> Chip:
    qubits = set(broken_qubits)
    if unknown := [qubit for qubit in qubits if qubit not in graph]:
        raise InputError(
            f"The chip {name} has no qubit {unknown[0]!r} to be broken. "
            f"Its qubits are numbered from {min(graph)} to {max(graph)}."
        )
    couplers = sorted({(min(pair), max(pair)) for pair in broken_couplers})
    graph.remove_nodes_from(qubits)
    graph.remove_edges_from(couplers)
    if not graph:
        raise InputError(f"Every qubit of the chip {name} is broken. Leave some working.")
    faults = tuple(sorted(map(int, qubits))), tuple(couplers)
    return Chip(name, topology, tuple(shape), graph, ranges, *faults)


def _free_layout(graph: nx.Graph) -> dict[int, Any]:
    return dict(nx.spring_layout(graph, seed=0))
