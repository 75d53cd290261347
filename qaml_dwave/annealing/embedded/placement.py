"""Where each model of a run goes on the chip."""

from functools import cached_property

import networkx as nx

from qaml_dwave.annealing.annealer import DEFAULT_WINDOW
from qaml_dwave.annealing.chips.chip import Chip
from qaml_dwave.annealing.embedding.cliques import largest_clique
from qaml_dwave.annealing.embedding.record import Chains, graph_key
from qaml_dwave.annealing.embedding.search import QUICK, find_chains


class Placement:
    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self._known: dict[str, Chains] = {}

    @cached_property
    def window(self) -> int:
        return min(DEFAULT_WINDOW, largest_clique(self._chip, 9))

    def dense(self, source: nx.Graph) -> Chains:
        return self.sparse(source, 1)[0]

    def sparse(self, source: nx.Graph, copies: int) -> tuple[Chains, ...]:
        key = graph_key(source)
        if key not in self._known:
            self._known[key] = find_chains(source, self._chip, QUICK)
        return (self._known[key],)
