"""How strongly each chain is held together."""

import dimod
import numpy as np

from qaml_dwave.embedding.source import default_chain_strength
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.options import SamplerOptions


def chosen_strength(
    ising: dimod.BinaryQuadraticModel, effort: Effort, options: SamplerOptions
) -> float:
    """Return the one strength for a model, in its own units."""
    chosen = options.train_chain_strength if effort.dense else options.chain_strength
    chosen = effort.chain_strength or chosen
    if chosen is None:
        return default_chain_strength(ising)
    return float(chosen) * (strongest_coupling(ising) if effort.dense else 1.0)


def strongest_coupling(ising: dimod.BinaryQuadraticModel) -> float:
    """Return the unit of a training window's chain strength: windows differ widely in scale."""
    return float(max(map(abs, ising.quadratic.values()), default=0.0)) or 1.0


def strength_of_each(ising: dimod.BinaryQuadraticModel, strength: float) -> dict[str, float]:
    """Share a strength out by the pull on each chain: the root sum of its squared couplings.

    The results have `strength` as their root mean square. So at Ocean's default, which is torque
    compensation averaged over the model, each chain compensates its own torque.
    """
    variables = list(ising.variables)
    _, (rows, columns, couplings), _ = ising.to_numpy_vectors(variables)
    ends = np.concatenate([rows, columns])
    squares = np.bincount(ends, np.tile(couplings**2, 2), len(variables))
    if not squares.any():
        return dict.fromkeys(variables, strength)
    # A chain with no coupling still has to move as one.
    squares = np.maximum(squares, squares[squares > 0].min())
    return dict(
        zip(variables, (strength * np.sqrt(squares / squares.mean())).tolist(), strict=True)
    )
