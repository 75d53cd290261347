"""How good a strong classifier is, and the statistics of the weak ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from qaml_dwave.errors import InputError
from qaml_dwave.paper.hamiltonians.votes import TIE, Floats, correctness, labelled_votes, one_each

MOST_COMPARED = 4096


@dataclass(frozen=True)
class Score:
    """Fractions of the vectors. The paper's error fraction is `errors` alone, without `ties`.

    `baseline` is the error fraction of the better constant answer.
    """

    errors: float
    ties: float
    baseline: float

    @classmethod
    def of(cls, vote: Floats, labels: Floats) -> "Score":
        margins = vote * labels
        positive = float(np.mean(labels > 0))
        return cls(
            float(np.mean(margins < -TIE)),
            float(np.mean(np.abs(margins) <= TIE)),
            min(positive, 1 - positive),
        )

    def __str__(self) -> str:
        return (
            f"{self.errors:.1%} errors and {self.ties:.1%} ties; "
            f"a constant answer makes {self.baseline:.1%} errors"
        )


@dataclass(frozen=True, eq=False)
class Overlaps:
    """Square tables over every two weak classifiers, as fractions of the vectors.

    Both are right on `actual` (gamma), which cannot be below `least` (phi). Both are wrong on
    `excess` (epsilon), which is the difference.
    """

    actual: Floats
    least: Floats

    @property
    def excess(self) -> Floats:
        return self.actual - self.least


def score(votes: ArrayLike, labels: ArrayLike, weights: ArrayLike) -> Score:
    """Score the strong classifier ``sign(votes @ weights)``.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        weights: One for each weak classifier.

    Returns:
        The fractions `errors`, `ties` and `baseline`.

    >>> print(score([[1, 1], [1, -1], [1, 1], [-1, -1]], [1, 1, -1, -1], [1, 1]))
    25.0% errors and 25.0% ties; a constant answer makes 50.0% errors
    """
    matrix, answers = labelled_votes(votes, labels)
    return Score.of(matrix @ one_each(weights, matrix.shape[1]), answers)


def error_fractions(votes: ArrayLike, labels: ArrayLike) -> Floats:
    """Return eta: the fraction of the vectors that each weak classifier does not get right.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.

    Returns:
        A fraction for each column.

    >>> votes, labels = [[1, 1], [1, -1], [-1, -1], [-1, 1]], [1, 1, -1, -1]
    >>> error_fractions(votes, labels).tolist()
    [0.0, 0.5]
    """
    matrix, answers = labelled_votes(votes, labels)
    return np.asarray(np.mean(matrix * answers[:, None] <= 0, axis=0))


def overlaps(votes: ArrayLike, labels: ArrayLike) -> Overlaps:
    """Return the correctness overlaps of every two columns of `votes`.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.

    Returns:
        Square tables: `actual` (gamma), `least` (phi) and `excess` (epsilon).

    >>> votes, labels = [[1, 1], [1, -1], [-1, -1], [-1, 1]], [1, 1, -1, -1]
    >>> overlaps(votes, labels).actual.tolist()
    [[1.0, 0.5], [0.5, 0.5]]
    """
    right = correctness(*labelled_votes(votes, labels))
    if right.shape[1] > MOST_COMPARED:
        raise InputError(
            f"Overlaps are tabulated for up to {MOST_COMPARED:,} weak classifiers, not "
            f"{right.shape[1]:,}. Keep the more accurate ones."
        )
    counts = right.sum(axis=0)
    return Overlaps(right.T @ right / len(right), (counts[:, None] + counts) / len(right) - 1)
