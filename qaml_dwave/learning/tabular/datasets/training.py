"""Training on a file, with a score on rows that the model did not learn from."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.tables import Table
from qaml_dwave.learning.tabular.datasets.cells import read_rows
from qaml_dwave.learning.tabular.datasets.learners import FittedTable, learner_for
from qaml_dwave.learning.tabular.datasets.prediction import predict
from qaml_dwave.learning.tabular.datasets.roles import Request, assign_roles
from qaml_dwave.learning.tabular.datasets.scoring import Accuracy, Score, SizeScore
from qaml_dwave.learning.tabular.fitting import describe_usage
from qaml_dwave.learning.tabular.model.columns import Indices
from qaml_dwave.learning.tabular.model.scorecard import Scorecard, one_of_each_size
from qaml_dwave.learning.tabular.model.storage import TableModel
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.model import Model
from qaml_dwave.progress import Progress
from qaml_dwave.samplers.annealer import Annealer


@dataclass(frozen=True, eq=False)
class TrainedTable:
    """A model with what `train` says of it.

    `held_out` is the score on the `test` file, or of a trial model on a part of the rows. `path`
    has the same for that model's smaller forms, if they were asked for.
    """

    model: TableModel
    rows: int
    rules: list[str]
    held_out: Score | None
    test: Path | None
    sampler: dict[str, Any]
    notices: tuple[str, ...]
    path: list[SizeScore]

    @property
    def importances(self) -> dict[str, float]:
        """Each column's importance, the greatest first. A layered model has none."""
        if not isinstance(scorecard := self.model.predictor, Scorecard):
            return {}
        shares = zip(self.model.features, scorecard.importances().tolist(), strict=True)
        return dict(sorted(shares, key=lambda pair: -pair[1]))

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.model.kind,
            "rows": self.rows,
            "features": self.model.features,
            "targets": self.model.targets,
            "held_out": self.held_out and asdict(self.held_out),
            "rules": self.rules,
            **({"path": [asdict(each) for each in self.path]} if self.path else {}),
            "importances": self.importances,
            "sampler": self.sampler,
            "notices": self.notices,
        }


class TableTraining:
    """Reads and checks the files at once, so that no sampler's time is spent on a mistake."""

    def __init__(self, data: Path, request: Request, holdout: float, test: Path | None) -> None:
        self._table, outputs = read_rows(data, [request.target] if request.target else [])
        self._roles = assign_roles(self._table, outputs, request)
        self._learner = learner_for(self._table, self._roles, request)
        self._holdout = 0.0 if test else holdout
        if request.path and not (test or holdout):
            raise InputError("--path needs rows to score on. Give --test, or a --holdout above 0.")
        self._test = read_rows(test, self._table.names)[0] if test else None
        if self._test is not None:
            self._check_test(self._test)

    def run(
        self, annealer: Annealer, seed: int, progress: Progress, path: bool = False
    ) -> TrainedTable:
        """Train and score. With `path`, also score a classifier's smaller forms."""
        rng = np.random.default_rng(seed)
        usable, learned = np.flatnonzero(self._learner.strata >= 0), self._trial_rows(rng)
        unseen, trial = self._test, None
        if learned.sum() < len(usable):
            unseen = _only(self._table, np.flatnonzero(~learned))
            rows = np.flatnonzero(learned)
            trial = self._learner.fit(
                rows, annealer, rng, lambda line: progress(f"Trial model. {line}")
            )
        fitted = self._learner.fit(usable, annealer, rng, progress)
        notices = (*self._table.notices, *self._roles.notices, *self._learner.notices)
        notices += tuple(self._left_out(len(usable)))
        if self._holdout and unseen is None:
            notices += ("Nothing was scored: --holdout is too small a share to leave out a row.",)
        score, sizes = None, list[SizeScore]()
        if unseen is not None:
            scored = trial or fitted
            tested = predict(self._model(scored.predictor), unseen, rows_are_normal=bool(trial))
            score, notices = tested.score, notices + (() if trial else tested.notices)
            sizes = self._size_scores(scored, unseen, progress) if path else []
        test = None if self._test is None else self._test.path
        notices += tuple(annealer.usage.notices)
        model, usage = self._model(fitted.predictor), describe_usage(annealer)
        return TrainedTable(model, len(usable), fitted.rules, score, test, usage, notices, sizes)

    def _trial_rows(self, rng: np.random.Generator) -> BoolArray:
        """Return the rows of the trial model: all but a share of each label's."""
        strata = self._learner.strata
        learned = strata >= 0
        for stratum in np.unique(strata[learned]):
            rows = rng.permutation(np.flatnonzero(strata == stratum))
            learned[rows[: min(round(self._holdout * len(rows)), len(rows) - 1)]] = False
        return learned

    def _size_scores(
        self, fitted: FittedTable, unseen: Table, progress: Progress
    ) -> list[SizeScore]:
        if not isinstance(fitted.predictor, Scorecard):
            return []
        progress("Scoring smaller models")
        sizes = []
        for scorecard in one_of_each_size([fitted.predictor, *fitted.smaller]):
            score = predict(self._model(scorecard), unseen).score
            if isinstance(score, Accuracy):
                sizes.append(
                    SizeScore(scorecard.largest_vote, score.accuracy, score.balanced_accuracy)
                )
        return sizes

    def _model(self, predictor: Scorecard | Model) -> TableModel:
        table, targets = self._table, tuple(column.name for column in self._roles.targets)
        return TableModel(predictor, table.names, table.has_header, targets, self._learner.normal)

    def _check_test(self, test: Table) -> None:
        if test.has_header and self._table.has_header:
            for column in (*self._roles.features, *self._roles.targets):
                test.column(column.name)
        elif len(test.columns) != len(self._table.columns):
            raise InputError(
                f"{test.path}: has {len(test.columns)} columns, and {self._table.path} has "
                f"{len(self._table.columns)}. Give both the same."
            )

    def _left_out(self, learned: int) -> list[str]:
        if not (count := len(self._table) - learned):
            return []
        normal = self._learner.normal
        why = "that have no label" if normal is None else f"whose label is not {normal!r}"
        return [f"Rows {why} were not learned from: {count:,} of {len(self._table):,}."]


def _only(table: Table, rows: Indices) -> Table:
    columns = (
        replace(each, index=each.index[rows], lines=each.lines[rows]) for each in table.columns
    )
    return replace(table, columns=tuple(columns))
