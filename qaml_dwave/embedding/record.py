"""An embedding, with the chip that it is for and the model that it carries."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import dimod
import networkx as nx

from qaml_dwave.display import Displayed
from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.defaults import DEFAULT_NOISE
from qaml_dwave.embedding.inspecting.faults import find_faults
from qaml_dwave.embedding.inspecting.precision import Scaling, measure_scaling
from qaml_dwave.embedding.source import (
    Chains,
    default_chain_strength,
)
from qaml_dwave.embedding.storing.file_format import (
    FORMAT,
    SavedEmbedding,
    SavedIsing,
    saved_chip,
    saved_labels,
)
from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Embedding(Displayed, Mapping[Hashable, tuple[int, ...]]):
    """A mapping from each variable of a model to its chain of qubits, as Ocean's composites take.

    `embed` returns valid ones. One that was loaded may not be: see `faults`.

    Attributes:
        chip: The chip, with its `name` and working `graph`.
        source: The model's graph. Here and in `chains`, `model` and `roles`, labels are text.
        chains: The qubits of each variable.
        model: The model in spin form, if it is known.
        chain_strength: The strength at which it is measured, in that model's units.
        roles: Which variables are inputs, outputs and ancillas.
        search: How `embed` looked for it.
        labels: The model's own label for each variable whose label is not text.
        notices: What the user should know of how it was found or loaded.
        from_store: Whether `embed` loaded it instead of searching.

    Examples:
        >>> import qaml_dwave as qaml
        >>> embedding = qaml.embed(dimod.generators.ran_r(1, 3), "chimera", chip_size=1)
        >>> embedding
        <Embedding of 3 variables in 4 qubits of chimera-1, longest chain 2>
        >>> sorted(embedding), embedding.chain_lengths, embedding.valid
        ([0, 1, 2], {1: 2, 2: 1}, True)
    """

    _display = "embedding"

    chip: Chip
    source: nx.Graph
    chains: Chains
    model: dimod.BinaryQuadraticModel | None = None
    chain_strength: float | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    search: str | None = None
    labels: Mapping[str, Hashable] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    from_store: bool = False

    def __getitem__(self, variable: Hashable) -> tuple[int, ...]:
        return self._by_label[variable]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._by_label)

    def __len__(self) -> int:
        return len(self.chains)

    def __repr__(self) -> str:
        return (
            f"<Embedding of {counted(len(self), 'variable')} in "
            f"{counted(len(self.qubits), 'qubit')} of {self.chip.name}, "
            f"longest chain {self.longest_chain}>"
        )

    @cached_property
    def _by_label(self) -> dict[Hashable, tuple[int, ...]]:
        return {self.labels.get(name, name): chain for name, chain in self.chains.items()}

    @property
    def qubits(self) -> set[int]:
        """The qubits in use."""
        return {qubit for chain in self.chains.values() for qubit in chain}

    @property
    def longest_chain(self) -> int:
        """The most qubits in one chain."""
        return max(self.chain_lengths, default=0)

    @property
    def mean_chain(self) -> float:
        """The mean number of qubits in a chain."""
        return sum(map(len, self.chains.values())) / max(len(self), 1)

    @property
    def chain_lengths(self) -> dict[int, int]:
        """How many chains there are of each length, shortest first."""
        return dict(sorted(Counter(map(len, self.chains.values())).items()))

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """A sentence for each thing that Ocean's checker finds wrong."""
        return tuple(find_faults(self.chains, self.source, self.chip))

    @property
    def valid(self) -> bool:
        """Whether it has no faults."""
        return not self.faults

    def scaling(
        self, chain_strength: float | None = None, noise: float = DEFAULT_NOISE
    ) -> Scaling | None:
        """Measure what is left of the model once the chip has rescaled it.

        Args:
            chain_strength: In the units of the model's spin form. By default Ocean's choice.
            noise: The size below which a rescaled coefficient counts as lost.

        Returns:
            The scale `factor`, the range it is `limited_by`, and how many of the `coefficients`
            are `below_noise`. None if there are faults, or the model is not known.
        """
        if self.faults or self.model is None or not self.model.num_variables:
            return None
        strength = chain_strength or self.chain_strength or default_chain_strength(self.model)
        return measure_scaling(self.model, self.chains, self.chip, strength, noise)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the model's graph beside its chains on the chip.

        Args:
            path: A .png, .svg or .pdf file in which to save the picture as well.

        Returns:
            A matplotlib figure, which a notebook shows.
        """
        figure: Figure = self._renderer().as_figure(self, path)
        return figure

    def save(self, path: str | Path) -> None:
        """Write a JSON file that `load` and ``qaml-dwave inspect`` read."""
        if self.chip.topology is None:
            raise InputError(
                f"{path}: a file names its chip by topology, and {self.chip.name} has none. Save "
                "dict(embedding) instead."
            )
        saved = SavedEmbedding(
            topology=self.chip.topology,
            shape=list(self.chip.shape),
            chip=saved_chip(self.chip),
            chains={name: list(chain) for name, chain in self.chains.items()},
            edges=list(self.source.edges),
            model=None if self.model is None else SavedIsing.of(self.model, self.source),
            chain_strength=self.chain_strength,
            roles=dict(self.roles),
            search=self.search,
            labels=saved_labels(self.labels),
        )
        FORMAT.write(path, saved)

    @classmethod
    def load(cls, path: str | Path) -> "Embedding":
        """Read what `save` wrote. `load_embedding` can also check it on another chip."""
        return cls.from_saved(FORMAT.read(path, SavedEmbedding), path)

    @classmethod
    def from_saved(
        cls, saved: SavedEmbedding, path: str | Path, chip: Chip | None = None
    ) -> "Embedding":
        """Return what was read from `path` on `chip`, or else on the chip that it describes."""
        try:
            source, labels, chip = saved.source(), saved.own_labels(), chip or saved.own_chip()
        except InputError as error:
            raise InputError(f"{path}: damaged: {error} {FORMAT.cure}") from error
        chains = {name: tuple(chain) for name, chain in saved.chains.items()}
        model = saved.model.ising() if saved.model else None
        strength = saved.chain_strength
        return cls(chip, source, chains, model, strength, saved.roles, saved.search, labels)
