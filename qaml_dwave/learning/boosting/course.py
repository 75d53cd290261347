"""One vote's training, from a constant to a committee.

It starts under strict prices, which only a real rule can pay. If what those rules leave
unexplained is more than noise, prices turn lenient and many weak rules join.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from qaml_dwave.learning.boosting.committee import Committee
from qaml_dwave.learning.boosting.loss import LogisticLoss
from qaml_dwave.learning.boosting.objective import Objective
from qaml_dwave.learning.boosting.penalties import RulePenalties
from qaml_dwave.learning.boosting.pruning import MOST_MENDED, Pruner, tidied
from qaml_dwave.learning.boosting.selection import select
from qaml_dwave.learning.boosting.structure import Residue, examine
from qaml_dwave.learning.boosting.weighing import weigh
from qaml_dwave.learning.boosting.window import fill_window
from qaml_dwave.learning.boosting.workspace import Workspace
from qaml_dwave.learning.tabular.model.scorecard import Ensemble

_PACE, _TRIAL_PACE = 0.25, 0.05
_STRICT_SHARE, _TRIAL_ROUNDS, _IDLE_ROUNDS = 0.3, 4, 2
# About 100 rows of two even classes. Less can show no noise, and must be taken at its word.
_AMPLE_EVIDENCE = 25.0

Rounds = Generator[None, None, int]
"""Pauses after each sampler call, and returns their number."""


class Course:
    """The vote for one class against the rest, while it is trained."""

    def __init__(self, work: Workspace, label: int) -> None:
        self._work, self._label, self._settings = work, label, work.settings
        self._window = work.settings.window_on(work.annealer.window)
        self.committee = Committee.constant(work.scores[label, 0], len(work.examples))

    def play(self) -> Iterator[None]:
        """Train, pausing after each round."""
        left, lenient = self._settings.rounds, self._work.lenient
        left -= yield from self._rounds(math.ceil(_STRICT_SHARE * left), patience=1)
        self._prune()
        is_small = len(self.committee.rules) <= MOST_MENDED
        if left > 2 * _TRIAL_ROUNDS and is_small and self._objective().errors(self.committee):
            left -= yield from self._trial()
        if not self._wants_more():
            left -= yield from self._rounds(math.ceil(left / 2), _IDLE_ROUNDS)
            self._prune()
            # Another class may have turned lenient meanwhile.
            if not (lenient.any() and self._wants_more()):
                return
        if left:
            strict, lenient[self._label] = self.committee, True
            yield from self._rounds(left, _IDLE_ROUNDS)
            self._reconsider(strict)

    def fill(self) -> Iterator[None]:
        """Train for accuracy alone, with rules nearly free, pausing after each round."""
        work = self._work
        work.lenient[self._label] = True
        cheap = RulePenalties.for_accuracy(work.histograms.column_lengths, len(work.examples))
        for _ in range(self._settings.rounds):
            # Exchanging the members of a full vote is slow, and gains nothing.
            if len(self.committee.rules) + self._window > self._settings.max_members:
                return
            self._seat(
                self._round(self._objective().under(cheap), self.committee, 0.0, diverse=True)
            )
            yield

    def shrink(self) -> None:
        """Do without the weakest member."""
        pruner = self._pruner(self._objective())
        self._seat(pruner.mend(pruner.without_weakest(self.committee)))

    def ensemble(self, annealed: bool) -> Ensemble:
        """Return the vote in whole points, which the sampler chooses if they are `annealed`."""
        objective, work = self._objective(), self._work
        committee = objective.refit(tidied(self.committee, objective.matrix, work.columns))
        annealer, bits = work.annealer if annealed else None, self._settings.weight_bits
        ensemble = weigh(committee, objective.loss, bits, self._window, annealer)
        work.scores[self._label] = ensemble.score(objective.matrix)
        return ensemble

    def _rounds(self, most: int, patience: int) -> Rounds:
        """Play until `patience` rounds in a row change nothing."""
        played = idle = 0
        while played < most and idle < patience:
            objective, before = self._objective(), self.committee
            after = self._round(objective, before, _PACE)
            if not self._work.lenient[self._label] and after.rules != before.rules:
                pruner = self._pruner(objective)
                after = pruner.mend(pruner.drop_idle(after))
            self._seat(after)
            played, idle = played + 1, idle + 1 if {*after.rules} == {*before.rules} else 0
            yield
        return played

    def _trial(self) -> Rounds:
        """Overfill the vote with cheap rules and prune it, and keep the result if it is better."""
        objective, committee = self._objective(), self.committee
        loose = objective.under(objective.penalties.loosened())
        for _ in range(_TRIAL_ROUNDS):
            committee = self._round(loose, committee, _TRIAL_PACE)
            yield
        objective = self._objective()
        pruned = self._pruner(objective).prune(committee)
        self._seat(min(self.committee, pruned, key=objective.value))
        return _TRIAL_ROUNDS

    def _round(
        self, objective: Objective, committee: Committee, pace: float, diverse: bool = False
    ) -> Committee:
        work, longest = self._work, self._settings.max_conditions
        committee = objective.refit(committee)
        window = fill_window(
            work.histograms, objective, committee, self._window, longest, work.rng, diverse
        )
        return select(objective, committee, window, self._settings.max_members, work.annealer, pace)

    def _wants_more(self) -> bool:
        """Whether a strict vote has room, and errors that are more than noise."""
        objective, committee = self._objective(), self.committee
        if len(committee.rules) >= self._settings.max_members or not objective.errors(committee):
            return False
        return bool(self._work.lenient.any()) or self._examine(objective, committee).structure

    def _reconsider(self, strict: Committee) -> None:
        """Go back to a strict vote if the lenient one holds one that leaves nothing to explain."""
        objective = self._objective(lenient=False)
        # Where other columns tell of the label too, a few rules fit as well only by luck.
        if self._examine(objective, strict).telling:
            return
        pruned = min(strict, self._pruner(objective).prune(self.committee), key=objective.value)
        errors = objective.errors(pruned)
        is_new = objective.value(pruned) < objective.value(strict) - 1
        if errors <= objective.errors(self.committee) or (
            is_new and len(self._work.lenient) == 2 and not any(self._examine(objective, pruned))
        ):
            self._work.lenient[self._label] = False
            self._seat(pruned)

    def _examine(self, objective: Objective, committee: Committee) -> Residue:
        return examine(self._work.histograms, objective, committee, self._work.rng)

    def _prune(self) -> None:
        self._seat(self._pruner(self._objective()).prune(self.committee))

    def _pruner(self, objective: Objective) -> Pruner:
        work, longest = self._work, self._settings.max_conditions
        return Pruner(objective, work.histograms, work.columns, longest, work.rng)

    def _seat(self, committee: Committee) -> None:
        self.committee = committee
        self._work.scores[self._label] = committee.scores()

    def _objective(self, lenient: bool | None = None) -> Objective:
        """Return this class's objective while the others stand still."""
        work, examples = self._work, self._work.examples
        others = np.delete(work.scores, self._label, axis=0)
        highest = others.max(axis=0)
        offset = -highest - np.log(np.exp(others - highest).sum(axis=0))
        loss = LogisticLoss(examples.labels == self._label, examples.weights, offset, ridge=0.0)
        residual, curvature = loss.slopes(self.committee.votes, self.committee.weights)
        dispersion = (residual**2 / examples.weights).sum() / curvature.sum()
        own = examples.weights @ loss.positive
        evidence = min(own * (1 - own / examples.weights.sum()) / _AMPLE_EVIDENCE, 1.0)
        noise, lengths = min(dispersion, evidence), work.histograms.column_lengths
        if work.lenient[self._label] if lenient is None else lenient:
            penalties = RulePenalties.lenient(lengths, noise)
        else:
            penalties = RulePenalties.strict(lengths, evidence)
        return Objective(examples.matrix, replace(loss, ridge=penalties.ridge), penalties)
