"""From an encoded table to a scorecard, for the estimators and the command alike."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import chain
from typing import Any

import numpy as np

from qaml_dwave.learning.boosting.booster import Booster
from qaml_dwave.learning.tabular.examples import fair_sample, merge_rows
from qaml_dwave.learning.tabular.model.columns import Category, Column, Floats, Indices, Matrix
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.learning.tabular.novelty.rounds import train_detector
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.annealer import Annealer

_ROWS_FOR_EFFECTS = 2000


@dataclass(frozen=True)
class Fitter:
    """Fits scorecards with one sampler.

    Each method reorders the `matrix` that it is given. Every weight must be above 0.
    """

    settings: FitSettings
    annealer: Annealer
    rng: np.random.Generator
    progress: Progress = silent

    def classifier(
        self,
        columns: tuple[Column, ...],
        matrix: Matrix,
        weights: Floats,
        labels: Indices,
        classes: tuple[Category, ...],
    ) -> Iterator[Scorecard]:
        """Yield the trained model and then, for as long as asked, ever smaller ones.

        `labels` are positions in `classes`, of which each must occur.
        """
        examples = merge_rows(matrix, labels, weights)
        booster = Booster(columns, examples, self.settings, self.annealer, self.rng)
        trained = booster.train(self.progress)
        sample = examples.matrix[:, fair_sample(examples.weights, _ROWS_FOR_EFFECTS, self.rng)]
        for ensembles in chain([trained], booster.shrink()):
            yield Scorecard(columns, ensembles, classes).with_effects(sample)

    def detector(
        self, columns: tuple[Column, ...], matrix: Matrix, weights: Floats, contamination: float
    ) -> Scorecard:
        """At most the share `contamination` of these rows falls below the threshold."""
        normal = merge_rows(matrix, np.ones(len(weights), dtype=np.intp), weights)
        vote = train_detector(
            columns, normal, self.settings, self.annealer, self.rng, self.progress
        )
        scores = vote.score(normal.matrix)
        order = np.argsort(scores)
        shares = np.cumsum(normal.weights[order]) / normal.weights.sum()
        first_kept = order[np.searchsorted(shares, contamination + 1e-12, side="right")]
        return Scorecard(columns, (vote,), threshold=float(scores[first_kept]))


def describe_usage(annealer: Annealer) -> dict[str, Any]:
    return {"name": annealer.name, "simulated": annealer.simulated, **asdict(annealer.usage)}
