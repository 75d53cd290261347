"""Native clique embeddings, from minorminer's polynomial-time embedder."""

import functools
from collections.abc import Callable
from itertools import combinations
from typing import Any

import networkx as nx
from minorminer import busclique

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.source import Chains, source_graph


class _CliqueTable(busclique.busgraph_cache):  # type: ignore[misc]
    """The embedder's table of all cliques, held in memory.

    Left alone it pickles the table into the virtual environment, which may be read-only. Its
    other route, ``use_cache=False``, exhausts memory on some small cliques.
    """

    def _fetch_cache(self, dirname: str, compute: Callable[[], Any], **_: Any) -> Any:
        return compute()


@functools.lru_cache(maxsize=4)
def _table(chip: Chip) -> _CliqueTable | None:
    return _CliqueTable(chip.graph, seed=0) if chip.topology else None


def complete_graph(size: int) -> nx.Graph:
    names = [str(index) for index in range(size)]
    return source_graph(names, combinations(names, 2))


def largest_clique(chip: Chip, longest_chain: int | None = None) -> int:
    """Return the size of the largest native clique, or 0 on a chip of no known topology."""
    table = _table(chip)
    if table is None:
        return 0
    lengths = list(map(len, table.largest_clique().values()))
    if longest_chain is None or max(lengths, default=0) <= longest_chain:
        return len(lengths)
    return len(table.largest_clique_by_chainlength(longest_chain))


def clique_chains(variables: list[str], chip: Chip) -> Chains | None:
    """Return chains that join every pair of the variables, or None if there are too many."""
    table = _table(chip)
    found = table.find_clique_embedding(variables) if table else {}
    return {variable: tuple(sorted(found[variable])) for variable in found} or None
