"""What the votes of one model share while they are trained."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.boosting.histograms import Histograms
from qaml_dwave.learning.tabular.examples import Examples
from qaml_dwave.learning.tabular.model.columns import Column, Floats
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.samplers.annealer import Annealer


@dataclass(frozen=True, eq=False)
class Workspace:
    """What the votes of one model share. `scores` and `lenient` have an entry for each class."""

    columns: Sequence[Column]
    examples: Examples
    histograms: Histograms
    settings: FitSettings
    annealer: Annealer
    rng: np.random.Generator
    scores: Floats
    lenient: BoolArray

    @classmethod
    def of(
        cls,
        columns: Sequence[Column],
        examples: Examples,
        settings: FitSettings,
        annealer: Annealer,
        rng: np.random.Generator,
    ) -> "Workspace":
        totals = np.bincount(examples.labels, examples.weights)
        scores = np.repeat(np.log(totals / totals[0])[:, None], len(examples), axis=1)
        histograms, lenient = Histograms(columns, examples), np.zeros(len(totals), dtype=bool)
        return cls(columns, examples, histograms, settings, annealer, rng, scores, lenient)
