"""Weight optimisation over single weak classifiers: the 0-1 objective, its QUBO, its Ising form.

`sparsity` is the paper's lambda throughout. Votes lie in [-1, 1] and are divided here by the
number of weak classifiers, N.
"""

from collections.abc import Sequence

import dimod
import numpy as np
from numpy.typing import ArrayLike

from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.training import TrainingQubo, square_loss_qubo
from qaml_dwave.paper.hamiltonians.votes import TIE, Floats, labelled_votes, one_each

MOST_WEIGHT_BITS = 8


def zero_one_objective(
    votes: ArrayLike, labels: ArrayLike, weights: ArrayLike, sparsity: float = 0.0
) -> float:
    """Return ``L(w) + lambda * ||w||_0``, where L counts wrong votes but not tied ones.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        weights: One for each weak classifier.
        sparsity: lambda, the cost of using a weak classifier.

    Returns:
        The objective.

    >>> votes, labels = [[1, 1], [1, -1], [-1, -1], [-1, 1]], [1, 1, -1, -1]
    >>> zero_one_objective(votes, labels, [0, 1], sparsity=0.5)
    2.5
    """
    matrix, answers = labelled_votes(votes, labels)
    vector = one_each(weights, matrix.shape[1])
    wrong = np.count_nonzero(answers * (matrix @ vector) < -TIE)
    return float(wrong + sparsity * np.count_nonzero(vector))


def weight_qubo(
    votes: Floats, labels: Floats, names: Sequence[str], sparsity: float, bits: int, slots: int
) -> TrainingQubo:
    """Return the training QUBO with N = `slots`, which a last window may leave partly empty."""
    return square_loss_qubo(
        votes.T @ votes,
        votes.T @ labels,
        names,
        sparsity=2 * sparsity,
        bits=bits,
        step=1 / (slots * (2**bits - 1)),
        offset=len(labels),
    )


def training_qubo(
    votes: ArrayLike,
    labels: ArrayLike,
    sparsity: float = 0.0,
    *,
    bits: int = 1,
    names: Sequence[str] | None = None,
) -> dimod.BinaryQuadraticModel:
    """Return ``||y - R_w||**2 + 2 * lambda * ||w||_0`` as a binary model, constant included.

    A weight of several `bits` runs from 0 to 1 in equal steps, and its variables are named
    ``name [1]``, ``name [2]``, ``name [4]`` and so on. Names default to h0, h1, ...

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        sparsity: lambda, the cost of using a weak classifier.
        bits: Qubits in each weight.
        names: The weak classifiers' names.

    Returns:
        A binary model of the weights.

    >>> votes, labels = [[1, 1], [1, -1], [-1, -1], [-1, 1]], [1, 1, -1, -1]
    >>> float(training_qubo(votes, labels).energy({"h0": 1, "h1": 0}))
    1.0
    """
    matrix, answers = labelled_votes(votes, labels)
    check_weight_terms(sparsity, bits)
    count = matrix.shape[1]
    return weight_qubo(matrix, answers, classifier_names(names, count), sparsity, bits, count).bqm


def training_ising(
    votes: ArrayLike,
    labels: ArrayLike,
    sparsity: float = 0.0,
    *,
    names: Sequence[str] | None = None,
) -> dimod.BinaryQuadraticModel:
    """Return ``sum C_ij Z_i Z_j + sum (lambda - C_iy) Z_i``: the QUBO, less a constant.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        sparsity: lambda, the cost of using a weak classifier.
        names: The weak classifiers' names.

    Returns:
        A spin model with one variable for each weak classifier.

    >>> votes, labels = [[1, 1], [1, -1], [-1, -1], [-1, 1]], [1, 1, -1, -1]
    >>> bool(training_ising(votes, labels).linear['h0'] < 0)
    True
    """
    matrix, answers = labelled_votes(votes, labels)
    count = matrix.shape[1]
    scaled = matrix / count
    gram = scaled.T @ scaled
    fields = sparsity - (scaled.T @ answers - gram.sum(axis=1) / 2)
    return ising_model(fields, gram / 4, classifier_names(names, count))


def ising_model(
    fields: Floats, couplings: Floats, names: Sequence[str]
) -> dimod.BinaryQuadraticModel:
    """Return ``fields @ Z + Z @ couplings @ Z``, summed over ordered pairs as the paper does."""
    model = dimod.BinaryQuadraticModel(
        fields, np.triu(couplings + couplings.T, 1), couplings.trace(), "SPIN"
    )
    model.relabel_variables(dict(enumerate(names)))
    return model


def check_weight_terms(sparsity: float, bits: int) -> None:
    if not 0 <= sparsity < np.inf:
        raise InputError(f"sparsity is {sparsity}. Give a finite number, 0 or more.")
    if not 1 <= bits <= MOST_WEIGHT_BITS:
        raise InputError(f"bits is {bits}. A weight has from 1 to {MOST_WEIGHT_BITS} bits.")


def classifier_names(names: Sequence[str] | None, count: int) -> Sequence[str]:
    if names is None:
        return [f"h{number}" for number in range(count)]
    if len(names) != count or len(set(names)) != count:
        raise InputError(f"Give {count:,} different names, one for each weak classifier.")
    return names
