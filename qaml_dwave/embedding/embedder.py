"""Embedding on request: a thorough search, kept in the store for later runs."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import dimod
import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.cliques import complete_graph
from qaml_dwave.embedding.finding.repair import repair
from qaml_dwave.embedding.finding.search import Search, find_chains, what_would_fit
from qaml_dwave.embedding.finding.window import part_of_window, stored_window
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import (
    Chains,
    default_chain_strength,
    graph_of,
    named_ising,
    rerouted,
)
from qaml_dwave.embedding.storing.store import EmbeddingStore
from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.progress import Progress, silent


class Embedder:
    """The source of embeddings on one chip: from the store, or else by search.

    `notices` gathers what the user should be told; `reused` is true if the store answered.
    """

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
        self,
        bqm: dimod.BinaryQuadraticModel,
        roles: Mapping[str, str],
        title: str,
        start: Chains | None = None,
    ) -> Embedding:
        """Embed any model. `title` goes into the name of its file in the store."""
        model = _ising(bqm)
        return self._embed(graph_of(model), title, model, roles, start)

    def graph(self, graph: nx.Graph, title: str, start: Chains | None = None) -> Embedding:
        couplings = {(u, v): 0.0 for u, v in graph.edges() if u != v}
        flat = dimod.BinaryQuadraticModel.from_ising(dict.fromkeys(graph, 0.0), couplings)
        return self._embed(graph_of(_ising(flat)), title, None, {}, start)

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

    def clique(self, size: int, start: Chains | None = None) -> Embedding:
        if size < 1:
            raise InputError(f"A clique has at least one variable, not {size}.")
        # Each pair needs a coupler. Refuse before building a graph that would not fit in memory.
        if math.comb(size, 2) > self._chip.graph.number_of_edges():
            raise TooLargeError(
                f"A clique of {size:,} is too large for {self._chip.name}. "
                f"{what_would_fit(size, self._chip)}"
            )
        return self._embed(complete_graph(size), f"clique-{size}", None, {}, start)

    def _embed(
        self,
        source: nx.Graph,
        title: str,
        model: dimod.BinaryQuadraticModel | None,
        roles: Mapping[str, str],
        start: Chains | None = None,
    ) -> Embedding:
        search = self._search
        asked = f"{search.tries} tries from seed {search.seed}, within {search.time_limit:g} s"
        stored = self._store.load(source)
        # What a run found in passing, or another search found, does not answer this request.
        self.reused = start is None and stored is not None and stored.search == asked
        if start is not None:
            stored = Embedding(self._chip, source, self._repaired(start, source))
        elif stored is None or not self.reused:
            chains = find_chains(source, self._chip, search, progress=self._progress)
            stored = Embedding(self._chip, source, chains, search=asked)
        strength = None if model is None else default_chain_strength(model)
        embedding = replace(stored, model=model, chain_strength=strength, roles=roles)
        if not self.reused:
            self._store.save(embedding, title)
        return embedding

    def _repaired(self, start: Chains, source: nx.Graph) -> Chains:
        chains = repair(start, source, self._chip, self._search.seed)
        if chains is None:
            self.notices.append("The given chains could not be repaired, so new ones were found.")
            return find_chains(source, self._chip, self._search, progress=self._progress)
        if moved := rerouted(start, chains):
            self.notices.append(
                f"The given chains were not valid on {self._chip.name}, so {moved:,} of "
                f"{len(chains):,} were rerouted."
            )
        return chains


def _ising(bqm: dimod.BinaryQuadraticModel) -> dimod.BinaryQuadraticModel:
    if not bqm.num_variables:
        raise InputError("The model has no variables, so there is nothing to embed.")
    return named_ising(bqm)
