"""Where each model of a run goes on the chip: from memory, from the store, or found now."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.search import QUICK, Search, find_chains
from qaml_dwave.embedding.finding.window import part_of_window, stored_window
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import Chains, graph_key
from qaml_dwave.embedding.storing.store import EmbeddingStore
from qaml_dwave.errors import TooLargeError

# Smaller graphs are embedded faster than a file is written.
_WORTH_STORING = 12


class Placement:
    """The embeddings of one run on one chip."""

    def __init__(self, chip: Chip, folder: str | Path | None, notify: Callable[[str], None]):
        self._chip = chip
        self._store = EmbeddingStore(folder, chip, notify)
        self._found: dict[str, Chains] = {}
        self._refusals: dict[tuple[str, Search], str] = {}

    @cached_property
    def window(self) -> Embedding:
        """The one clique that serves every training window."""
        return stored_window(self._store, self._chip)

    def dense(self, source: nx.Graph) -> Chains:
        if len(source) > len(self.window.chains):
            return self.sparse(source)
        return part_of_window(self.window, source)

    def sparse(self, source: nx.Graph, search: Search = QUICK) -> Chains:
        """Return an embedding on the empty chip, or raise `TooLargeError` if there is none."""
        key = graph_key(source)
        if key not in self._found:
            self._found[key] = self._first(source, key, search)
        return self._found[key]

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
