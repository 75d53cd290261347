"""QBoost's training: rounds of selection on a reweighted square loss, then the weighing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from qaml_dwave.learning.tabular.boosting.committee import Committee
from qaml_dwave.learning.tabular.boosting.dictionary import RuleSearch
from qaml_dwave.learning.tabular.boosting.loss import LogisticLoss
from qaml_dwave.learning.tabular.boosting.penalties import Penalties
from qaml_dwave.learning.tabular.boosting.selection import reopened_count, select
from qaml_dwave.learning.tabular.boosting.weighing import weigh
from qaml_dwave.learning.tabular.boosting.window import find_newcomers
from qaml_dwave.learning.tabular.examples import Examples
from qaml_dwave.learning.tabular.model.columns import Column, Floats
from qaml_dwave.learning.tabular.model.scorecard import Ensemble
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.progress import Progress
from qaml_dwave.samplers.annealer import Annealer

_IDLE_ROUNDS = 3
# About 100 rows of two even classes. Less can show no noise, and must be taken at its word.
_AMPLE_EVIDENCE = 25.0


@dataclass
class _Contest:
    """One class against the rest."""

    label: int
    committee: Committee
    idle_rounds: int = 0


class Booster:
    """Trains one ensemble for each class, or one for the second of two, on their joint loss."""

    def __init__(
        self,
        columns: Sequence[Column],
        examples: Examples,
        settings: FitSettings,
        annealer: Annealer,
        rng: np.random.Generator,
    ) -> None:
        self._examples, self._settings, self._annealer, self._rng = (
            examples,
            settings,
            annealer,
            rng,
        )
        self._window = settings.window_on(annealer.window)
        self._dictionary = RuleSearch(columns, examples, settings.max_conditions > 1)
        self._totals = np.bincount(examples.labels, examples.weights)
        priors = np.log(self._totals / self._totals[0])
        self._scores = np.repeat(priors[:, None], len(examples), axis=1)
        labels = range(len(priors)) if len(priors) > 2 else [1]
        self._contests = [
            _Contest(label, Committee.constant(priors[label], len(examples))) for label in labels
        ]

    def train(self, progress: Progress) -> tuple[Ensemble, ...]:
        # A round seats about five members, and the last few only exchange them.
        rounds = self._settings.max_rounds or 4 + -(-self._settings.max_members // 5)
        for number in range(rounds if len(self._dictionary) else 0):
            members = sum(len(contest.committee.rules) for contest in self._contests)
            progress(f"Round {number + 1} of at most {rounds}: {members} members")
            for contest in self._contests:
                if contest.idle_rounds < _IDLE_ROUNDS:
                    self._play_round(contest)
        return tuple(self._finish(contest) for contest in self._contests)

    def _play_round(self, contest: _Contest) -> None:
        before, matrix, window = contest.committee, self._examples.matrix, self._window
        loss, slopes, penalties = self._objective(contest)
        room = window - reopened_count(before, window)
        newcomers = find_newcomers(
            self._dictionary, before, matrix, slopes, penalties, room, self._rng
        )
        most, price = self._settings.max_members, penalties.price
        after = select(before, newcomers, matrix, loss, price, window, most, self._annealer)
        contest.idle_rounds = contest.idle_rounds + 1 if {*after.rules} == {*before.rules} else 0
        contest.committee = after
        self._scores[contest.label] = after.scores()

    def _finish(self, contest: _Contest) -> Ensemble:
        loss, _, _ = self._objective(contest)
        bits = self._settings.weight_bits
        ensemble = weigh(contest.committee, loss, bits, self._window, self._annealer)
        self._scores[contest.label] = ensemble.score(self._examples.matrix)
        return ensemble

    def _objective(self, contest: _Contest) -> tuple[LogisticLoss, Floats, Penalties]:
        """Return this class's loss while the others stand still, its slopes and its penalties."""
        weights, label, committee = self._examples.weights, contest.label, contest.committee
        others = np.delete(self._scores, label, axis=0)
        highest = others.max(axis=0)
        offset = -highest - np.log(np.exp(others - highest).sum(axis=0))
        loss = LogisticLoss(self._examples.labels == label, weights, offset, ridge=0.0)
        slopes = loss.slopes(committee.votes, committee.weights)
        dispersion = (slopes[0] ** 2 / weights).sum() / slopes[1].sum()
        evidence = self._totals[label] * (1 - self._totals[label] / self._totals.sum())
        noise = min(dispersion, evidence / _AMPLE_EVIDENCE)
        penalties = Penalties.for_noise(noise, slopes[1].sum(), len(self._dictionary))
        return replace(loss, ridge=penalties.ridge), slopes, penalties
