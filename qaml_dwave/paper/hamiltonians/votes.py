"""What every training objective starts from: weak classifiers' votes, and the right answers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaml_dwave.errors import InputError

Floats = NDArray[np.float64]

# Real-valued votes that cancel to within this are tied.
TIE = 1e-9


def labelled_votes(votes: ArrayLike, labels: ArrayLike) -> tuple[Floats, Floats]:
    """Return finite votes of shape (vectors, classifiers) and labels of +1 or -1, or refuse."""
    try:
        matrix, answers = np.asarray(votes, dtype=float), np.asarray(labels, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"Votes and labels must be arrays of numbers ({error}).") from error
    if matrix.ndim != 2 or answers.shape != matrix.shape[:1] or not matrix.size:
        raise InputError(
            f"The votes have shape {matrix.shape} and the labels {answers.shape}. Give one row of "
            "votes and one label for each vector, and at least one vector and one classifier."
        )
    if not np.isfinite(matrix).all():
        raise InputError("A vote is NaN or infinite. Use 0 where a weak classifier has no opinion.")
    if not (np.abs(answers) == 1).all():
        raise InputError("Labels must be +1 or -1. Turn 0 and 1 into them with 2 * y - 1.")
    return matrix, answers


def one_each(weights: ArrayLike, count: int) -> Floats:
    """Return a finite weight for each of `count` weak classifiers, or refuse."""
    vector = np.asarray(weights, dtype=float)
    if vector.shape != (count,) or not np.isfinite(vector).all():
        raise InputError(f"Give {count:,} finite weights, one for each weak classifier.")
    return vector


def correctness(votes: Floats, labels: Floats) -> Floats:
    """Return the paper's c': 1 where a weak classifier's sign is the label, and 0 elsewhere."""
    return (votes * labels[:, None] > 0).astype(float)
