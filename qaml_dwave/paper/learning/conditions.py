"""The paper's conditions for a perfect majority vote, checked on any classifier."""

from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from qaml_dwave.errors import InputError
from qaml_dwave.paper.hamiltonians.pairs import as_pairs
from qaml_dwave.paper.hamiltonians.votes import Floats, correctness, labelled_votes, one_each
from qaml_dwave.paper.learning.scores import Score

# Matching takes cubic time.
MOST_MATCHED = 256


@dataclass(frozen=True)
class Conditions:
    """Which conditions a majority vote of `pairs`, and perhaps one `single` classifier, meets.

    Attributes:
        condition_1: Every member is right on more than half of the vectors.
        condition_2: The members of a pair are never both wrong.
        epsilons: Condition 2a: for each pair, the fraction on which both are wrong.
        condition_3: There is no single, and every vector has one or two pairs that are right twice.
        condition_3a: The same with a single, which counts like a pair where it is right.
        uncovered: The fraction of vectors that have no such pair or single.
        score: What the vote measures.
    """

    pairs: tuple[tuple[int, int], ...]
    single: int | None
    condition_1: bool
    condition_2: bool
    epsilons: tuple[float, ...]
    condition_3: bool
    condition_3a: bool
    uncovered: float
    score: Score

    @property
    def epsilon(self) -> float:
        return sum(self.epsilons)

    @property
    def theorem(self) -> int | None:
        """The paper's theorem that applies: 1 or 2 promise perfection, and 3 allows `epsilon`."""
        if not (self.condition_1 and (self.condition_3 or self.condition_3a)):
            return None
        if not self.condition_2:
            return 3
        return 1 if self.condition_3 else 2

    @property
    def bound(self) -> float:
        """The most that errors and ties can add up to. Where a theorem applies, it is `epsilon`."""
        return min(1.0, self.epsilon + self.uncovered)


def check_conditions(
    votes: ArrayLike, labels: ArrayLike, weights: ArrayLike | None = None
) -> Conditions:
    """Check a classifier whose members are not yet paired, by the pairing of least epsilon.

    Weights, 1 each by default, count how often each column votes. Only the sign of a vote counts.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        weights: One for each weak classifier.

    Returns:
        The `pairs`, whether each condition holds, and the `score` of the vote.

    >>> votes, labels = [[1, 1, -1], [1, -1, 1], [1, -1, -1]], [1, 1, -1]
    >>> conditions = check_conditions(votes, labels)
    >>> conditions.condition_1, conditions.condition_2
    (True, True)
    """
    matrix, answers = labelled_votes(votes, labels)
    count = matrix.shape[1]
    times = np.ones(count) if weights is None else one_each(weights, count)
    if (times < 0).any() or (times % 1).any() or times.sum() > MOST_MATCHED:
        raise InputError(
            "The conditions are about equal votes. Give weights that are whole numbers, none "
            f"negative and adding up to at most {MOST_MATCHED}."
        )
    members = np.repeat(np.arange(count), times.astype(int))
    pairs = _least_epsilon(1 - correctness(matrix[:, members], answers))
    unpaired = np.delete(members, [member for pair in pairs for member in pair])
    single = int(unpaired[0]) if len(unpaired) else None
    return check_pairs(matrix, answers, [members[list(pair)] for pair in pairs], single)


def check_pairs(
    votes: ArrayLike, labels: ArrayLike, pairs: ArrayLike, single: int | None = None
) -> Conditions:
    """Check the majority vote of these pairs of columns. Only the sign of a vote counts.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        pairs: Pairs of columns of `votes`.
        single: A column that votes without a partner.

    Returns:
        Whether each condition holds, the `epsilons`, and the `score` of the vote.

    >>> votes, labels = [[1, 1, -1], [1, -1, 1], [1, -1, -1]], [1, 1, -1]
    >>> check_pairs(votes, labels, [(0, 1)], single=2).epsilons
    (0.0,)
    """
    matrix, answers = labelled_votes(votes, labels)
    # A single classifier covers the same vectors as that classifier paired with itself.
    singles = as_pairs([] if single is None else [(single, single)], matrix.shape[1])
    chosen = as_pairs(pairs, matrix.shape[1])
    members = np.concatenate([chosen.ravel(), singles[:, 0]])
    right = correctness(matrix, answers) > 0
    both_wrong = (~right[:, chosen]).all(axis=2)
    covers = right[:, np.concatenate([chosen, singles])].all(axis=2).sum(axis=1)
    # The condition's sum, less its sum over unordered pairs of pairs, in whole vectors.
    covered = bool((covers - covers * (covers - 1) // 2).sum() == len(right))
    return Conditions(
        tuple((first, second) for first, second in chosen.tolist()),
        single,
        condition_1=bool((right[:, members].mean(axis=0) > 0.5).all()),
        condition_2=not both_wrong.any(),
        epsilons=tuple(both_wrong.mean(axis=0).tolist()),
        condition_3=covered and single is None,
        condition_3a=covered and single is not None,
        uncovered=float(np.mean(covers == 0)),
        score=Score.of(np.sign(matrix[:, members]).sum(axis=1), answers),
    )


def _least_epsilon(wrong: Floats) -> list[tuple[int, int]]:
    both_wrong = (wrong.T @ wrong).astype(int)
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (first, second, int(both_wrong[first, second]))
        for first, second in combinations(range(wrong.shape[1]), 2)
    )
    return sorted((min(pair), max(pair)) for pair in nx.min_weight_matching(graph))
