"""An embedding as a JSON file that can be checked on its own."""

import itertools
import json
from collections.abc import Hashable, Mapping
from dataclasses import asdict
from typing import Annotated, Any

import dimod
import networkx as nx
from dimod.variables import deserialize_variable, serialize_variable
from pydantic import BaseModel, Field, FiniteFloat, StrictInt

from qaml_dwave.embedding.chips.chip import Chip, build_chip
from qaml_dwave.embedding.chips.file import SignedRange
from qaml_dwave.embedding.chips.topologies import Ranges
from qaml_dwave.embedding.source import source_graph
from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Format

FORMAT = Format("embedding", 1, "Write it again with `qaml-dwave embed`.")


class _SavedChip(BaseModel):
    name: str
    fingerprint: str
    broken_qubits: list[StrictInt]
    broken_couplers: list[tuple[StrictInt, StrictInt]]
    ranges: dict[str, SignedRange]


class SavedIsing(BaseModel):
    """The Ising model: biases by variable, and couplings as ``[u, v, J]``."""

    biases: dict[str, FiniteFloat]
    couplings: list[tuple[str, str, FiniteFloat]]

    @classmethod
    def of(cls, ising: dimod.BinaryQuadraticModel, source: nx.Graph) -> "SavedIsing":
        couplings = [(u, v, ising.get_quadratic(u, v, default=0.0)) for u, v in source.edges]
        return cls(biases=dict(ising.linear), couplings=couplings)

    def ising(self) -> dimod.BinaryQuadraticModel:
        couplings = {(u, v): value for u, v, value in self.couplings}
        return dimod.BinaryQuadraticModel.from_ising(self.biases, couplings)


class SavedEmbedding(BaseModel):
    """What a file says, before its chip is built or its chains are checked."""

    topology: str
    shape: list[StrictInt]
    chip: _SavedChip
    chains: dict[str, list[StrictInt]]
    edges: list[tuple[str, str]]
    model: SavedIsing | None = None
    chain_strength: Annotated[FiniteFloat, Field(gt=0)] | None = None
    roles: dict[str, str] = Field(default_factory=dict)
    search: str | None = None
    labels: dict[str, Any] = Field(default_factory=dict)

    def source(self) -> nx.Graph:
        model = self.model or SavedIsing(biases={}, couplings=[])
        edges = [*self.edges, *((u, v) for u, v, _ in model.couplings)]
        if any(u == v for u, v in edges):
            raise InputError("an edge joins a variable to itself.")
        return source_graph({*self.chains, *model.biases, *itertools.chain(*edges)}, edges)

    def own_chip(self) -> Chip:
        saved = self.chip
        ranges = Ranges.listed_in(saved.ranges)
        faults = saved.broken_qubits, saved.broken_couplers
        return build_chip(saved.name, self.topology, self.shape, ranges, *faults)

    def own_labels(self) -> dict[str, Hashable]:
        return {name: deserialize_variable(label) for name, label in self.labels.items()}

    def has_shape_of(self, chip: Chip) -> bool:
        return (self.topology, tuple(self.shape)) == (chip.topology, chip.shape)

    def staleness(self, chip: Chip) -> str | None:
        """Say how `chip` differs from the one that the embedding was made for, if it does."""
        then = self.chip
        if not self.has_shape_of(chip):
            return f"it was made for {then.name}, which is not of the same shape as {chip.name}"
        if then.fingerprint == chip.fingerprint:
            return None
        return (
            f"the working graph of {chip.name} has changed since it was made (broken qubits: "
            f"{len(then.broken_qubits)} then, {len(chip.broken_qubits)} now; broken couplers: "
            f"{len(then.broken_couplers)} then, {len(chip.broken_couplers)} now)"
        )


def saved_chip(chip: Chip) -> _SavedChip:
    return _SavedChip(
        name=chip.name,
        fingerprint=chip.fingerprint,
        broken_qubits=list(chip.broken_qubits),
        broken_couplers=list(chip.broken_couplers),
        ranges={name: limit for name, limit in asdict(chip.ranges).items() if limit},
    )


def saved_labels(labels: Mapping[str, Hashable]) -> dict[str, Any]:
    """Return the labels in dimod's JSON form. One that has none is left out, and loads as text."""
    saved = {}
    for name, label in labels.items():
        try:
            plain = json.loads(json.dumps(serialize_variable(label), allow_nan=False))
        except (TypeError, ValueError):
            continue
        if deserialize_variable(plain) == label:
            saved[name] = plain
    return saved
