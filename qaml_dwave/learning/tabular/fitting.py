"""From an encoded table to a scorecard, for the estimators and the command alike."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from qaml_dwave.learning.tabular.boosting.rounds import Booster
from qaml_dwave.learning.tabular.examples import merge_rows
from qaml_dwave.learning.tabular.model.columns import Category, Column, Floats, Indices, Matrix
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.learning.tabular.novelty.rounds import train_detector
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.annealer import Annealer


@dataclass(frozen=True)
class Fitter:
    """Each method reorders the `matrix` that it is given. Every weight must be above 0."""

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
    ) -> Scorecard:
        """`labels` are positions in `classes`, of which each must occur."""
        examples = merge_rows(matrix, labels, weights)
        booster = Booster(columns, examples, self.settings, self.annealer, self.rng)
        return Scorecard(columns, booster.train(self.progress), classes)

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
