"""Finding an embedding: seeded tries of minorminer and its clique embedder, keeping the best."""

import math
import time
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import minorminer
import networkx as nx
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.topologies import topology_named
from qaml_dwave.embedding.cliques import clique_chains, largest_clique
from qaml_dwave.embedding.defaults import EMBEDDING_SECONDS, EMBEDDING_TRIES
from qaml_dwave.embedding.regions import Regions
from qaml_dwave.embedding.source import Chains
from qaml_dwave.embedding.trimming import trim
from qaml_dwave.errors import TooLargeError
from qaml_dwave.phrasing import phrased
from qaml_dwave.progress import Progress, silent

# Laying a graph out takes memory as the square of its size.
MOST_VARIABLES = 5000

# Up to this size a try costs next to nothing, whatever the graph.
_SMALL = 20
# From the first density on, a trimmed clique may win; from the second, it does.
_DENSE, _VERY_DENSE = 0.25, 0.7
# Each try spreads the variables over this multiple of the qubits that they should need.
_SPREAD = (1.2, 2.4)
_ROOM_TO_GROW = 1.6
_SPARE_TRIES = 2


@dataclass(frozen=True)
class Search:
    """How hard to look. Counts end a search; `time_limit`, in seconds, is only the last resort.

    `patience` is the number of fruitless passes that minorminer makes at each stage. A graph that
    is expected to take more than `most_qubits` is not tried, unless it fits as a clique.
    """

    tries: int = EMBEDDING_TRIES
    patience: int = 10
    most_qubits: float = math.inf
    time_limit: float = EMBEDDING_SECONDS
    seed: int = 0


# For embedding in the middle of a run. Its seed is fixed, so a stored result is the same result.
QUICK = Search(tries=1, patience=3, most_qubits=700, time_limit=300.0)
# The same without the limit on size, for a model that will be sampled many times.
PATIENT = Search(tries=1, patience=5, time_limit=300.0)


def find_chains(
    source: nx.Graph,
    chip: Chip,
    search: Search,
    taken: Collection[int] = (),
    progress: Progress = silent,
) -> Chains:
    """Return the best embedding found among the qubits not `taken`, or raise `TooLargeError`."""
    if not taken and (native := _as_it_stands(source, chip)):
        return native
    miner = _Miner(source, chip, search, taken)
    size, density = len(source), nx.density(source)
    dense = density >= _DENSE and (size > _SMALL or search.tries > 1)
    clique = miner.from_clique() if dense else None
    settled = clique is not None and density >= _VERY_DENSE and size > _SMALL
    mined = None if settled else miner.best_of_tries(progress)
    best = min(filter(None, (clique, mined)), key=_cost, default=None) or miner.from_clique()
    if best is None:
        raise TooLargeError(f"{miner.why_not()} {what_would_fit(size, chip)}")
    return best


class _Miner:
    """One search, with its seed stream and its deadline."""

    def __init__(self, source: nx.Graph, chip: Chip, search: Search, taken: Collection[int]):
        self._source, self._chip, self._search, self._taken = source, chip, search, set(taken)
        self._regions = Regions(chip, taken)
        self._rng = np.random.default_rng(search.seed)
        self._deadline = time.monotonic() + search.time_limit
        # Fitted to minorminer's results on circuits, lattices and random graphs.
        qubits = len(source) / 2 + 6 * source.number_of_edges() / max(chip.degree, 1)
        self._expected = max(len(source), math.ceil(qubits))

    def from_clique(self) -> Chains | None:
        chains = None if self._taken else clique_chains(list(self._source), self._chip)
        if chains is None:
            return None
        chains = trim(chains, self._source, self._chip)
        return chains if self._expected > self._search.most_qubits else self._polished(chains)

    def best_of_tries(self, progress: Progress) -> Chains | None:
        if self._is_hopeless() or self._expected > self._search.most_qubits:
            return None
        found: list[Chains] = []
        for attempt in range(self._search.tries + _SPARE_TRIES):
            if len(found) == self._search.tries or self._is_late():
                break
            progress(f"Embedding {len(self._source):,} variables: try {attempt + 1}")
            if chains := self._try(failures=attempt - len(found)):
                if max(map(len, chains.values())) == 1:
                    return chains
                found.append(chains)
        finalists = sorted(found, key=_cost)[:2]
        return min(map(self._polished, finalists), key=_cost, default=None)

    def why_not(self) -> str:
        model = (
            f"model of {len(self._source):,} variables and "
            f"{self._source.number_of_edges():,} interactions"
        )
        name = self._chip.name
        if len(self._source) > MOST_VARIABLES:
            return f"A {model} is past the embedder's limit of {MOST_VARIABLES:,} variables."
        if self._is_hopeless():
            return (
                f"A {model} would take about {self._expected:,} qubits, and {name} has "
                f"{len(self._regions):,}."
            )
        if self._expected > self._search.most_qubits:
            return (
                f"A {model} takes too long to embed on {name} during a run; "
                f"`{phrased('qaml.embed', 'qaml-dwave embed')}` tries harder, and stores "
                "what it finds for later runs."
            )
        if self._is_late():
            seconds = self._search.time_limit
            return f"No embedding of a {model} on {name} was found in {seconds:g} s."
        return f"No embedding of a {model} on {name} was found."

    def _try(self, failures: int) -> Chains | None:
        """Each failure doubles the room. After two, minorminer chooses its own start."""
        spread = math.ceil(2 ** min(failures, 10) * self._rng.uniform(*_SPREAD) * self._expected)
        region = self._regions.square(math.ceil(_ROOM_TO_GROW * spread) + 2 * self._chip.degree)
        first = self._regions.first_qubits(self._source, spread, self._rng) if failures < 2 else {}
        return self._mine(
            region,
            initial_chains={variable: at for variable, at in first.items() if at[0] in region},
            max_no_improvement=self._search.patience,
            chainlength_patience=self._search.patience,
        )

    def _polished(self, chains: Chains) -> Chains:
        """Let minorminer reroute valid chains, among their qubits and those next to them."""
        used = {qubit for chain in chains.values() for qubit in chain}
        region = self._regions.around(used)
        if not used <= set(region):
            return chains
        better = self._mine(
            region,
            initial_chains=chains,
            skip_initialization=True,
            chainlength_patience=3 * self._search.patience,
        )
        return min(chains, better or chains, key=_cost)

    def _mine(self, region: nx.Graph, **parameters: Any) -> Chains | None:
        if self._is_late() or len(region) < len(self._source):
            return None
        found = minorminer.find_embedding(
            self._source,
            region,
            tries=1,
            random_seed=int(self._rng.integers(2**31)),
            timeout=max(self._deadline - time.monotonic(), 1e-3),
            **parameters,
        )
        return trim(found, self._source, self._chip) if found else None

    def _is_hopeless(self) -> bool:
        size, free = len(self._source), len(self._regions)
        # The estimate is rough for sparse graphs, some of which match the chip's own lattice.
        doubt = 1.0 if nx.density(self._source) >= _DENSE else 1.5
        return size > min(free, MOST_VARIABLES) or (size > _SMALL and self._expected > doubt * free)

    def _is_late(self) -> bool:
        return time.monotonic() >= self._deadline


def _cost(chains: Chains) -> int:
    lengths = list(map(len, chains.values()))
    return sum(lengths) + max(lengths)


def _as_it_stands(source: nx.Graph, chip: Chip) -> Chains | None:
    """Return the embedding of a model that is already written on the chip's own qubits."""
    if not (source.number_of_edges() and next(iter(source)).isdecimal()):
        return None
    qubit_named = {str(qubit): qubit for qubit in chip.graph}
    if all(variable in qubit_named for variable in source) and all(
        chip.graph.has_edge(qubit_named[u], qubit_named[v]) for u, v in source.edges
    ):
        return {variable: (qubit_named[variable],) for variable in source}
    return None


def what_would_fit(variables: int, chip: Chip) -> str:
    if chip.topology is None:
        return "Use a smaller or sparser model."
    advice = f"Any model of up to {largest_clique(chip):,} variables fits, and larger sparse ones."
    family = topology_named(chip.topology)
    larger = (size for size in family.sizes if size > chip.shape[0])
    enough = next((size for size in larger if family.clique(size) >= variables), None)
    if enough is None:
        return advice
    return f"{advice} This one would fit a faultless {chip.topology} chip of size {enough}."
