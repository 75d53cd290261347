"""Finding an embedding."""

from dataclasses import dataclass

import minorminer
import networkx as nx

from qaml_dwave.annealing.chips.chip import Chip
from qaml_dwave.annealing.embedding.cliques import clique_chains, largest_clique
from qaml_dwave.annealing.embedding.record import Chains
from qaml_dwave.annealing.embedding.trimming import trim
from qaml_dwave.errors import TooLargeError


@dataclass(frozen=True)
class Search:
    tries: int = 1
    seed: int = 0
    time_limit: float = 20.0


QUICK = Search()


def find_chains(source: nx.Graph, chip: Chip, search: Search) -> Chains:
    if nx.density(source) > 0.5 and (found := clique_chains(list(source), chip)):
        return trim(found, source, chip)
    if len(source) <= 300:
        found = minorminer.find_embedding(
            source, chip.graph, random_seed=search.seed, tries=1, timeout=search.time_limit
        )
        if found:
            return trim(found, source, chip)
    raise TooLargeError(
        f"No embedding of {len(source)} variables was found on {chip.name}. "
        f"Any model of up to {largest_clique(chip)} variables fits."
    )
