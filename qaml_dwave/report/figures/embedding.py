"""A logical graph beside its chains on the chip."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from qaml_dwave.embedding.chips.topologies import topology_named
from qaml_dwave.embedding.finding.graph_layout import circuit_layout, numbered_edges, plane_layout
from qaml_dwave.embedding.finding.search import MOST_VARIABLES
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.errors import InputError
from qaml_dwave.report.figures.labels import Point, label_points

_MOST_LABELS = 40
_MOST_TO_SEPARATE = 200
_IDLE, _COUPLER, _FAULT = "#e4e6ea", "#8b919b", "#d11f1f"


@dataclass(frozen=True)
class _Look:
    colour: Any
    marker: str


# Shapes differ as well as colours, for grey print and colour-blind readers.
_ROLES = {
    "input": _Look("#1f6fc4", "s"),
    "output": _Look("#e8710a", "D"),
    "ancilla": _Look("#3a9b7a", "o"),
}


def embedding_figure(embedding: Embedding) -> Figure:
    """Draw any embedding, valid or not.

    In SVG, the nth variable of `embedding.source` is the groups ``variable-n`` on the left, and
    ``chain-n`` and ``chain-n-links`` on the right.
    """
    source, chip = embedding.source, embedding.chip
    if not 0 < len(source) <= MOST_VARIABLES:
        raise InputError(
            f"A picture shows 1 to {MOST_VARIABLES:,} variables, and this embedding has "
            f"{len(source):,}. Leave out the picture."
        )
    figure = Figure(figsize=(13, 7))
    margins = {"left": 0.02, "right": 0.98, "bottom": 0.07, "top": 0.94, "wspace": 0.04}
    logical, physical = figure.subplots(1, 2, gridspec_kw=margins)
    palette = matplotlib.colormaps["tab20"]
    looks = {
        variable: _ROLES.get(embedding.roles.get(variable, ""), _Look(palette(index % 20), "o"))
        for index, variable in enumerate(source)
    }
    _draw_graph(logical, embedding, looks)
    marks = _draw_chip(physical, embedding, looks)
    logical.set_title(f"{len(source):,} variables, {source.number_of_edges():,} interactions")
    physical.set_title(
        f"{len(embedding.qubits):,} qubits of {chip.name}, longest chain {embedding.longest_chain}",
        parse_math=False,
    )
    for axes in (logical, physical):
        axes.set_axis_off()
    handles = [*_legend(embedding), *marks]
    figure.legend(handles=handles, loc="lower center", ncols=len(handles), frameon=False)
    return figure


def _draw_graph(axes: Axes, embedding: Embedding, looks: Mapping[str, _Look]) -> None:
    source = embedding.source
    rng = np.random.default_rng(0)
    if len(source) > _MOST_TO_SEPARATE and source.number_of_edges():
        layout = circuit_layout(len(source), numbered_edges(source, list(source)), rng)
    else:
        layout = plane_layout(source, rng)
    points = dict(zip(source, layout, strict=True))
    if len(source) <= _MOST_TO_SEPARATE:
        # Distances alone put variables with the same neighbours on top of one another.
        points = nx.spring_layout(source, pos=points, k=1.3, iterations=15, seed=0)
    width = float(np.clip(9 / np.sqrt(source.number_of_edges() + 1), 0.15, 0.9))
    _lines(axes, points, source.edges, color=_COUPLER, linewidth=width)
    size = _marker_area(len(source))
    for index, (variable, look) in enumerate(looks.items()):
        _marks(axes, [points[variable]], look, size, gid=f"variable-{index}")
    axes.margins(0.08)
    _label(axes, embedding, {variable: [point] for variable, point in points.items()})


def _draw_chip(axes: Axes, embedding: Embedding, looks: Mapping[str, _Look]) -> list[Line2D]:
    """Draw the part of the chip that is in use, and return legend entries for its faults."""
    chip = embedding.chip
    points = _qubit_points(embedding)
    chains = {v: [q for q in embedding.chains.get(v, ()) if q in points] for v in looks}
    owner = {qubit: variable for variable, chain in chains.items() for qubit in chain}
    shown = _crop(axes, points, owner)
    working = [qubit for qubit in shown if qubit in chip.graph]
    size = _marker_area(len(shown)) * 1.2
    _lines(axes, points, chip.couplers_among(working), color=_IDLE, linewidth=0.35, zorder=0)
    _marks(axes, [points[qubit] for qubit in working], _Look(_IDLE, "o"), size / 3, zorder=0)
    in_use = chip.couplers_among(qubit for qubit in owner if qubit in chip.graph)
    between = [(p, q) for p, q in in_use if embedding.source.has_edge(owner[p], owner[q])]
    _lines(axes, points, between, color=_COUPLER, linewidth=min(0.8, np.sqrt(size) / 12))
    for index, (variable, chain) in enumerate(chains.items()):
        look, gid = looks[variable], f"chain-{index}"
        links = chip.couplers_among(qubit for qubit in chain if qubit in chip.graph)
        style = {"color": look.colour, "linewidth": np.sqrt(size) / 2.6, "zorder": 2}
        _lines(axes, points, links, gid=f"{gid}-links", **style)
        _marks(axes, [points[qubit] for qubit in chain], look, size, gid=gid)
    _label(axes, embedding, {v: [points[qubit] for qubit in chain] for v, chain in chains.items()})
    claims = Counter(qubit for chain in chains.values() for qubit in set(chain))
    faults = {
        ("broken qubit", "x"): [qubit for qubit in shown if qubit not in chip.graph],
        ("in two chains", "+"): [qubit for qubit, count in claims.items() if count > 1],
    }
    for (_, marker), qubits in faults.items():
        at = np.reshape([points[qubit] for qubit in qubits], (-1, 2))
        axes.scatter(at[:, 0], at[:, 1], s=size * 1.5, color=_FAULT, marker=marker, zorder=4)
    return [_entry(name, _Look(_FAULT, mark)) for (name, mark), some in faults.items() if some]


def _qubit_points(embedding: Embedding) -> dict[int, Point]:
    chip = embedding.chip
    if chip.topology is None:
        return dict(zip(chip.qubits.tolist(), chip.positions, strict=True))
    family = topology_named(chip.topology)
    return family.layout(family.ideal_graph(chip.shape))


def _crop(axes: Axes, points: Mapping[int, Point], used: Iterable[int]) -> list[int]:
    """Limit the view to a square around the qubits in use, and return the qubits inside it."""
    everywhere = np.array(list(points.values()))
    wanted = np.array([points[qubit] for qubit in used] or everywhere)
    centre = (wanted.min(axis=0) + wanted.max(axis=0)) / 2
    spacing = np.ptp(everywhere, axis=0).max() / np.sqrt(len(points))
    reach = np.ptp(wanted, axis=0).max() / 2 + 1.5 * spacing + 1e-9
    axes.set_xlim(centre[0] - 1.04 * reach, centre[0] + 1.04 * reach)
    axes.set_ylim(centre[1] - 1.04 * reach, centre[1] + 1.04 * reach)
    inside = np.abs(everywhere - centre).max(axis=1) <= reach
    return [qubit for qubit, shown in zip(points, inside, strict=True) if shown]


def _label(axes: Axes, embedding: Embedding, places: Mapping[str, list[Point]]) -> None:
    named = {v: at for v, at in places.items() if embedding.roles.get(v) != "ancilla"}
    if len(named) <= _MOST_LABELS:
        label_points(axes, named, [point for at in places.values() for point in at])


def _legend(embedding: Embedding) -> list[Line2D]:
    present = set(embedding.roles.values())
    return [
        *(_entry(role, look) for role, look in _ROLES.items() if role in present),
        Line2D([], [], color="#555555", linewidth=3.5, label="chain"),
        Line2D([], [], color=_COUPLER, linewidth=0.9, label="interaction"),
    ]


def _entry(name: str, look: _Look) -> Line2D:
    return Line2D([], [], color=look.colour, marker=look.marker, linestyle="", label=name)


def _marker_area(count: int) -> float:
    return float(np.clip(14_000 / count, 4, 130))


def _lines(axes: Axes, points: Mapping[Any, Point], pairs: Iterable[Any], **style: Any) -> None:
    segments = [(points[a], points[b]) for a, b in pairs]
    axes.add_collection(LineCollection(segments, **{"zorder": 1, **style}))


def _marks(axes: Axes, points: list[Point], look: _Look, size: float, **style: Any) -> None:
    at = np.reshape(points, (-1, 2))
    style = {"zorder": 3, "edgecolors": "white", "linewidths": 0.4, **style}
    axes.scatter(at[:, 0], at[:, 1], s=size, color=look.colour, marker=look.marker, **style)
