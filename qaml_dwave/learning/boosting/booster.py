"""QBoost's training of a whole model: one vote for each class, on their joint loss."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np
from scipy.special import log_softmax

from qaml_dwave.learning.boosting.course import Course
from qaml_dwave.learning.boosting.workspace import Workspace
from qaml_dwave.learning.tabular.examples import Examples
from qaml_dwave.learning.tabular.model.columns import Column
from qaml_dwave.learning.tabular.model.scorecard import Ensemble
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.annealer import Annealer

_TEMPERINGS = np.geomspace(1, 0.1, 20)


class Booster:
    """Trains one ensemble for each class, or one for the second of two."""

    def __init__(
        self,
        columns: Sequence[Column],
        examples: Examples,
        settings: FitSettings,
        annealer: Annealer,
        rng: np.random.Generator,
    ) -> None:
        self._work = work = Workspace.of(columns, examples, settings, annealer, rng)
        classes = len(work.scores)
        self._courses = [Course(work, label) for label in range(classes == 2, classes)]
        self._rounds = settings.rounds if len(work.histograms) else 0

    def train(self, progress: Progress = silent) -> tuple[Ensemble, ...]:
        """Let the classes take turns, a round each, and return their ensembles."""
        turns = zip_longest(*(course.play() for course in self._courses if self._rounds))
        for number, _ in enumerate(turns, start=1):
            members = sum(len(course.committee.rules) for course in self._courses)
            progress(f"Round {number} of at most {self._rounds}: {members} members")
        return self._ensembles(annealed=True)

    def shrink(self) -> Iterator[tuple[Ensemble, ...]]:
        """After `train`, yield ever smaller models, down to one rule a vote, with no sampler."""
        while (most := max(len(course.committee.rules) for course in self._courses)) > 1:
            for course in self._courses:
                if len(course.committee.rules) == most:
                    course.shrink()
            yield self._ensembles(annealed=False)

    def _ensembles(self, annealed: bool) -> tuple[Ensemble, ...]:
        """Weigh the votes, and scale their log odds down as far as new rows will bear them out.

        A model that fits its rows exactly will still miss some new ones. So the scale is fitted
        as if one row, and another for every two rules, had a label drawn at random.
        """
        ensembles = [course.ensemble(annealed) for course in self._courses]
        examples, scores = self._work.examples, self._work.scores
        doubt = (1 + sum(len(each.members) for each in ensembles) / 2) / examples.weights.sum()
        targets = examples.labels == np.arange(len(scores))[:, None]
        targets = (targets + doubt) * examples.weights
        scale = max(_TEMPERINGS, key=lambda t: (targets * log_softmax(t * scores, axis=0)).sum())
        return tuple(
            replace(each, unit=float(scale * each.unit), intercept=float(scale * each.intercept))
            for each in ensembles
        )
