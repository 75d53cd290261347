"""Reading each chain of qubits back as one spin, with fair ties."""

from collections.abc import Callable, Sequence

import dimod
import numpy as np
from dwave.embedding import MinimizeEnergy, discard, majority_vote
from numpy.typing import NDArray

Spins = NDArray[np.int8]


def reversed_model(
    model: dimod.BinaryQuadraticModel, variables: Sequence[str]
) -> dimod.BinaryQuadraticModel:
    flipped = model.copy()
    for variable in variables:
        flipped.flip_variable(variable)
    return flipped


def signed(spins: Spins, chains: list[list[int]], signs: Spins) -> Spins:
    """Multiply each chain by its sign. `signs` has a column a chain, and may have a row a read."""
    signed = spins.copy()
    for index, chain in enumerate(chains):
        signed[:, chain] *= signs[..., index, np.newaxis]
    return signed


# Ocean settles every tie as +1. Reading each chain under a random sign makes ties fair.

Reading = tuple[Spins, NDArray[np.intp]]


def _by_majority(
    spins: Spins, chains: list[list[int]], _: dimod.BinaryQuadraticModel, rng: np.random.Generator
) -> Reading:
    signs = _random_signs(rng, len(spins), len(chains))
    values, kept = majority_vote(signed(spins, chains, signs), chains)
    return values * signs, kept


def _by_energy(
    spins: Spins,
    chains: list[list[int]],
    model: dimod.BinaryQuadraticModel,
    rng: np.random.Generator,
) -> Reading:
    signs = _random_signs(rng, len(chains))
    variables = list(model.variables)
    flipped = reversed_model(
        model, [v for v, sign in zip(variables, signs, strict=True) if sign < 0]
    )
    minimise = MinimizeEnergy(flipped, dict(zip(variables, chains, strict=True)))
    values, kept = minimise(signed(spins, chains, signs), chains)
    return values * signs, kept


def _by_discarding(spins: Spins, chains: list[list[int]], *_: object) -> Reading:
    values, kept = discard(spins, chains)
    return values, kept


def _random_signs(rng: np.random.Generator, *shape: int) -> Spins:
    return rng.choice(np.array([-1, 1], dtype=np.int8), shape)


READERS: dict[str, Callable[..., Reading]] = {
    "majority": _by_majority,
    "energy": _by_energy,
    "discard": _by_discarding,
}
