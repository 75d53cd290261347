"""A folder of embeddings, so that each is searched for once."""

import os
import re
from collections.abc import Callable
from pathlib import Path

import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.file import FORMAT, SavedEmbedding
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import graph_key
from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import option

# The training window is filed under this name, because its size is not known until it is found.
_WINDOW = "training-window"


class EmbeddingStore:
    """The embeddings for one chip, each filed under the chip's name and its source graph.

    Nothing is loaded without being verified. A file that fails is reported through `notify` and
    counts as absent, so the next `save` replaces it. Trouble with the folder never ends a run.
    """

    def __init__(
        self, folder: str | Path | None, chip: Chip, notify: Callable[[str], None]
    ) -> None:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "qaml-dwave", "embeddings")
        self.folder = Path(cache if folder is None else folder).expanduser()
        self._chip = chip
        self._notify = notify

    def holds(self, source: nx.Graph) -> bool:
        return self._find(graph_key(source)) is not None

    def load(self, source: nx.Graph) -> Embedding | None:
        key = graph_key(source)
        return self._load(key, lambda found: graph_key(found) == key)

    def load_window(self) -> Embedding | None:
        return self._load(_WINDOW, lambda found: len(found) == 1 or nx.density(found) == 1)

    def save(self, embedding: Embedding, title: str = "") -> None:
        """`title` goes into a new file's name, for people who list the folder."""
        self._save(embedding, graph_key(embedding.source), title)

    def save_window(self, window: Embedding) -> None:
        self._save(window, _WINDOW, "")

    def _find(self, key: str) -> Path | None:
        try:
            return min(self.folder.glob(f"{_plain(self._chip.name)}-*{key}.json"), default=None)
        except OSError:
            return None

    def _save(self, embedding: Embedding, key: str, title: str) -> None:
        # A file names its chip by topology, so one of no known family cannot be saved.
        if self._chip.topology is None:
            return
        name = "-".join(_plain(part) for part in (self._chip.name, title, key) if part)
        try:
            embedding.save(self._find(key) or self.folder / f"{name}.json")
        except InputError:
            self._notify(
                f"Embeddings cannot be stored in {self.folder}, so the next run will search "
                f"again. Name a folder that can be written with {option('embeddings')}."
            )

    def _load(self, key: str, is_wanted: Callable[[nx.Graph], bool]) -> Embedding | None:
        path = self._find(key)
        if path is None:
            return None
        try:
            saved = FORMAT.read(path, SavedEmbedding)
            embedding = Embedding.from_saved(saved, path, self._chip)
        except InputError as error:
            self._notify(f"A stored embedding cannot be read and is being replaced. {error}")
            return None
        if change := saved.staleness(self._chip):
            self._notify(f"A stored embedding is stale and is being replaced: {change}.")
            return None
        faults = list(embedding.faults)
        if not faults and not is_wanted(embedding.source):
            faults = ["It embeds another graph than its name says."]
        if faults:
            self._notify(f"{path} is not valid and is being replaced. {faults[0]}")
            return None
        return embedding


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9._-]", "_", name)[:64]
