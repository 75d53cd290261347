"""QBoost as a scikit-learn anomaly detector."""

from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import OutlierMixin

from qaml_dwave.errors import InputError
from qaml_dwave.learning.tabular.estimator import QBoostEstimator, counted_rows, row_weights
from qaml_dwave.learning.tabular.frames import split_columns
from qaml_dwave.learning.tabular.model.columns import Floats, encode_table
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.learning.tabular.settings import (
    CONTAMINATION,
    DETECTOR_CONDITIONS,
    DETECTOR_MEMBERS,
    WEIGHT_BITS,
)


class QBoostAnomalyDetector(OutlierMixin, QBoostEstimator):  # type: ignore[misc]
    """A vote of rules that recognises normal rows, trained on those alone.

    Each member is a box around some normal rows, in a few columns. The annealer selects boxes whose
    vote ranks the rows, and corrupted copies of them, by their nearness to normal rows. As
    everywhere in scikit-learn, lower scores are more anomalous.

    Parameters
    ----------
    contamination : float, default=0.05
        At most this share of the training rows is called anomalous. Above 0, up to 0.5.
    max_members : int, default=200
        The most members.
    max_conditions : int, default=12
        The most columns in a box.
    max_rounds : int, default=None
        The most rounds, each one sampler call. None is ``5 * max_members / window``.
    weight_bits, window, categorical_features, sampler, sampler_options, random_state
        As for `QBoostClassifier`.

    Attributes
    ----------
    offset_ : float
        The score below which a row is anomalous.
    rules_, n_members_, feature_importances_, sampler_usage_, n_features_in_, feature_names_in_
        As for `QBoostClassifier`.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(200, 2))
    >>> QBoostAnomalyDetector(random_state=0).fit(X).predict([[0, 0], [0, 9]]).tolist()
    [1, -1]
    """

    _kind = "detector"

    def __init__(
        self,
        *,
        contamination: float = CONTAMINATION,
        max_members: int = DETECTOR_MEMBERS,
        max_conditions: int = DETECTOR_CONDITIONS,
        weight_bits: int = WEIGHT_BITS,
        max_rounds: int | None = None,
        window: int | None = None,
        categorical_features: Any = None,
        sampler: Any = "neal",
        sampler_options: Any = None,
        random_state: Any = None,
    ) -> None:
        self.contamination = contamination
        self.max_members = max_members
        self.max_conditions = max_conditions
        self.weight_bits = weight_bits
        self.max_rounds = max_rounds
        self.window = window
        self.categorical_features = categorical_features
        self.sampler = sampler
        self.sampler_options = sampler_options
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Fit on normal rows, of shape (n_samples, n_features). `y` is ignored."""
        settings, share = self._settings(), self.contamination
        if not (isinstance(share, Real) and 0 < share <= 0.5):
            raise InputError(f"contamination is {share!r}. Give a share above 0, up to 0.5.")
        table = split_columns(self, X, reset=True)
        weights = row_weights(sample_weight, len(table[0]))
        table = counted_rows(table, weights)
        columns = self._describe(X, table)
        matrix = encode_table(columns, table)
        with self._fitter(settings) as fitter:
            self._adopt(fitter.detector(columns, matrix, weights[weights > 0], share))
        return self

    def score_samples(self, X: Any) -> Floats:
        """Return the share of all members' points that each row earns, from 0 to 1."""
        return self._fitted().scores(self._encode(X))[:, 1]

    def decision_function(self, X: Any) -> Floats:
        """Return ``score_samples(X) - offset_``, which is negative for anomalies."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: Any) -> NDArray[np.int_]:
        """Return 1 for each normal row, and -1 for each anomaly."""
        return np.where(self.decision_function(X) < 0, -1, 1)

    def _adopt(self, scorecard: Scorecard) -> None:
        super()._adopt(scorecard)
        self.offset_ = scorecard.threshold
