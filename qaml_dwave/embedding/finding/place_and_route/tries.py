"""Seeded tries at one graph: place it, route it more or less tightly, and repair what is left."""

import math
import time
from collections.abc import Collection

import networkx as nx
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.tracks import tracks_of
from qaml_dwave.embedding.finding.free_squares import FreeSquares
from qaml_dwave.embedding.finding.graph_layout import Points, numbered_edges
from qaml_dwave.embedding.finding.place_and_route.placing import place
from qaml_dwave.embedding.finding.place_and_route.routing import route
from qaml_dwave.embedding.finding.repair import repair
from qaml_dwave.embedding.finding.trimming import trim
from qaml_dwave.embedding.source import Chains, cost_of
from qaml_dwave.progress import Progress

# Crowding is the placer's count of qubits over the qubits of the square that it is given. Routing
# needs fewer than it counts, so a crowding above 1 can succeed.
_FIRST_CROWDING, _MOST_CROWDING = 1.15, 1.7
_TIGHTER, _LOOSER = 1.15, 0.8
_SPARE_TRIES = 2
# A step takes time as the number of edges plus this. All the tries share the second figure.
_STEP_OVERHEAD, _MOST_WORK = 1000, 16_000_000
_STEPS_PER_PATIENCE_SQUARED, _FEWEST_STEPS = 8, 72
_MOST_CONFLICTS_TO_MEND = 12
# A variable is given a height among the free qubits of a strip about this many tracks wide.
_STRIP = 12


def place_and_route(
    source: nx.Graph,
    chip: Chip,
    taken: Collection[int],
    tries: int,
    patience: int,
    seed: int,
    deadline: float,
    progress: Progress,
) -> Chains | None:
    """Return the best of some tries: each is packed tighter after a success, looser after none."""
    if not source.number_of_edges():
        return _with_lone_variables({}, source, chip, taken)
    if chip.topology is None:
        return None
    progress(f"Placing {len(source):,} variables")
    placed = _PlacedGraph(source, chip, taken, tries + 1, np.random.default_rng(seed))
    if placed.least_crowding > _MOST_CROWDING:
        return None
    # A small graph gains little from more steps than it has edges.
    useful = max(_FEWEST_STEPS, source.number_of_edges())
    steps, crowding = min(_STEPS_PER_PATIENCE_SQUARED * patience**2, useful), _FIRST_CROWDING
    found: list[Chains] = []
    affordable = _MOST_WORK // (steps * (source.number_of_edges() + _STEP_OVERHEAD))
    tries = min(tries, max(1, affordable))
    for attempt in range(tries + _SPARE_TRIES):
        if (found and attempt >= tries) or time.monotonic() >= deadline:
            break
        progress(f"Routing {len(source):,} variables: try {attempt + 1}")
        if chains := placed.routed(crowding, steps, deadline):
            found.append(chains)
            crowding *= _TIGHTER
        elif crowding > placed.least_crowding:
            crowding *= _LOOSER
        elif attempt + 1 >= tries:
            break
    return min(found, key=cost_of, default=None)


def _with_lone_variables(
    chains: Chains, source: nx.Graph, chip: Chip, taken: Collection[int]
) -> Chains:
    """Give any spare qubit to each variable that has no interaction."""
    used = {*taken, *(qubit for chain in chains.values() for qubit in chain)}
    spare = (qubit for qubit in chip.qubits.tolist() if qubit not in used)
    lone = [variable for variable in source if variable not in chains]
    return chains | {variable: (qubit,) for variable, qubit in zip(lone, spare, strict=False)}


class _PlacedGraph:
    """One placement of a graph that has edges, to be routed among the qubits not `taken`."""

    def __init__(
        self,
        source: nx.Graph,
        chip: Chip,
        taken: Collection[int],
        starts: int,
        rng: np.random.Generator,
    ) -> None:
        self._source, self._chip, self._taken, self._rng = source, chip, taken, rng
        self._tracks = tracks_of(chip).without(taken)
        self._coupled = [variable for variable, degree in source.degree if degree]
        self._crosses = place(
            len(self._coupled), numbered_edges(source, self._coupled), starts, rng
        )
        free = FreeSquares(chip, taken).qubits
        self._sites = self._tracks.centres[np.searchsorted(chip.qubits, free)]
        # How full the placer expects the square of each size to be. One of s tracks a side has
        # 2 s lines of s / length qubits.
        sizes = np.arange(1, len(free) + 1)
        wire = self._crosses.wire * np.sqrt(sizes / 2 / self._tracks.length)
        self._crowding = (self._crosses.segments + wire) / sizes

    @property
    def least_crowding(self) -> float:
        """How full the placer expects all the free qubits to be."""
        return float(self._crowding[-1])

    def routed(self, crowding: float, steps: int, deadline: float) -> Chains | None:
        """Route it in the smallest square that is no more crowded than this."""
        points, edges = self._points(crowding), self._crosses.edges
        routed, conflicts = route(self._tracks, points, edges, steps, self._rng, deadline)
        if conflicts > _MOST_CONFLICTS_TO_MEND:
            return None
        chains = dict(zip(self._coupled, map(tuple, routed), strict=True))
        chains = _with_lone_variables(chains, self._source, self._chip, self._taken)
        mended = repair(
            chains, self._source, self._chip, int(self._rng.integers(2**31)), self._taken
        )
        return trim(mended, self._source, self._chip) if mended else None

    def _points(self, crowding: float) -> Points:
        """Give each variable the rank among a square's qubits that it has in the placement."""
        sites = self._sites[: 1 + np.count_nonzero(self._crowding > crowding)]
        sites = sites[np.argsort(sites[:, 0], kind="stable")]
        strips = np.array_split(
            sites, min(len(sites), math.ceil((np.ptp(sites[:, 0]) + 1) / _STRIP))
        )
        x, y = self._crosses.points.T
        strip_of, heights = (x * len(strips)).astype(int), np.empty(len(x))
        for index, strip in enumerate(strips):
            heights[strip_of == index] = np.quantile(strip[:, 1], y[strip_of == index])
        return np.column_stack([np.quantile(sites[:, 0], x), heights])
