"""Measuring an embedding: its faults, its chains, and what the chip's rescaling leaves."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import dimod

from qaml_dwave.embedding.chips.chip import Chip, virtual_chip
from qaml_dwave.embedding.chips.scaling import range_usage, scale_factor
from qaml_dwave.embedding.defaults import DEFAULT_NOISE, BrokenQubits
from qaml_dwave.embedding.faults import find_faults
from qaml_dwave.embedding.file import placed, read_saved, staleness
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import default_chain_strength, physical_problem

_LONGEST_LISTED = 5
# With more of its coefficients below the noise, a chip is solving another problem.
_HIGH_SHARE_BELOW_NOISE = 0.1
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Scaling:
    """The embedded model once the chip has multiplied it by `factor` to fill range `limited_by`.

    `coefficients` counts the biases and couplings that carry the model, so not those of chains.
    """

    chain_strength: float
    factor: float
    limited_by: str
    noise: float
    coefficients: int
    below_noise: int


@dataclass(frozen=True, eq=False)
class Inspection:
    """`scaling` is None if the embedding has faults, or carries no model."""

    embedding: Embedding
    faults: tuple[str, ...]
    scaling: Scaling | None
    notices: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def chain_lengths(self) -> Mapping[int, int]:
        """How many chains there are of each length, shortest first."""
        return dict(sorted(Counter(map(len, self.embedding.chains.values())).items()))

    @property
    def mean_chain(self) -> float:
        chains = self.embedding.chains
        return sum(map(len, chains.values())) / max(len(chains), 1)

    @property
    def longest_chains(self) -> Mapping[str, int]:
        lengths = Counter({name: len(chain) for name, chain in self.embedding.chains.items()})
        return dict(lengths.most_common(_LONGEST_LISTED))

    def to_json(self) -> dict[str, Any]:
        embedding, chip = self.embedding, self.embedding.chip
        return {
            "valid": self.valid,
            "faults": list(self.faults),
            "chip": chip.name,
            "topology": chip.topology,
            "shape": list(chip.shape),
            "working_qubits": len(chip.qubits),
            "broken_qubits": len(chip.broken_qubits),
            "variables": len(embedding.source),
            "interactions": embedding.source.number_of_edges(),
            "qubits": len(embedding.qubits),
            "longest_chain": embedding.longest_chain,
            "mean_chain": self.mean_chain,
            "chain_lengths": {str(length): n for length, n in self.chain_lengths.items()},
            "longest_chains": dict(self.longest_chains),
            "scaling": asdict(self.scaling) if self.scaling else None,
            "notices": list(self.notices),
        }


def inspect_embedding(
    embedding: Embedding, noise: float = DEFAULT_NOISE, notices: Iterable[str] = ()
) -> Inspection:
    faults = tuple(find_faults(embedding))
    if faults or embedding.model is None or not embedding.model.num_variables:
        return Inspection(embedding, faults, None, tuple(notices))
    scaling = _scaling(embedding, embedding.model, noise)
    if scaling.below_noise > _HIGH_SHARE_BELOW_NOISE * scaling.coefficients:
        warning = (
            f"{scaling.below_noise / scaling.coefficients:.0%} of the coefficients are below the "
            "noise. Weaker chains or a smaller ancilla penalty would leave them more of the range."
        )
        notices = [*notices, warning]
    return Inspection(embedding, faults, scaling, tuple(notices))


def inspect_file(
    path: Path,
    chip: Chip | None = None,
    *,
    chip_size: int | None = None,
    broken_qubits: BrokenQubits = 0.0,
    chain_strength: float | None = None,
    noise: float = DEFAULT_NOISE,
) -> Inspection:
    """Inspect a file on `chip`, or on the virtual chip described, or else on its own chip."""
    saved = read_saved(path)
    embedding = placed(saved, path, chip)
    if chip is None and (chip_size or broken_qubits):
        size = chip_size or embedding.chip.shape[0]
        chip = virtual_chip(saved.topology, size, broken_qubits)
        embedding = placed(saved, path, chip)
    if chain_strength:
        embedding = replace(embedding, chain_strength=chain_strength)
    change = staleness(saved, embedding.chip)
    if change and chip is None:
        change = "its chip was edited, and is no longer the one that it was made for"
    notices = [f"This embedding is stale: {change}."] if change else []
    return inspect_embedding(embedding, noise, notices)


def _scaling(embedding: Embedding, model: dimod.BinaryQuadraticModel, noise: float) -> Scaling:
    chip, chains = embedding.chip, embedding.chains
    strength = embedding.chain_strength or default_chain_strength(model)
    physical = physical_problem(model, chains, chip, strength)
    usage, factor = range_usage(physical, chip), scale_factor(physical, chip)
    without_chains = physical_problem(model, chains, chip, 0.0)
    values = (*without_chains.linear.values(), *without_chains.quadratic.values())
    sizes = [factor * abs(value) for value in values if abs(value) > _ROUNDING]
    below_noise = len([size for size in sizes if size < noise])
    limit = max(usage, key=usage.__getitem__)
    return Scaling(strength, factor, limit, noise, len(sizes), below_noise)
