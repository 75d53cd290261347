"""Training on a file, with a score on rows that the model did not learn from."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.tables import Table
from qaml_dwave.learning.tabular.datasets.cells import read_rows
from qaml_dwave.learning.tabular.datasets.learners import learner_for
from qaml_dwave.learning.tabular.datasets.prediction import predict
from qaml_dwave.learning.tabular.datasets.roles import Request, assign_roles
from qaml_dwave.learning.tabular.datasets.scoring import Score
from qaml_dwave.learning.tabular.fitting import describe_usage
from qaml_dwave.learning.tabular.model.columns import Indices
from qaml_dwave.learning.tabular.model.storage import TableModel
from qaml_dwave.progress import Progress
from qaml_dwave.samplers.annealer import Annealer


@dataclass(frozen=True, eq=False)
class Trained:
    """`held_out` is the score on the `test` file, or of a trial model on a part of the rows."""

    model: TableModel
    rows: int
    rules: list[str]
    held_out: Score | None
    test: Path | None
    sampler: dict[str, Any]
    notices: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.model.kind,
            "rows": self.rows,
            "features": self.model.features,
            "targets": self.model.targets,
            "held_out": self.held_out and asdict(self.held_out),
            "rules": self.rules,
            "sampler": self.sampler,
            "notices": self.notices,
        }


class Training:
    """Reads and checks the files at once, so that no sampler's time is spent on a mistake."""

    def __init__(self, data: Path, request: Request, holdout: float, test: Path | None) -> None:
        self._table, outputs = read_rows(data, [request.target] if request.target else [])
        self._roles = assign_roles(self._table, outputs, request)
        self._learner = learner_for(self._table, self._roles, request)
        self._holdout = 0.0 if test else holdout
        self._test = read_rows(test, self._table.names)[0] if test else None
        if self._test is not None:
            self._check_test(self._test)

    def run(self, annealer: Annealer, seed: int, progress: Progress) -> Trained:
        rng = np.random.default_rng(seed)
        usable = np.flatnonzero(self._learner.strata >= 0)
        score = self._trial_score(usable, annealer, rng, progress)
        model, rules = self._fit(usable, annealer, rng, progress)
        notices = (*self._table.notices, *self._roles.notices, *self._left_out(len(usable)))
        if self._test is not None:
            tested = predict(model, self._test)
            score, notices = tested.score, notices + tested.notices
        test = None if self._test is None else self._test.path
        notices += tuple(annealer.usage.notices)
        return Trained(model, len(usable), rules, score, test, describe_usage(annealer), notices)

    def _trial_score(
        self, usable: Indices, annealer: Annealer, rng: np.random.Generator, progress: Progress
    ) -> Score | None:
        """Learn without a share of each label's rows, and score on all that were not learned."""
        strata = self._learner.strata
        learned = strata >= 0
        for stratum in np.unique(strata[usable]):
            rows = rng.permutation(np.flatnonzero(strata == stratum))
            learned[rows[: min(round(self._holdout * len(rows)), len(rows) - 1)]] = False
        if learned.sum() == len(usable):
            return None
        model, _ = self._fit(
            np.flatnonzero(learned), annealer, rng, lambda line: progress(f"Trial model. {line}")
        )
        return predict(
            model, _only(self._table, np.flatnonzero(~learned)), rows_are_normal=True
        ).score

    def _fit(
        self, rows: Indices, annealer: Annealer, rng: np.random.Generator, progress: Progress
    ) -> tuple[TableModel, list[str]]:
        predictor, rules = self._learner.fit(rows, annealer, rng, progress)
        table, targets = self._table, tuple(column.name for column in self._roles.targets)
        return TableModel(
            predictor, table.names, table.has_header, targets, self._learner.normal
        ), rules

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
