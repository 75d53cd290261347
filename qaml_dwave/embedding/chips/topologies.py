"""The three families of chip, with what is typical of each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import dwave.graphs
import networkx as nx

from qaml_dwave.errors import InputError, did_you_mean

Range = tuple[float, float]

# Qubits in the side of a Chimera or Zephyr tile, on every chip that has been built.
_TILE = 4


@dataclass(frozen=True)
class Ranges:
    """The values that a chip can be programmed with, under their names in a solver's properties."""

    h_range: Range = (-4.0, 4.0)
    extended_j_range: Range = (-2.0, 1.0)
    per_qubit_coupling_range: Range | None = None
    per_group_coupling_range: Range | None = None

    @classmethod
    def listed_in(cls, properties: Mapping[str, Any]) -> "Ranges":
        listed = {"extended_j_range": properties.get("j_range"), **properties}
        given = {own.name: listed[own.name] for own in fields(cls) if listed.get(own.name)}
        return cls(**{name: (float(low), float(high)) for name, (low, high) in given.items()})


@dataclass(frozen=True)
class Topology:
    """A family of chips: Chimera, Pegasus or Zephyr.

    `shape` turns a size into the arguments of `generator`, as a solver's properties list them.

    `clique` is the largest native clique at a size. The largest size has about 50,000 qubits.
    """

    name: str
    generator: Callable[..., nx.Graph]
    layout: Callable[[nx.Graph], dict[int, Any]]
    shape: Callable[[int], tuple[int, ...]]
    clique: Callable[[int], int]
    sizes: range
    default_size: int
    ranges: Ranges

    def ideal_graph(self, shape: Sequence[int]) -> nx.Graph:
        """Return the graph of a chip of this shape on which everything works."""
        expected = self.shape(shape[0]) if shape else ()
        if not shape or len(shape) > len(expected) or shape[0] not in self.sizes:
            raise InputError(
                f"There is no {self.name} chip of size {'x'.join(map(str, shape[:1]))}. "
                f"Sizes run from {self.sizes[0]} to {self.sizes[-1]}."
            )
        if not all(1 <= side <= max(_TILE, shape[0]) for side in shape):
            raise InputError(f"There is no {self.name} chip of shape {list(shape)}.")
        return self.generator(*shape, data=False)


_KNOWN = (
    Topology(
        "chimera",
        dwave.graphs.chimera_graph,
        dwave.graphs.chimera_layout,
        lambda size: (size, size, _TILE),
        lambda size: 4 * size,
        range(1, 81),
        16,
        Ranges(h_range=(-2.0, 2.0), per_qubit_coupling_range=(-9.0, 6.0)),
    ),
    Topology(
        "pegasus",
        dwave.graphs.pegasus_graph,
        dwave.graphs.pegasus_layout,
        lambda size: (size,),
        lambda size: 12 * (size - 1),
        range(2, 47),
        16,
        Ranges(per_qubit_coupling_range=(-18.0, 15.0)),
    ),
    Topology(
        "zephyr",
        dwave.graphs.zephyr_graph,
        dwave.graphs.zephyr_layout,
        lambda size: (size, _TILE),
        lambda size: 16 * size - 8,
        range(1, 41),
        12,
        Ranges(h_range=(-6.0, 6.0), per_group_coupling_range=(-13.0, 10.0)),
    ),
)
TOPOLOGY_BY_NAME = {topology.name: topology for topology in _KNOWN}


def topology_named(name: str) -> Topology:
    if name not in TOPOLOGY_BY_NAME:
        raise InputError(
            f"There is no topology {name!r}.{did_you_mean(name, TOPOLOGY_BY_NAME)} "
            f"Choose from {', '.join(TOPOLOGY_BY_NAME)}."
        )
    return TOPOLOGY_BY_NAME[name]
