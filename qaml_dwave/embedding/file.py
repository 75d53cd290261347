"""An embedding as a JSON file that can be checked on its own."""

import itertools
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import dimod
from pydantic import BaseModel, Field, FiniteFloat, StrictInt

from qaml_dwave.embedding.chips.chip import Chip, build_chip
from qaml_dwave.embedding.chips.topologies import Ranges
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import source_graph
from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Format

FORMAT = Format("embedding", 1, "Write it again with `qaml-dwave embed`.")

_Positive = Annotated[FiniteFloat, Field(gt=0)]
_Negative = Annotated[FiniteFloat, Field(lt=0)]


class _SavedChip(BaseModel):
    name: str
    fingerprint: str
    broken_qubits: list[StrictInt]
    broken_couplers: list[tuple[StrictInt, StrictInt]]
    ranges: dict[str, tuple[_Negative, _Positive]]


class _SavedModel(BaseModel):
    """The Ising model: biases by variable, and couplings as ``[u, v, J]``."""

    biases: dict[str, FiniteFloat]
    couplings: list[tuple[str, str, FiniteFloat]]


class SavedEmbedding(BaseModel):
    """What a file says, before its chip is built or its chains are checked."""

    topology: str
    shape: list[StrictInt]
    chip: _SavedChip
    chains: dict[str, list[StrictInt]]
    edges: list[tuple[str, str]]
    model: _SavedModel | None = None
    chain_strength: _Positive | None = None
    roles: dict[str, str] = Field(default_factory=dict)
    search: str | None = None

    def on(self, chip: Chip) -> Embedding:
        """Return the saved chains as an embedding on `chip`, valid or not."""
        biases = self.model.biases if self.model else {}
        couplings = {(u, v): value for u, v, value in self.model.couplings} if self.model else {}
        edges = [*self.edges, *couplings]
        if any(u == v for u, v in edges):
            raise InputError("an edge joins a variable to itself.")
        model = dimod.BinaryQuadraticModel.from_ising(biases, couplings) if self.model else None
        source = source_graph({*self.chains, *biases, *itertools.chain(*edges)}, edges)
        chains = {variable: tuple(chain) for variable, chain in self.chains.items()}
        return Embedding(chip, source, chains, model, self.chain_strength, self.roles, self.search)

    def own_chip(self) -> Chip:
        saved = self.chip
        ranges = Ranges.listed_in(saved.ranges)
        faults = saved.broken_qubits, saved.broken_couplers
        return build_chip(saved.name, self.topology, self.shape, ranges, *faults)


def embedding_json(embedding: Embedding) -> dict[str, Any]:
    chip, model, edges = embedding.chip, embedding.model, list(embedding.source.edges)
    content: dict[str, Any] = {
        "topology": chip.topology,
        "shape": list(chip.shape),
        "chip": {
            "name": chip.name,
            "fingerprint": chip.fingerprint,
            "broken_qubits": list(chip.broken_qubits),
            "broken_couplers": [list(coupler) for coupler in chip.broken_couplers],
            "ranges": {name: list(limit) for name, limit in asdict(chip.ranges).items() if limit},
        },
        "chains": {variable: list(chain) for variable, chain in embedding.chains.items()},
        "edges": [list(edge) for edge in edges],
        "roles": dict(embedding.roles),
        "search": embedding.search,
    }
    if model is not None:
        content["model"] = {
            "biases": {variable: float(bias) for variable, bias in model.linear.items()},
            "couplings": [[u, v, float(model.get_quadratic(u, v))] for u, v in edges],
        }
        content["chain_strength"] = embedding.chain_strength
    return content


def save_embedding(embedding: Embedding, path: str | Path) -> None:
    FORMAT.write(path, embedding_json(embedding))


def read_saved(path: str | Path) -> SavedEmbedding:
    return FORMAT.read(path, SavedEmbedding)


def placed(saved: SavedEmbedding, path: str | Path, chip: Chip | None = None) -> Embedding:
    """Return what was read from `path` on `chip`, or else on the chip that it describes."""
    try:
        return saved.on(chip or saved.own_chip())
    except InputError as error:
        raise InputError(f"{path}: damaged: {error} {FORMAT.cure}") from error


def staleness(saved: SavedEmbedding, chip: Chip) -> str | None:
    """Say how `chip` differs from the one that the embedding was made for, if it does."""
    if (saved.topology, tuple(saved.shape)) != (chip.topology, chip.shape):
        return f"it was made for {saved.chip.name}, which is not of the same shape as {chip.name}"
    if saved.chip.fingerprint == chip.fingerprint:
        return None
    return (
        f"the working graph of {chip.name} has changed since it was made (broken qubits: "
        f"{len(saved.chip.broken_qubits)} then, {len(chip.broken_qubits)} now; broken couplers: "
        f"{len(saved.chip.broken_couplers)} then, {len(chip.broken_couplers)} now)"
    )
