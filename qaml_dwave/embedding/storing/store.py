"""A folder of embeddings, so that each is searched for once."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.repair import repair
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import graph_key, rerouted
from qaml_dwave.embedding.storing.file_format import FORMAT, SavedEmbedding
from qaml_dwave.errors import InputError
from qaml_dwave.files.cache import cache_folder
from qaml_dwave.phrasing import option

# The training window is filed under this name, because its size is not known until it is found.
_WINDOW = "training-window"
# If a repair adds more qubits than this to the longest chain, a new search does better.
_MOST_GROWTH = 3


class EmbeddingStore:
    """The embeddings for one chip, each filed under the chip's name and its source graph.

    Nothing is loaded without being verified. A file that fails is reported through `notify` and
    counts as absent, so the next `save` replaces it. One made before the chip was recalibrated is
    kept, or repaired. Trouble with the folder never ends a run.
    """

    def __init__(
        self, folder: str | Path | None, chip: Chip, notify: Callable[[str], None]
    ) -> None:
        self.folder = cache_folder("embeddings") if folder is None else Path(folder).expanduser()
        self._chip = chip
        self._notify = notify
        self._name = plain_name(chip.name)
        is_virtual = bool(chip.shape) and chip.name == f"{chip.topology}-{chip.shape[0]}"
        self._is_ideal = is_virtual and not (chip.broken_qubits or chip.broken_couplers)
        # Users go back and forth between a virtual chip's faults, and a seed must repeat on each.
        # So each set of faults is filed as a calibration of its own.
        if is_virtual and not self._is_ideal:
            self._name += f".{int(chip.fingerprint[:8], 16)}"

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

    def _own(self, key: str) -> Path | None:
        return min(self._matching(f"{self._name}-*{key}.json"), default=None)

    def _find(self, key: str) -> Path | None:
        """Return the chip's own file, or else that of its latest other calibration.

        Those differ in a dotted suffix, as Advantage2_system1.12 and .13 do, or in having none.
        """
        if self._is_ideal:
            return self._own(key)
        stem = re.sub(r"\.\d+$", "", self._name)
        calibrations = [
            (int(named[1] or -1), path)
            for path in self._matching(f"{stem}*-*{key}.json")
            if (named := re.match(rf"{re.escape(stem)}(?:\.(\d+))?-", path.name))
        ]
        return self._own(key) or max(calibrations, default=(0, None))[1]

    def _matching(self, pattern: str) -> list[Path]:
        try:
            return list(self.folder.glob(pattern))
        except OSError:
            return []

    def _save(self, embedding: Embedding, key: str, title: str) -> None:
        # A file names its chip by topology, so one of no known family cannot be saved.
        if self._chip.topology is None:
            return
        name = "-".join(plain_name(part) for part in (self._name, title, key) if part)
        try:
            embedding.save(self._own(key) or self.folder / f"{name}.json")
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
        change = saved.staleness(self._chip)
        if not is_wanted(embedding.source):
            fault = "It embeds another graph than its name says."
        elif change:
            return self._carried_over(embedding, key, change, saved.has_shape_of(self._chip))
        elif embedding.valid:
            return embedding
        else:
            fault = embedding.faults[0]
        self._notify(f"{path} is not valid and is being replaced. {fault}")
        return None

    def _carried_over(
        self, old: Embedding, key: str, change: str, same_shape: bool
    ) -> Embedding | None:
        """Keep or repair an embedding of another working graph, and file it under this one."""
        chains = repair(old.chains, old.source, self._chip) if same_shape else None
        if chains is None or max(map(len, chains.values())) > old.longest_chain + _MOST_GROWTH:
            self._notify(f"A stored embedding is stale and is being replaced: {change}.")
            return None
        if moved := rerouted(old.chains, chains):
            self._notify(
                f"A stored embedding was repaired by rerouting {moved:,} of its {len(chains):,} "
                f"chains: {change}."
            )
        embedding = replace(old, chains=chains)
        self._save(embedding, key, "")
        return embedding


def plain_name(name: str) -> str:
    """Return a name that is safe in a file's."""
    return re.sub(r"[^A-Za-z0-9._-]", "_", name)[:64]
