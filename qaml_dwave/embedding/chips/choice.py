"""The ways in which a user may name a chip."""

import contextlib
import os
from collections.abc import Mapping
from dataclasses import asdict, replace
from numbers import Integral
from pathlib import Path
from typing import Any, TypeAlias

import dimod
import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip, chip_of, virtual_chip
from qaml_dwave.embedding.chips.topologies import topology_named
from qaml_dwave.embedding.defaults import TOPOLOGIES, BrokenQubits
from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.phrasing import option

ChipChoice: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | dimod.Sampler | nx.Graph | Chip
"""A topology's name, a chip file, a solver's properties, a structured sampler, or a graph."""

# The marks of a graph from `dwave.graphs` that make up its shape, as a solver lists it.
_SHAPE_MARKS = {
    "chimera": ("rows", "columns", "tile"),
    "pegasus": ("rows",),
    "zephyr": ("rows", "tile"),
}


def open_chip(choice: ChipChoice, size: int | None = None, broken: BrokenQubits = 0.0) -> Chip:
    """Return the chosen chip. `size` and `broken` go only with a topology's name."""
    if isinstance(choice, str) and choice.removeprefix("virtual-") in TOPOLOGIES:
        return virtual_chip(choice.removeprefix("virtual-"), size, broken)
    chip = _given_chip(choice)
    if size is not None or broken:
        raise InputError(
            f"{chip.name} has its own size and faults. Leave out {option('chip_size')} and "
            f"{option('broken_qubits')}."
        )
    return chip


def _given_chip(choice: ChipChoice) -> Chip:
    if isinstance(choice, Chip):
        return choice
    if isinstance(choice, nx.Graph):
        return _chip_of_graph(choice)
    if isinstance(choice, str) and not Path(choice).suffix and not Path(choice).exists():
        raise InputError(
            f"There is no topology or chip file {choice!r}.{did_you_mean(choice, TOPOLOGIES)} "
            f"Choose from {', '.join(TOPOLOGIES)}, or give a JSON file of a solver's properties."
        )
    if isinstance(choice, str | os.PathLike | Mapping):
        # pydantic is slow to import, and a virtual chip has no need of it.
        from qaml_dwave.embedding.chips.file import described_chip, read_chip

        if isinstance(choice, Mapping):
            return described_chip(dict(choice), "properties")
        return read_chip(Path(choice))
    return _chip_of_sampler(choice)


def _chip_of_graph(graph: nx.Graph) -> Chip:
    """A graph from `dwave.graphs` names its family, and gets that family's usual ranges."""
    if not graph or not all(isinstance(qubit, Integral) and int(qubit) >= 0 for qubit in graph):
        raise InputError(
            "The chip's graph needs qubits that are numbered from 0. Make it without "
            "`coordinates=True`, or relabel it."
        )
    qubits = list(map(int, graph))
    couplers = [(int(p), int(q)) for p, q in graph.edges() if p != q]
    marks = graph.graph
    if marks.get("family") in TOPOLOGIES and marks.get("labels") == "int":
        family = topology_named(marks["family"])
        shape = [marks[side] for side in _SHAPE_MARKS[family.name]]
        properties = {"topology": {"type": family.name, "shape": shape}, **asdict(family.ranges)}
        # A shape or a wiring that no real chip has makes it a graph like any other.
        with contextlib.suppress(InputError):
            chip = chip_of(f"{family.name}-{shape[0]}", qubits, couplers, properties)
            if len(chip.graph) == len(qubits) and chip.graph.number_of_edges() == len(couplers):
                return replace(chip, properties={})
    return chip_of("graph", qubits, couplers, {})


def _chip_of_sampler(given: Any) -> Chip:
    """Look through composites for the first sampler that has a working graph."""
    sampler = given
    with contextlib.suppress(AttributeError, RuntimeError):
        while not isinstance(sampler, dimod.Structured):
            sampler = sampler.child
        if isinstance(chip := getattr(sampler, "chip", None), Chip):
            return chip
        name = getattr(getattr(sampler, "solver", None), "name", None)
        name = name or sampler.properties.get("chip_id", type(sampler).__name__)
        return chip_of(name, sampler.nodelist, sampler.edgelist, sampler.properties)
    raise InputError(
        f"A {type(given).__name__} has no working graph. Give a topology such as 'pegasus', a "
        "chip file, a structured sampler, or a networkx graph."
    )
