"""Native clique embeddings, from minorminer's polynomial-time embedder."""

import contextlib
import functools
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from typing import Any

import networkx as nx
from minorminer import busclique
from pydantic import BaseModel, StrictInt

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.tracks import tracks_of
from qaml_dwave.embedding.inspecting.faults import find_faults
from qaml_dwave.embedding.source import Chains, source_graph
from qaml_dwave.errors import InputError
from qaml_dwave.files.cache import cache_folder
from qaml_dwave.files.versioned import Format
from qaml_dwave.progress import Progress, silent

FORMAT = Format("cliques", 1, "Delete it.")

# The embedder starts again for each of up to 64 ways round a chip's broken couplers, and on Pegasus
# each takes a second.
_PEGASUS_WAYS_ROUND = 2
# A smaller chip's table is computed faster than its file is read.
_WORTH_KEEPING = 500

Clique = list[list[int]]


class _Table(BaseModel):
    """The largest clique found for each bound on chain length, from 0 up. Short chains first."""

    cliques: list[list[list[StrictInt]]]


class _Embedder(busclique.busgraph_cache):  # type: ignore[misc]
    """minorminer's embedder, kept from pickling its table into the virtual environment.

    Its own way to do without that, ``use_cache=False``, exhausts memory on some small cliques.
    """

    def _fetch_cache(self, dirname: str, compute: Callable[[], Any], **_: Any) -> Any:
        return compute()

    def table(self) -> list[Clique]:
        if self._family == "pegasus":
            self._graph.set_mask_bound(_PEGASUS_WAYS_ROUND)
        self._ensure_clique_cache()
        return [list(map(list, clique)) for clique in self._cliques["raw"]]


def _computed(chip: Chip) -> list[Clique]:
    return _Embedder(chip.graph, seed=0).table()


@functools.lru_cache(maxsize=4)
def _kept(chip: Chip, anew: bool = False) -> list[Clique]:
    """Return a chip's table, from the file named after its working graph if there is one."""
    if len(chip.qubits) < _WORTH_KEEPING:
        return _computed(chip)
    path = _file_of(chip)
    if not anew:
        with contextlib.suppress(InputError):
            if any(table := FORMAT.read(path, _Table).cliques):
                return table
    table = _computed(chip)
    with contextlib.suppress(InputError):
        FORMAT.write(path, {"cliques": table})
    return table


def _file_of(chip: Chip) -> Path:
    return cache_folder("cliques") / f"{chip.topology}-{chip.fingerprint}.json"


def _checked(chip: Chip, choose: Callable[[list[Clique]], Clique]) -> Clique:
    """Return the chosen clique of the table. A file that gives a wrong one is replaced."""
    clique = choose(_kept(chip))
    source = complete_graph(len(clique))
    if find_faults(dict(zip(source, map(tuple, clique), strict=True)), source, chip):
        return choose(_kept(chip, anew=True))
    return clique


def complete_graph(size: int) -> nx.Graph:
    names = [str(index) for index in range(size)]
    return source_graph(names, combinations(names, 2))


def largest_clique(
    chip: Chip, longest_chain: int | None = None, progress: Progress = silent
) -> int:
    """Return the size of the largest native clique, or 0 on a chip of no known topology."""
    if chip.topology is None:
        return 0
    if not _file_of(chip).is_file():
        progress(f"Finding the cliques of {chip.name}, once for this working graph")
    end = None if longest_chain is None else longest_chain + 1
    return len(_checked(chip, lambda table: max(table[:end], key=len, default=[])))


def clique_chains(variables: list[str], chip: Chip) -> Chains | None:
    """Return chains that join every pair of the variables, or None if there are too many."""
    size = len(variables)
    # Each chain of a native clique has a track to itself, so a larger one needs no table.
    if chip.topology is None or size > tracks_of(chip).count:
        return None
    clique = _checked(chip, lambda table: next((c[:size] for c in table if len(c) >= size), []))
    return dict(zip(variables, (tuple(sorted(chain)) for chain in clique), strict=False)) or None
