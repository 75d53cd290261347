"""QBoost as a scikit-learn classifier."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin, clone
from sklearn.utils import check_consistent_length, column_or_1d, compute_sample_weight
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import assert_all_finite

from qaml_dwave.errors import InputError
from qaml_dwave.learning.tabular.estimator import QBoostEstimator, counted_rows, row_weights, warn
from qaml_dwave.learning.tabular.examples import balance, weigh_classes
from qaml_dwave.learning.tabular.frames import split_columns
from qaml_dwave.learning.tabular.model.columns import (
    Floats,
    Matrix,
    as_category,
    describe_column,
    encode_table,
)
from qaml_dwave.learning.tabular.model.scorecard import Scorecard, one_of_each_size, probabilities
from qaml_dwave.learning.tabular.notices import unseen_labels
from qaml_dwave.learning.tabular.own_members import OwnMembers, OwnMembersError
from qaml_dwave.learning.tabular.settings import (
    CLASSIFIER_CONDITIONS,
    CLASSIFIER_MEMBERS,
    WEIGHT_BITS,
    check_count,
)


class QBoostClassifier(ClassifierMixin, QBoostEstimator):  # type: ignore[misc]
    """A vote of a few short rules, selected and weighed by annealing QUBOs.

    This is the training step of Pudenz and Lidar, "Quantum adiabatic machine learning"
    (arXiv:1109.0325), repeated in rounds on a reweighted square loss. Columns may hold numbers,
    amounts, dates, categories and missing values.

    Parameters
    ----------
    max_members : int, default=60
        The most members for each class; two classes share one vote. It stops at what it needs.
    max_conditions : {1, 2, 3, 4}, default=4
        The most conditions in a rule. With 1, members are stumps.
    weight_bits : int, default=4
        A member has up to ``2**weight_bits - 1`` points. With 1, all weigh the same.
    max_rounds : int, default=None
        The most rounds, each one sampler call for each class. None is ``12 + max_members / 5``.
    window : int, default=None
        The most variables in a QUBO. None is as many as the sampler takes, up to 64.
    weak_classifiers : list, default=None
        Members to choose from instead of rules: classifiers, which are cloned and fitted, or
        functions from `X` to one vote for each row.
    categorical_features : list of str, int or bool, default=None
        Numeric columns to read as categories. Text and pandas categories always are.
    class_weight : dict or "balanced", default=None
        The weight of each label.
    sampler : str or dimod.Sampler, default="neal"
        A sampler or its name. Only a Leap sampler sends anything away.
    sampler_options : dict or SamplerOptions, default=None
        Its settings, such as ``{"reads": 100}``.
    random_state : int or RandomState, default=None
        The same seed gives the same model on a local sampler.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    rules_ : list of str
    n_members_ : int
    feature_importances_ : ndarray of shape (n_features,)
    notices_ : list of str
        Columns that were left out, look like identifiers, or were read by an assumption.
    sampler_usage_ : dict
        The sampler's name, whether it is simulated, its calls, reads and QPU time.
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if `X` had column names.

    Examples
    --------
    >>> X = [[speed, gear] for speed in range(100, 300, 10) for gear in ("up", "down")]
    >>> y = ["alert" if speed < 180 and gear == "up" else "quiet" for speed, gear in X]
    >>> QBoostClassifier(random_state=0).fit(X, y).predict([[150, "up"], [150, "down"]]).tolist()
    ['alert', 'quiet']
    """

    _kind = "classifier"
    _own_members: OwnMembers | None = None

    def __init__(
        self,
        *,
        max_members: int = CLASSIFIER_MEMBERS,
        max_conditions: int = CLASSIFIER_CONDITIONS,
        weight_bits: int = WEIGHT_BITS,
        max_rounds: int | None = None,
        window: int | None = None,
        weak_classifiers: Sequence[Any] | None = None,
        categorical_features: Any = None,
        class_weight: Any = None,
        sampler: Any = "neal",
        sampler_options: Any = None,
        random_state: Any = None,
    ) -> None:
        self.max_members = max_members
        self.max_conditions = max_conditions
        self.weight_bits = weight_bits
        self.max_rounds = max_rounds
        self.window = window
        self.weak_classifiers = weak_classifiers
        self.categorical_features = categorical_features
        self.class_weight = class_weight
        self.sampler = sampler
        self.sampler_options = sampler_options
        self.random_state = random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit on `X` of shape (n_samples, n_features). A row of weight 2 counts as two rows."""
        self._train(X, y, sample_weight)
        return self

    def size_path(self, X: Any, y: Any, X_test: Any, y_test: Any) -> "list[PathPoint]":
        """Fit a copy once, and score it at every size from 1 rule up to the size it reached.

        Smaller models come from removing the weakest rule and mending the others, which takes
        no sampler call.

        Parameters
        ----------
        X, y
            The rows to fit on, and their labels.
        X_test, y_test
            The held-out rows to score on.

        Returns
        -------
        list of PathPoint
            The smallest first, each with its scores and its fitted `model`.

        Examples
        --------
        >>> X = np.random.default_rng(0).integers(10, size=(600, 3))
        >>> y = (X[:, 0] > 6) & (X[:, 1] > 4) | (X[:, 2] == 0)
        >>> path = QBoostClassifier(random_state=0).size_path(X[:400], y[:400], X[400:], y[400:])
        >>> [(point.members, point.accuracy == 1) for point in path]
        [(1, False), (2, True)]
        """
        full = clone(self)
        smaller = full._train(X, y, None)
        points = []
        for scorecard in one_of_each_size(chain([full._fitted()], smaller)):
            model = copy.copy(full)
            model._scorecard = scorecard
            is_label = np.asarray(y_test).reshape(-1, 1) == model.classes_
            chances = (model.predict_proba(X_test) * is_label).sum(axis=1)
            loss = float(-np.log(np.maximum(chances, 1e-15)).mean())
            points.append(
                PathPoint(scorecard.largest_vote, model.score(X_test, y_test), loss, model)
            )
        return points

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return the accuracy on these rows. A label that training never saw gets a warning."""
        accuracy = float(super().score(X, y, sample_weight))
        warn(unseen_labels(np.ravel(y).tolist(), self.classes_.tolist()))
        return accuracy

    def _train(self, X: Any, y: Any, sample_weight: Any) -> Iterator[Scorecard]:
        """Fit, and return the smaller models, which are made only if they are asked for."""
        settings = self._settings()
        check_count("max_conditions", self.max_conditions, most=CLASSIFIER_CONDITIONS)
        table = split_columns(self, X, reset=True)
        y = column_or_1d(y, warn=True)
        assert_all_finite(y, input_name="y")
        if y.dtype == object and any(label is None for label in y):
            raise InputError("y contains None. Give every row a label, or leave the row out.")
        check_classification_targets(y)
        check_consistent_length(table[0], y)
        weights = self._weights(y, sample_weight)
        classes, labels = np.unique(y[weights > 0], return_inverse=True)
        if len(classes) < 2:
            raise InputError("y has only one class of any weight. Give rows of at least two.")
        if self.weak_classifiers is None:
            self._own_members, table = None, counted_rows(table, weights)
            columns = self._describe(X, table)
        else:
            self.notices_ = []
            self._own_members = own = OwnMembers(self.weak_classifiers, X, y, weights)
            settings, table = replace(settings, max_conditions=1), own.votes(X, len(y))
            table = counted_rows(table, weights)
            columns = tuple(map(describe_column, own.names, table, [True] * len(table)))
        matrix, plain = encode_table(columns, table), tuple(map(as_category, classes))
        with self._fitter(settings) as fitter:
            models = fitter.classifier(columns, matrix, weights[weights > 0], labels, plain)
            self._adopt(next(models))
        self.classes_ = classes
        return models

    def decision_function(self, X: Any) -> Floats:
        """Return shape (n_samples, n_classes), or with two classes the second one's log odds."""
        scores = self._fitted().scores(self._encode(X))
        return scores[:, 1] if len(self.classes_) == 2 else scores

    def predict_proba(self, X: Any) -> Floats:
        """Return the probability of each of `classes_`, in shape (n_samples, n_classes)."""
        return probabilities(self._fitted().scores(self._encode(X)))

    def predict(self, X: Any) -> NDArray[Any]:
        """Return each row's most probable label."""
        scorecard = self._fitted()
        return self.classes_[scorecard.decide(scorecard.scores(self._encode(X)))]

    def _weights(self, y: NDArray[Any], sample_weight: Any) -> Floats:
        weights = row_weights(sample_weight, len(y))
        if self.class_weight is None:
            return weights
        if self.class_weight == "balanced":
            return balance(weights, np.unique(y, return_inverse=True)[1])
        return weigh_classes(weights, compute_sample_weight(self.class_weight, y))

    def _adopt(self, scorecard: Scorecard) -> None:
        super()._adopt(scorecard)
        self.classes_ = np.array(scorecard.classes)

    def _encode(self, source: Any) -> Matrix:
        if self._own_members is None:
            return super()._encode(source)
        rows = len(split_columns(self, source, reset=False)[0])
        return encode_table(self._fitted().columns, self._own_members.votes(source, rows))

    def _over_columns(self) -> Scorecard:
        if self._own_members is not None:
            raise OwnMembersError
        return super()._over_columns()


@dataclass(frozen=True)
class PathPoint:
    """A fitted `model` with at most so many `members` in a vote, and its held-out scores."""

    members: int
    accuracy: float
    log_loss: float
    model: QBoostClassifier = field(repr=False)
