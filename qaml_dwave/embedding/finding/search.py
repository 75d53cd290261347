"""Finding an embedding: the best of a native clique, a routed placement and minorminer's tries."""

import math
import time
from collections.abc import Collection
from dataclasses import dataclass, replace

import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.topologies import topology_named
from qaml_dwave.embedding.defaults import EMBEDDING_SECONDS, EMBEDDING_TRIES
from qaml_dwave.embedding.finding.cliques import clique_chains, largest_clique
from qaml_dwave.embedding.finding.minorminer_tries import MinorminerTries, expected_qubits
from qaml_dwave.embedding.finding.place_and_route.tries import place_and_route
from qaml_dwave.embedding.finding.trimming import trim
from qaml_dwave.embedding.source import Chains, cost_of
from qaml_dwave.errors import TooLargeError
from qaml_dwave.phrasing import phrased
from qaml_dwave.progress import Progress, silent

# Laying a graph out takes memory as the square of its size.
MOST_VARIABLES = 5000

# Up to this size a try costs next to nothing, whatever the graph.
_SMALL = 20
# From the first density on, a trimmed clique may win; from the second, it does.
_DENSE, _VERY_DENSE = 0.25, 0.7
# Routing is tried on a graph of more than this many variables and expected qubits, and on any that
# is expected to take so many qubits that minorminer would be slow.
_ROUTED_VARIABLES, _ROUTED_QUBITS, _SLOW_FOR_MINORMINER = 100, 200, 700
# Past this many variables minorminer loses to routing, and is slow to fail where routing has.
_FAIR_CONTEST = 200
# A graph that is routed with chains this short is nearly a tree, and minorminer does better.
_EASY_CHAIN = 3


@dataclass(frozen=True)
class Search:
    """How hard to look. Counts end a search; `time_limit`, in seconds, is only the last resort.

    `patience` scales the work of each try. A graph that is expected to take more qubits than
    `minorminer_limit` is never given to minorminer. `polishes` has it reroute its best tries.
    """

    tries: int = EMBEDDING_TRIES
    patience: int = 10
    minorminer_limit: float = math.inf
    time_limit: float = EMBEDDING_SECONDS
    seed: int = 0
    polishes: bool = True


# For embedding in the middle of a run. Its seed is fixed, so a stored result is the same result.
QUICK = Search(tries=1, patience=3, minorminer_limit=_SLOW_FOR_MINORMINER, time_limit=300.0)
# The same in half the time, for a model that is sampled once.
HASTY = replace(QUICK, polishes=False)
# The same with more effort, for a model that will be sampled many times.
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
    size, density, expected = len(source), nx.density(source), expected_qubits(source, chip)
    free, deadline = len(chip.qubits) - len(set(taken)), time.monotonic() + search.time_limit
    heuristic = MinorminerTries(source, chip, taken, search.patience, search.seed, deadline)

    def from_clique() -> Chains | None:
        chains = None if taken else clique_chains(list(source), chip)
        chains = chains and trim(chains, source, chip)
        return (
            heuristic.polished(chains) if chains and expected <= search.minorminer_limit else chains
        )

    dense = density >= _DENSE and (size > _SMALL or search.tries > 1)
    clique = from_clique() if dense else None
    if clique and density >= _VERY_DENSE and size > _SMALL:
        return clique
    # The estimate is rough for sparse graphs, some of which match the chip's own lattice.
    doubt = 1.0 if density >= _DENSE else 1.5
    hopeless = size > min(free, MOST_VARIABLES) or (size > _SMALL and expected > doubt * free)
    routed = tried = None
    large = size > _ROUTED_VARIABLES and expected > _ROUTED_QUBITS
    if not hopeless and (large or expected > _SLOW_FOR_MINORMINER):
        effort = search.tries, search.patience, search.seed
        routed = place_and_route(source, chip, taken, *effort, deadline, progress)
    if not hopeless and _minorminer_may_help(routed, source, chip, search):
        tried = heuristic.best_of(search.tries, progress, search.polishes)
    if (
        best := min(filter(None, (clique, tried, routed)), key=cost_of, default=None)
        or from_clique()
    ):
        return best

    model = f"model of {size:,} variables and {source.number_of_edges():,} interactions"
    why_not = f"No embedding of a {model} on {chip.name} was found"
    if size > MOST_VARIABLES:
        why_not = f"A {model} is past the embedder's limit of {MOST_VARIABLES:,} variables"
    elif hopeless:
        why_not = f"A {model} would take about {expected:,} qubits, and {chip.name} has {free:,}"
    elif time.monotonic() >= deadline:
        why_not += f" in {search.time_limit:g} s"
    elif not _minorminer_may_help(None, source, chip, search):
        command = phrased("qaml.embed", "qaml-dwave embed")
        why_not += f"; `{command}` tries harder, and stores what it finds for later runs"
    raise TooLargeError(f"{why_not}. {what_would_fit(size, chip)}")


def _minorminer_may_help(
    routed: Chains | None, source: nx.Graph, chip: Chip, search: Search
) -> bool:
    """Whether minorminer is worth its time, given what routing found."""
    expected, fair = expected_qubits(source, chip), len(source) <= _FAIR_CONTEST
    if routed is None:
        patient = chip.topology is None or search.minorminer_limit > _SLOW_FOR_MINORMINER
        return expected <= search.minorminer_limit and (
            patient or fair or expected < 2 * _ROUTED_QUBITS
        )
    longest = max(map(len, routed.values()))
    promising = 1 < longest <= _EASY_CHAIN or (fair and search.tries > 1)
    return promising and expected <= _SLOW_FOR_MINORMINER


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
