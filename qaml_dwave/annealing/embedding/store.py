"""A folder of embeddings, so that each is searched for once."""

import os
import re
from collections.abc import Callable
from pathlib import Path

import networkx as nx

from qaml_dwave.annealing.chips.chip import Chip
from qaml_dwave.annealing.embedding.faults import find_faults
from qaml_dwave.annealing.embedding.file import placed, read_saved, save_embedding, staleness
from qaml_dwave.annealing.embedding.record import Embedding, graph_key
from qaml_dwave.errors import InputError

# The training window is filed under this name, because its size is not known until it is found.
WINDOW = "training-window"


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

    def path(self, key: str) -> Path:
        chip_name = re.sub(r"[^\w.-]", "_", self._chip.name)
        return self.folder / f"{chip_name}-{key}.json"

    def holds(self, source: nx.Graph) -> bool:
        return _exists(self.path(graph_key(source)))

    def load(self, source: nx.Graph) -> Embedding | None:
        key = graph_key(source)
        return self._load(key, lambda found: graph_key(found) == key)

    def load_window(self) -> Embedding | None:
        return self._load(WINDOW, lambda found: len(found) == 1 or nx.density(found) == 1)

    def save(self, embedding: Embedding, key: str | None = None) -> None:
        # A file names its chip by topology, so one of no known family cannot be saved.
        if self._chip.topology is None:
            return
        try:
            save_embedding(embedding, self.path(key or graph_key(embedding.source)))
        except InputError:
            self._notify(
                f"Embeddings cannot be stored in {self.folder}, so the next run will search "
                "again. Name a folder that can be written with --embeddings."
            )

    def _load(self, key: str, is_wanted: Callable[[nx.Graph], bool]) -> Embedding | None:
        path = self.path(key)
        if not _exists(path):
            return None
        try:
            saved = read_saved(path)
            embedding = placed(saved, path, self._chip)
        except InputError as error:
            self._notify(f"A stored embedding cannot be read and is being replaced. {error}")
            return None
        if change := staleness(saved, self._chip):
            self._notify(f"A stored embedding is stale and is being replaced: {change}.")
            return None
        faults = find_faults(embedding)
        if not faults and not is_wanted(embedding.source):
            faults = ["It embeds another graph than its name says."]
        if faults:
            self._notify(f"{path} is not valid and is being replaced. {faults[0]}")
            return None
        return embedding


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False
