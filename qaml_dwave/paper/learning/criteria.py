"""The testing step's criteria, from the two classifiers' votes on the same vectors."""

import numpy as np
from numpy.typing import ArrayLike

from qaml_dwave.errors import InputError
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.paper.hamiltonians.votes import TIE, Floats


def formal_criterion(spec_vote: ArrayLike, impl_vote: ArrayLike) -> BoolArray:
    """Return where ``Q + T = -2``: called erroneous by one, and implemented by the other.

    Args:
        spec_vote: R, the specification classifier's vote on each vector.
        impl_vote: U, the implementation classifier's.

    Returns:
        Whether each vector is a candidate bug.

    >>> formal_criterion([-1, -1, 2], [-3, 1, -1]).tolist()
    [True, False, False]
    """
    return np.asarray(np.maximum(spec_vote, impl_vote) < -TIE)


def relaxed_criterion(spec_vote: ArrayLike, impl_vote: ArrayLike) -> BoolArray:
    """Return where ``C = R + U`` is least: the ground states of the testing Hamiltonian.

    Args:
        spec_vote: R, the specification classifier's vote on each vector.
        impl_vote: U, the implementation classifier's.

    Returns:
        Whether each vector is a candidate bug.

    >>> relaxed_criterion([-1, -1, 2], [2, 3, -1]).tolist()
    [True, False, True]
    """
    energies = np.add(spec_vote, impl_vote, dtype=float)
    return np.asarray(energies <= energies.min() + TIE)


def bug_probability(energies: ArrayLike, bugs: ArrayLike, temperature: float) -> float:
    """Return the chance that a draw from the Boltzmann distribution is a bug.

    At a temperature of 0 the draw is from the ground states, and at infinity it is a guess.

    Args:
        energies: The energy of every vector.
        bugs: Whether each is a bug.
        temperature: In units of energy.

    Returns:
        A probability.

    >>> bug_probability([-2, -2, 0, 0], [True, False, False, False], 0)
    0.5
    """
    levels, mask = np.asarray(energies, dtype=float), np.asarray(bugs, dtype=bool)
    if levels.shape != mask.shape or not levels.size or not np.isfinite(levels).all():
        raise InputError("Give a finite energy, and whether it is a bug, for each vector.")
    if not temperature >= 0:
        raise InputError(f"The temperature is {temperature}. Give 0 or more.")
    above = levels - levels.min()
    chances: Floats = np.exp(-above / temperature) if temperature else 1.0 * (above <= TIE)
    return float(chances[mask].sum() / chances.sum())
