"""Measuring an embedding: its faults, its chains, and what the chip's rescaling leaves."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from qaml_dwave.embedding.defaults import DEFAULT_NOISE
from qaml_dwave.embedding.inspecting.precision import Scaling
from qaml_dwave.embedding.record import Embedding

_LONGEST_LISTED = 5
# With more of its coefficients below the noise, a chip is solving another problem.
_HIGH_SHARE_BELOW_NOISE = 0.1


@dataclass(frozen=True, eq=False)
class Inspection:
    """What `inspect` reports. `scaling` is None with faults, or without a model."""

    embedding: Embedding
    faults: tuple[str, ...]
    scaling: Scaling | None
    notices: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.faults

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
            "mean_chain": embedding.mean_chain,
            "chain_lengths": {str(length): n for length, n in embedding.chain_lengths.items()},
            "longest_chains": dict(self.longest_chains),
            "scaling": asdict(self.scaling) if self.scaling else None,
            "notices": list(self.notices),
        }


def inspect_embedding(
    embedding: Embedding, chain_strength: float | None = None, noise: float = DEFAULT_NOISE
) -> Inspection:
    scaling, notices = embedding.scaling(chain_strength, noise), embedding.notices
    if scaling and scaling.below_noise > _HIGH_SHARE_BELOW_NOISE * scaling.coefficients:
        warning = (
            f"{scaling.below_noise / scaling.coefficients:.0%} of the coefficients are below the "
            "noise. Weaker chains or a smaller ancilla penalty would leave them more of the range."
        )
        notices = (*notices, warning)
    return Inspection(embedding, embedding.faults, scaling, notices)
