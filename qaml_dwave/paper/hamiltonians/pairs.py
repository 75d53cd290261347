"""The paper's alternate weight optimisation, in which each qubit selects a pair of classifiers."""

from collections.abc import Sequence
from itertools import combinations

import dimod
import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.training import TrainingQubo, dense_qubo
from qaml_dwave.paper.hamiltonians.votes import Floats, correctness, labelled_votes
from qaml_dwave.paper.hamiltonians.weights import classifier_names, ising_model

# The model is fully connected, so this many pairs already make two million couplings.
MOST_PAIRS = 2048

Pairs = NDArray[np.intp]
"""Columns of the votes, with shape (pairs, 2)."""


def pair_window(right: Floats, pairs: Pairs, names: Sequence[str], sparsity: float) -> TrainingQubo:
    """Return the pair QUBO from the weak classifiers' `correctness`."""
    alpha, overlap = _coefficients(right, pairs)
    labels = _pair_names(pairs, names)
    bqm = dense_qubo(alpha + sparsity, 2 * overlap, labels)
    return TrainingQubo(bqm, tuple((label,) for label in labels))


def pair_qubo(
    votes: ArrayLike,
    labels: ArrayLike,
    pairs: ArrayLike | None = None,
    sparsity: float = 0.0,
    *,
    names: Sequence[str] | None = None,
) -> dimod.BinaryQuadraticModel:
    """Return ``sum (alpha_ij + lambda) w_ij + sum J_ijkl w_ij w_kl`` as a binary model.

    The second sum takes unequal pairs in both orders. `pairs` holds columns of `votes`, and is
    by default every two of them. A variable is named like ``h0 + h1``.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        pairs: Pairs of columns of `votes`.
        sparsity: lambda, the cost of using a pair.
        names: The weak classifiers' names.

    Returns:
        A binary model with one variable for each pair.

    >>> votes, labels = [[1, 1, -1], [1, -1, 1], [1, -1, -1]], [1, 1, -1]
    >>> list(pair_qubo(votes, labels).variables)
    ['h0 + h1', 'h0 + h2', 'h1 + h2']
    """
    return pair_window(*_checked(votes, labels, pairs, names), sparsity).bqm


def pair_ising(
    votes: ArrayLike,
    labels: ArrayLike,
    pairs: ArrayLike | None = None,
    sparsity: float = 0.0,
    *,
    names: Sequence[str] | None = None,
) -> dimod.BinaryQuadraticModel:
    """Return ``sum beta_ij Z_ij / 2 + sum J_ijkl Z_ij Z_kl / 4``: the QUBO, less a constant.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        pairs: Pairs of columns of `votes`.
        sparsity: lambda, the cost of using a pair.
        names: The weak classifiers' names.

    Returns:
        A spin model with one variable for each pair.

    >>> votes, labels = [[1, 1], [1, -1], [-1, -1], [-1, 1]], [1, 1, -1, -1]
    >>> list(pair_ising(votes, labels).variables)
    ['h0 + h1']
    """
    right, chosen, names = _checked(votes, labels, pairs, names)
    alpha, overlap = _coefficients(right, chosen)
    beta = alpha + sparsity + overlap.sum(axis=1)
    return ising_model(beta / 2, overlap / 4, _pair_names(chosen, names))


def as_pairs(pairs: ArrayLike, count: int) -> Pairs:
    """Return pairs of columns below `count`, or refuse."""
    given = np.asarray(pairs)
    if not given.size:
        return np.empty((0, 2), dtype=np.intp)
    whole = np.issubdtype(given.dtype, np.integer)
    if not whole or given.shape[1:] != (2,) or given.min() < 0 or given.max() >= count:
        raise InputError(f"Give each pair as two columns of the votes, from 0 to {count - 1}.")
    return given.astype(np.intp)


def _coefficients(right: Floats, pairs: Pairs) -> tuple[Floats, Floats]:
    """Return alpha, and J with a zero diagonal."""
    first, second = right[:, pairs[:, 0]], right[:, pairs[:, 1]]
    alpha = -(first + second - (1 - first) * (1 - second)).mean(axis=0)
    both = first * second
    overlap = both.T @ both / len(right)
    np.fill_diagonal(overlap, 0)
    return alpha, overlap


def _pair_names(pairs: Pairs, names: Sequence[str]) -> list[str]:
    return [f"{names[first]} + {names[second]}" for first, second in pairs.tolist()]


def _checked(
    votes: ArrayLike, labels: ArrayLike, pairs: ArrayLike | None, names: Sequence[str] | None
) -> tuple[Floats, Pairs, Sequence[str]]:
    right = correctness(*labelled_votes(votes, labels))
    count = right.shape[1]
    size = count * (count - 1) // 2 if pairs is None else len(as_pairs(pairs, count))
    if size > MOST_PAIRS:
        raise InputError(
            f"That is {size:,} pairs, and one pair QUBO takes up to {MOST_PAIRS:,}. Name fewer "
            "pairs, or let train_classifier take them a window at a time."
        )
    chosen = as_pairs(list(combinations(range(count), 2)) if pairs is None else pairs, count)
    if len(np.unique(chosen, axis=0)) < size:
        raise InputError("A pair is named twice. Name each once.")
    return right, chosen, classifier_names(names, count)
