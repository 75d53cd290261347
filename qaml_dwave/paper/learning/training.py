"""Training one strong classifier: the error cut, the windows, and the choice among groups."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import dimod
import numpy as np
from numpy.typing import ArrayLike

from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.training import TrainingQubo, variables_per_weight
from qaml_dwave.paper.hamiltonians.pairs import Pairs, pair_window
from qaml_dwave.paper.hamiltonians.votes import Floats, correctness, labelled_votes
from qaml_dwave.paper.hamiltonians.weights import check_weight_terms, classifier_names, weight_qubo
from qaml_dwave.paper.learning.scores import Score, error_fractions
from qaml_dwave.paper.learning.windows import Group, Indices, find_groups
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.by_name import SamplerChoice, open_annealer

# Only this many of the most accurate weak classifiers are paired. The triplex problem has 303.
MOST_PAIRED = 320


@dataclass(frozen=True, kw_only=True)
class Training:
    """The settings of the paper's algorithm.

    Attributes:
        qubits: Q, the size of a window. A sampler with a smaller window lowers it.
        sparsity: lambda, the cost of using a weak classifier, or a pair.
        error_cut: Only weak classifiers with an error fraction below this take part. The default
            is Condition 1; the paper's 0.4 can leave none.
        bits: Qubits in each weight.
        groups: How many of the best groups are joined.
        pairs: Use the pair QUBO, in which a qubit selects two weak classifiers.

    >>> Training(qubits=8).sparsity
    0.0
    """

    qubits: int = 16
    sparsity: float = 0.0
    error_cut: float = 0.5
    bits: int = 1
    groups: int = 1
    pairs: bool = False

    def __post_init__(self) -> None:
        check_weight_terms(self.sparsity, self.bits)
        if self.qubits < 1 or self.groups < 1:
            raise InputError("qubits and groups must each be at least 1.")
        if not 0 < self.error_cut <= 1:
            raise InputError(f"error_cut is {self.error_cut}. Give a fraction above 0, up to 1.")
        if self.pairs and self.bits > 1:
            raise InputError("The pair QUBO has one bit for each pair. Leave bits at 1.")


@dataclass(frozen=True, eq=False)
class StrongClassifier:
    """The classifier ``sign(votes @ weights)``, and its score on the vectors that trained it.

    `candidates` counts the weak classifiers that passed the error cut. `pairs` holds the pairs
    that the pair QUBO chose, if it was used.
    """

    weights: Floats
    score: Score
    candidates: int
    pairs: tuple[tuple[int, int], ...] = ()

    @property
    def members(self) -> Indices:
        return np.flatnonzero(self.weights)


def train_classifier(
    votes: ArrayLike,
    labels: ArrayLike,
    settings: Training | None = None,
    *,
    sampler: SamplerChoice = "neal",
    seed: int = 0,
) -> StrongClassifier:
    """Train by the paper's windowed algorithm.

    `votes` has shape (vectors, weak classifiers) and may hold any real numbers: each column is
    scaled into [-1, 1] for training, and the weights apply to the votes as given. Labels are +1 or
    -1. If no weak classifier passes the cut or is worth its cost, every weight is 0.

    Args:
        votes: Each weak classifier's vote on each vector, of shape (vectors, classifiers).
        labels: +1 or -1 for each vector.
        settings: The window, lambda and so on.
        sampler: A sampler's name, or any dimod sampler.
        seed: The same seed gives the same result.

    Returns:
        The strong classifier: its `weights`, `members` and `score`.

    >>> votes = [[0.9, 2], [0.4, -2], [-0.7, 2], [-0.8, -2]]
    >>> train_classifier(votes, [1, 1, -1, -1]).members.tolist()
    [0]
    """
    trainer = Trainer(votes, labels, settings or Training())
    annealer = open_annealer(sampler, seed)
    try:
        return trainer.train(annealer, np.random.default_rng(seed))
    finally:
        annealer.close()


class Trainer:
    """One training set, ready for any number of runs. A candidate is what one weight selects."""

    def __init__(
        self,
        votes: ArrayLike,
        labels: ArrayLike,
        settings: Training,
        names: Sequence[str] | None = None,
    ) -> None:
        matrix, self._labels = labelled_votes(votes, labels)
        self._settings = settings
        self._size = matrix.shape[1]
        errors = error_fractions(matrix, self._labels)
        self._accurate = np.flatnonzero(errors < settings.error_cut)
        self._errors = errors[self._accurate]
        everyone = classifier_names(names, self._size)
        self._names = [everyone[column] for column in self._accurate.tolist()]
        self._peaks = np.abs(matrix[:, self._accurate]).max(axis=0)
        self._votes = np.asfortranarray(matrix[:, self._accurate] / self._peaks)

    def train(self, annealer: Annealer, rng: np.random.Generator) -> StrongClassifier:
        slots = self._slots(annealer.window)
        groups = find_groups(
            self._queue(rng), slots, lambda window: self._qubo(window, slots), annealer
        )
        # Leftovers compete last: a small group makes few errors only because it mostly ties.
        groups.sort(key=lambda group: (len(group.members) < slots, *self._faults(group)))
        return self._join(groups[: self._settings.groups])

    def first_window(self, window: int, rng: np.random.Generator) -> dimod.BinaryQuadraticModel:
        """Return the first QUBO that `train` would sample."""
        slots = self._slots(window)
        return self._qubo(self._queue(rng)[:slots], slots).bqm

    def _slots(self, window: int) -> int:
        settings = self._settings
        qubits = min(settings.qubits, window)
        each = variables_per_weight(settings.bits, settings.sparsity)
        if each > qubits:
            raise InputError(
                f"One weight takes {each} qubits, and a window has {qubits}. Use fewer bits."
            )
        return qubits // each

    def _queue(self, rng: np.random.Generator) -> Indices:
        return rng.permutation(len(self._pairs if self._settings.pairs else self._accurate))

    @cached_property
    def _pairs(self) -> Pairs:
        best = np.sort(np.argsort(self._errors, kind="stable")[:MOST_PAIRED])
        return best[np.transpose(np.triu_indices(len(best), 1))]

    @cached_property
    def _right(self) -> Floats:
        return correctness(self._votes, self._labels)

    def _qubo(self, window: Indices, slots: int) -> TrainingQubo:
        settings = self._settings
        if settings.pairs:
            return pair_window(self._right, self._pairs[window], self._names, settings.sparsity)
        names = [self._names[candidate] for candidate in window]
        votes = self._votes[:, window]
        return weight_qubo(votes, self._labels, names, settings.sparsity, settings.bits, slots)

    def _weights(self, group: Group) -> Floats:
        """Return the weights of the accurate weak classifiers, on their scaled votes."""
        weights = np.zeros(len(self._accurate))
        if self._settings.pairs:
            np.add.at(weights, self._pairs[group.members].ravel(), 1)
        else:
            weights[group.members] = group.levels / (2**self._settings.bits - 1)
        return weights

    def _faults(self, group: Group) -> tuple[float, float]:
        score = Score.of(self._votes @ self._weights(group), self._labels)
        return score.errors, score.ties

    def _join(self, groups: Sequence[Group]) -> StrongClassifier:
        joined = sum(map(self._weights, groups), np.zeros(len(self._accurate)))
        weights = np.zeros(self._size)
        weights[self._accurate] = joined / self._peaks
        pairs = [
            (first, second)
            for group in (groups if self._settings.pairs else ())
            for first, second in self._accurate[self._pairs[group.members]].tolist()
        ]
        score = Score.of(self._votes @ joined, self._labels)
        return StrongClassifier(weights, score, len(self._accurate), tuple(pairs))
