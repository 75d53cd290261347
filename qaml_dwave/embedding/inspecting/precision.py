"""What a chip's rescaling leaves of an embedded model."""

from dataclasses import dataclass

import dimod

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.scaling import range_usage, scale_factor
from qaml_dwave.embedding.source import Chains, physical_problem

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


def measure_scaling(
    model: dimod.BinaryQuadraticModel, chains: Chains, chip: Chip, strength: float, noise: float
) -> Scaling:
    physical = physical_problem(model, chains, chip, strength)
    usage, factor = range_usage(physical, chip), scale_factor(physical, chip)
    without_chains = physical_problem(model, chains, chip, 0.0)
    values = (*without_chains.linear.values(), *without_chains.quadratic.values())
    sizes = [factor * abs(value) for value in values if abs(value) > _ROUNDING]
    below_noise = len([size for size in sizes if size < noise])
    limit = max(usage, key=usage.__getitem__)
    return Scaling(strength, factor, limit, noise, len(sizes), below_noise)
