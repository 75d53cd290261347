"""Embedding on request: a thorough search, kept in the store for later runs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import dimod
import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.cliques import complete_graph, largest_clique
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.search import Search, find_chains, what_would_fit
from qaml_dwave.embedding.source import default_chain_strength, graph_of, named_ising
from qaml_dwave.embedding.store import EmbeddingStore
from qaml_dwave.embedding.window import part_of_window, stored_window
from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.progress import Progress, silent


class Embedder:
    """`notices` gathers what the user should be told; `reused` is true if the store answered."""

    def __init__(
        self, chip: Chip, folder: str | Path | None, search: Search, progress: Progress = silent
    ) -> None:
        self.notices: list[str] = []
        self.reused = False
        self._chip, self._search, self._progress = chip, search, progress
        self._store = EmbeddingStore(folder, chip, self.notices.append)

    def window(self) -> Embedding:
        return stored_window(self._store, self._chip)

    def model(
        self, bqm: dimod.BinaryQuadraticModel, roles: Mapping[str, str], title: str
    ) -> Embedding:
        """Embed any model. `title` goes into the name of its file in the store."""
        model = _ising(bqm)
        return self._embed(graph_of(model), title, model, roles)

    def training_model(
        self, bqm: dimod.BinaryQuadraticModel, roles: Mapping[str, str]
    ) -> Embedding:
        """Embed a model as training does: in the window that all its models share."""
        model = _ising(bqm)
        source, window = graph_of(model), self.window()
        if len(source) > len(window.chains):
            return self._embed(source, "training", model, roles)
        chains = part_of_window(window, source)
        return Embedding(self._chip, source, chains, model, default_chain_strength(model), roles)

    def clique(self, size: int) -> Embedding:
        # Refuse before building a graph whose edges would not fit in memory.
        if size > max(2 * largest_clique(self._chip), self._chip.degree):
            raise TooLargeError(
                f"A clique of {size:,} is too large for {self._chip.name}. "
                f"{what_would_fit(size, self._chip)}"
            )
        return self._embed(complete_graph(size), f"clique-{size}", None, {})

    def _embed(
        self,
        source: nx.Graph,
        title: str,
        model: dimod.BinaryQuadraticModel | None,
        roles: Mapping[str, str],
    ) -> Embedding:
        search = self._search
        asked = f"{search.tries} tries from seed {search.seed}, within {search.time_limit:g} s"
        stored = self._store.load(source)
        # What a run found in passing, or another search found, does not answer this request.
        self.reused = stored is not None and stored.search == asked
        if stored is None or not self.reused:
            chains = find_chains(source, self._chip, search, progress=self._progress)
            stored = Embedding(self._chip, source, chains, search=asked)
        strength = None if model is None else default_chain_strength(model)
        embedding = replace(stored, model=model, chain_strength=strength, roles=roles)
        if not self.reused:
            self._store.save(embedding, title)
        return embedding


def _ising(bqm: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    if not bqm.num_variables:
        raise InputError("The model has no variables, so there is nothing to embed.")
    return named_ising(bqm)
