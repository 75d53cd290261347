"""The Hamiltonian of a learned numeric difference. Its lowest states have the largest error.

It has one spin for each input bit and no ancilla.
"""

from collections.abc import Sequence
from itertools import pairwise

import dimod
import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.columns import BoolArray

# On average, a spin then has about as many couplers as a qubit has on Pegasus.
COUPLINGS_PER_SPIN = 7


def error_hamiltonian(
    weights: NDArray[np.float64],
    names: Sequence[str],
    walls: Sequence[Sequence[str]],
    reference: BoolArray,
    free: BoolArray | None = None,
) -> dimod.BinaryQuadraticModel:
    """Return an Ising model whose energy is minus the difference that `weights` predict.

    Only the strongest couplings are kept. Each of the others is replaced by its tangent at
    `reference`, so the energy stays exact there and one flip away.

    Args:
        weights: An upper triangle over a constant spin and the named ones.
        names: The spins' labels.
        walls: Runs of thresholds, each implying those before it. A penalty keeps them in order.
        reference: A value for each spin: the worst input so far.
        free: The spins to keep. The others are fixed as in `reference`.

    >>> weights = np.array([[5.0, 1, 0], [0, 0, -2], [0, 0, 0]])
    >>> bqm = error_hamiltonian(weights, ["a", "b"], [], np.array([True, True]))
    >>> float(bqm.energy({"a": 1, "b": -1}))
    -8.0
    """
    free = np.ones(len(names), dtype=bool) if free is None else free
    spins = np.where(reference, 1.0, -1.0)
    pairs = -weights[1:, 1:]
    strong = _strongest(pairs * np.outer(free, free), COUPLINGS_PER_SPIN * int(free.sum()))
    weak = pairs - strong
    linear = -weights[0, 1:] + (weak + weak.T) @ spins
    offset = -weights[0, 0] - spins @ weak @ spins
    places = {name: place for place, name in enumerate(names)}
    offset += _add_walls(linear, strong, [[places[name] for name in wall] for wall in walls])
    held = np.where(free, 0.0, spins)
    offset += linear @ held + held @ strong @ held
    linear += (strong + strong.T) @ held
    strong = strong[np.ix_(free, free)]
    rows, columns = np.nonzero(strong)
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear[free],
        (rows, columns, strong[rows, columns]),
        float(offset),
        dimod.SPIN,
        variable_order=[name for name, is_free in zip(names, free, strict=True) if is_free],
    )


def _strongest(pairs: NDArray[np.float64], count: int) -> NDArray[np.float64]:
    sizes = np.sort(np.abs(pairs[pairs != 0]))
    return pairs if len(sizes) <= count else np.where(np.abs(pairs) > sizes[-count - 1], pairs, 0.0)


def _add_walls(
    linear: NDArray[np.float64], pairs: NDArray[np.float64], walls: Sequence[Sequence[int]]
) -> float:
    """Penalise each threshold that holds without the one below it. Return the offset to add."""
    reach = np.abs(linear) + np.abs(pairs + pairs.T).sum(axis=1)
    offset = 0.0
    for wall in walls:
        # A break then costs more than any one spin of the wall can gain.
        quarter = float(reach[wall].max()) * 0.6
        for lower, upper in pairwise(wall):
            linear[lower] -= quarter
            linear[upper] += quarter
            pairs[lower, upper] -= quarter
            offset += quarter
    return offset
