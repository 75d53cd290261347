"""What the classifier and the detector share: tables in, the sampler, and saved models."""

import contextlib
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted

from qaml_dwave.errors import InputError
from qaml_dwave.learning.tabular.frames import declared_categorical, split_columns
from qaml_dwave.learning.tabular.model.columns import (
    Cells,
    Column,
    Floats,
    Matrix,
    describe_column,
    encode_table,
)
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.learning.tabular.model.storage import TableModel, load_model, save_model
from qaml_dwave.learning.tabular.notices import column_notices, lost_categories, lost_units
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.samplers.options import OptionsChoice

if TYPE_CHECKING:
    from qaml_dwave.learning.tabular.fitting import Fitter
    from qaml_dwave.samplers.annealer import Annealer


class QBoostEstimator(BaseEstimator):  # type: ignore[misc]
    """A vote of rules over the columns of a table, as a scikit-learn estimator."""

    _kind: ClassVar[str]
    _scorecard: Scorecard

    @property
    def rules_(self) -> list[str]:
        """The members in words, such as ``+7 for setosa if width < 0.8 and length >= 4``."""
        return self._fitted().rules()

    @property
    def n_members_(self) -> int:
        """The number of members, over all classes."""
        return self._fitted().member_count

    @property
    def feature_importances_(self) -> Floats:
        """How far shuffling each column moves the training rows' probabilities, as shares of 1.

        For a detector, and a classifier of release 0.1, it is the share in the members' spread.
        """
        return self._over_columns().importances()

    def save(self, path: str | Path) -> None:
        """Write the fitted model as JSON, for `load` and for ``qaml-dwave predict``."""
        scorecard = self._over_columns()
        names = tuple(column.name for column in scorecard.columns)
        save_model(path, TableModel(scorecard, names, hasattr(self, "feature_names_in_")))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a model that `save` or ``qaml-dwave train`` wrote. Its parameters are defaults."""
        model = load_model(path)
        if model.kind != cls._kind or not isinstance(model.predictor, Scorecard):
            raise InputError(f"{path}: holds a {model.kind} model, and {cls.__name__} reads none.")
        estimator = cls()
        estimator._adopt(model.predictor)
        estimator.n_features_in_ = len(model.features)
        if model.named:
            estimator.feature_names_in_ = np.array(model.features, dtype=object)
        return estimator

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_scorecard")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags

    def _adopt(self, scorecard: Scorecard) -> None:
        self._scorecard = scorecard

    def _fitted(self) -> Scorecard:
        check_is_fitted(self)
        return self._scorecard

    def _over_columns(self) -> Scorecard:
        """Return the fitted model, whose rules must read the table's own columns."""
        return self._fitted()

    def _names(self) -> list[str]:
        unnamed = [f"x{position}" for position in range(self.n_features_in_)]
        return list(getattr(self, "feature_names_in_", unnamed))

    def _settings(self) -> FitSettings:
        """Check the parameters, and forget any earlier fit, so that a failed one leaves none."""
        self.__dict__.pop("_scorecard", None)
        return FitSettings(**{each.name: getattr(self, each.name) for each in fields(FitSettings)})

    def _describe(self, source: Any, table: list[Cells]) -> tuple[Column, ...]:
        names = self._names()
        declared = declared_categorical(source, names, self.categorical_features)
        columns = tuple(
            describe_column(name, cells, position in declared)
            for position, (name, cells) in enumerate(zip(names, table, strict=True))
        )
        self.notices_ = column_notices(columns, table)
        # A bare array of numbers is read as it stands, and its constant columns are no surprise.
        if hasattr(self, "feature_names_in_") or any(each.dtype.kind in "OU" for each in table):
            warn(self.notices_)
        return columns

    def _encode(self, source: Any) -> Matrix:
        scorecard, table = self._fitted(), split_columns(self, source, reset=False)
        matrix = encode_table(scorecard.columns, table)
        warn([*lost_categories(scorecard, table), *lost_units(scorecard.columns, table)])
        return matrix

    @contextlib.contextmanager
    def _fitter(self, settings: FitSettings) -> Iterator["Fitter"]:
        # Ocean is imported here, so that a loaded model predicts without it.
        from qaml_dwave.learning.tabular.fitting import Fitter, describe_usage

        with sampling(self.sampler, self.sampler_options, self.random_state) as (annealer, rng):
            yield Fitter(settings, annealer, rng)
        self.sampler_usage_ = describe_usage(annealer)


def scorecard_of(estimator: object) -> Scorecard:
    """Return a fitted estimator's rules over the columns that it is given."""
    if not isinstance(estimator, QBoostEstimator):
        raise InputError(
            f"A {type(estimator).__name__} has no testing Hamiltonian. Give a fitted "
            "QBoostClassifier or QBoostAnomalyDetector."
        )
    return estimator._over_columns()


@contextlib.contextmanager
def sampling(
    sampler: Any, options: OptionsChoice, random_state: Any
) -> Iterator[tuple["Annealer", np.random.Generator]]:
    """Open a sampler as scikit-learn's conventions describe it. Its notices become warnings."""
    from qaml_dwave.samplers.by_name import open_annealer

    sampler_seed, own_seed = check_random_state(random_state).randint(2**31 - 1, size=2).tolist()
    with contextlib.closing(open_annealer(sampler, sampler_seed, options)) as annealer:
        yield annealer, np.random.default_rng(own_seed)
    warn(annealer.usage.notices)


def warn(notices: Iterable[str]) -> None:
    for notice in notices:
        warnings.warn(notice, stacklevel=5)


def row_weights(sample_weight: Any, rows: int) -> Floats:
    """Return weights that count as repeats of their rows; those averaging below 1 are scaled up."""
    if sample_weight is None:
        return np.ones(rows)
    weights = check_array(sample_weight, ensure_2d=False, dtype=float, input_name="sample_weight")
    if weights.shape != (rows,):
        raise InputError(
            f"sample_weight has shape {weights.shape}. Give one for each of {rows} rows."
        )
    if (weights < 0).any() or not weights.any():
        raise InputError("Sample weights cannot be negative or all zero. Give some above zero.")
    return np.asarray(weights / min(weights[weights > 0].mean(), 1.0))


def counted_rows(table: list[Cells], weights: Floats) -> list[Cells]:
    """Return the table without its rows of weight 0."""
    return table if weights.all() else [cells[weights > 0] for cells in table]
