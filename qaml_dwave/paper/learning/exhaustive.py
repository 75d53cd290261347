"""The exact minimum of the 0-1 objective, which the training QUBO only approximates."""

import numpy as np
from numpy.typing import ArrayLike

from qaml_dwave.errors import InputError
from qaml_dwave.paper.hamiltonians.votes import TIE, labelled_votes
from qaml_dwave.paper.learning.scores import Score
from qaml_dwave.paper.learning.training import StrongClassifier
from qaml_dwave.paper.learning.vectors import MOST_VECTOR_BITS, all_vectors

_CELLS_AT_ONCE = 2**20


def minimise_zero_one(
    votes: ArrayLike, labels: ArrayLike, sparsity: float = 0.0, *, tie_cost: float = 0.0
) -> StrongClassifier:
    """Try every binary weight vector over up to 20 weak classifiers.

    The paper charges nothing for a tie, and then no weights at all are always best: they tie
    everywhere. A `tie_cost` of 0.5 scores a tie as a guess, and 1 as an error.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        sparsity: lambda, the cost of using a weak classifier.
        tie_cost: What a tied vote costs, where an error costs 1.

    Returns:
        The best strong classifier: its `weights`, `members` and `score`.

    >>> votes, labels = [[1, 1], [1, -1], [-1, -1], [-1, 1]], [1, 1, -1, -1]
    >>> minimise_zero_one(votes, labels, tie_cost=1).members.tolist()
    [0]
    """
    matrix, answers = labelled_votes(votes, labels)
    count = matrix.shape[1]
    if count > MOST_VECTOR_BITS:
        raise InputError(
            f"Every weight vector can be tried for up to {MOST_VECTOR_BITS} weak classifiers, not "
            f"{count:,}. Keep fewer, or use train_classifier."
        )
    margins, repeats = np.unique(matrix * answers[:, None], axis=0, return_counts=True)
    candidates = all_vectors(count)
    costs = []
    for block in np.array_split(candidates, 1 + len(candidates) * len(margins) // _CELLS_AT_ONCE):
        totals = block @ margins.T
        faults = (totals < -TIE) + tie_cost * (np.abs(totals) <= TIE)
        costs.append(faults @ repeats + sparsity * block.sum(axis=1))
    weights = candidates[np.concatenate(costs).argmin()].astype(float)
    return StrongClassifier(weights, Score.of(matrix @ weights, answers), count)
