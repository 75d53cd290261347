"""Where each model of a run goes on the chip: from memory, from the store, or found now."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.record import Chains, Embedding, graph_key
from qaml_dwave.embedding.search import QUICK, Search, find_chains
from qaml_dwave.embedding.store import EmbeddingStore
from qaml_dwave.embedding.window import part_of_window, stored_window
from qaml_dwave.errors import TooLargeError

# Smaller graphs are embedded faster than a file is written.
_WORTH_STORING = 12


class Placement:
    """The embeddings of one run on one chip."""

    def __init__(self, chip: Chip, folder: str | Path | None, notify: Callable[[str], None]):
        self._chip = chip
        self._notify = notify
        self._store = EmbeddingStore(folder, chip, notify)
        self._copies: dict[str, list[Chains]] = {}
        self._full: set[str] = set()
        self._refusals: dict[tuple[str, Search], str] = {}

    @cached_property
    def window(self) -> Embedding:
        """The one clique that serves every training window."""
        return stored_window(self._store, self._chip)

    def dense(self, source: nx.Graph) -> Chains:
        if len(source) > len(self.window.chains):
            return self.sparse(source)[0]
        return part_of_window(self.window, source)

    def sparse(
        self, source: nx.Graph, copies: int = 1, search: Search = QUICK
    ) -> tuple[Chains, ...]:
        """Return up to `copies` disjoint embeddings, or raise `TooLargeError` if there is none."""
        key = graph_key(source)
        if key not in self._copies:
            self._copies[key] = [self._first(source, key, search)]
        found = self._copies[key]
        while len(found) < copies and key not in self._full:
            taken = [qubit for chains in found for chain in chains.values() for qubit in chain]
            try:
                found.append(find_chains(source, self._chip, search, taken))
            except TooLargeError:
                self._full.add(key)
                self._notify(
                    f"Of {copies} copies of a {len(source)}-variable model, {len(found)} found "
                    f"room on {self._chip.name}."
                )
        return tuple(found[:copies])

    def _first(self, source: nx.Graph, key: str, search: Search) -> Chains:
        if (key, search) in self._refusals:
            raise TooLargeError(self._refusals[key, search])
        if stored := self._store.load(source):
            return stored.chains
        try:
            chains = find_chains(source, self._chip, search)
        except TooLargeError as error:
            self._refusals[key, search] = str(error)
            raise
        if len(source) >= _WORTH_STORING or self._store.holds(source):
            self._store.save(Embedding(self._chip, source, chains))
        return chains
