"""A saved model applied to a table. Nothing here needs Ocean or scikit-learn."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.columns import TableColumn
from qaml_dwave.files.tables import Table, write_table
from qaml_dwave.learning.tabular.datasets.cells import (
    bits_of,
    cells_for,
    codes_of,
    encode_cells,
    is_pla,
    matched,
    read_rows,
)
from qaml_dwave.learning.tabular.datasets.scoring import Score, measure_accuracy, measure_detection
from qaml_dwave.learning.tabular.model.columns import Cells, Floats, Matrix
from qaml_dwave.learning.tabular.model.scorecard import Scorecard, probabilities
from qaml_dwave.learning.tabular.model.storage import TableModel
from qaml_dwave.learning.tabular.notices import lost_units, unseen_labels
from qaml_dwave.logic.model import Model


@dataclass(frozen=True, eq=False)
class Predictions:
    """A model's answers: `labels` for each target, and probabilities or scores as `numbers`."""

    model: TableModel
    labels: Mapping[str, Cells]
    numbers: Mapping[str, Floats]
    score: Score | None
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(next(iter(self.labels.values())))

    @property
    def header(self) -> list[str]:
        return [*self.labels, *self.numbers]

    def rows(self, most: int | None = None) -> list[tuple[Any, ...]]:
        columns = (*self.labels.values(), *self.numbers.values())
        return list(zip(*(column[:most].tolist() for column in columns), strict=True))

    def to_json(self) -> dict[str, Any]:
        labels = np.stack(list(self.labels.values()), axis=1)
        content: dict[str, Any] = {
            "kind": self.model.kind,
            "rows": len(self),
            "targets": self.model.targets,
            **(asdict(self.score) if self.score else {}),
            "notices": self.notices,
            "predictions": (labels if labels.shape[1] > 1 else labels[:, 0]).tolist(),
        }
        if isinstance(predictor := self.model.predictor, Scorecard):
            numbers = np.stack(list(self.numbers.values()), axis=1)
            if predictor.classes:
                return content | {"classes": predictor.classes, "probabilities": numbers.tolist()}
            content["scores"] = numbers[:, 0].tolist()
        return content

    def write(self, path: Path) -> None:
        write_table(path, self.header, self.rows())


def read_for(model: TableModel, path: Path) -> Table:
    return read_rows(path, model.header if model.named else ())[0]


def predict(model: TableModel, table: Table, rows_are_normal: bool = False) -> Predictions:
    """Predict every row, and score the predictions if the table has the model's targets.

    A detector that has no target is scored only if told that all the `rows_are_normal`.
    """
    features, targets, notices = _align(model, table)
    if isinstance(model.predictor, Model):
        bits = model.predictor.predict(codes_of(features))
        labels = {name: bits[name].astype(int).astype(object) for name in model.targets}
        actual = [bits_of(column, may_be_missing=True) for column in targets]
        score = measure_accuracy(list(labels.values()), actual) if targets else None
        if len(labels) == 1:
            labels = {"prediction": labels[model.targets[0]]}
        return Predictions(model, labels, {}, score, notices)
    scorecard = model.predictor
    matrix = encode_cells(scorecard.columns, list(map(cells_for, scorecard.columns, features)))
    notices += _surprises(scorecard, matrix) + tuple(_assumptions(scorecard, features))
    scores = scorecard.scores(matrix)
    decided = np.array(scorecard.classes or (-1, 1), dtype=object)[scorecard.decide(scores)]
    if scorecard.classes:
        names = (f"probability of {label}" for label in scorecard.classes)
        numbers = dict(zip(names, probabilities(scores).T, strict=True))
        actual = [matched(column, scorecard.classes) for column in targets]
        score = measure_accuracy([decided], actual) if targets else None
        notices += tuple(unseen_labels(chain(*actual), scorecard.classes))
        return Predictions(model, {"prediction": decided}, numbers, score, notices)
    decisions, detection = scores[:, 1] - scores[:, 0], None
    if not model.targets and rows_are_normal:
        detection = measure_detection(decisions, np.ones(len(decisions), dtype=bool))
    elif targets and model.normal is not None:
        known = ~targets[0].missing
        is_normal = matched(targets[0], [model.normal]) == model.normal
        detection = measure_detection(decisions[known], is_normal[known])
    return Predictions(model, {"prediction": decided}, {"score": decisions}, detection, notices)


def _align(
    model: TableModel, table: Table
) -> tuple[list[TableColumn], list[TableColumn], tuple[str, ...]]:
    """Return the table's columns for the features, and for the targets if it has them all."""
    notices = table.notices
    found: dict[str, TableColumn | None]
    # A PLA need not name its ports, so its names bind only if they are the model's.
    names_bind = model.named and not is_pla(table.path)
    if table.has_header and (names_bind or all(map(table.find, model.features))):
        found = {name: table.column(name) for name in model.features}
        found |= {name: table.find(name) for name in model.targets}
    else:
        orders = (
            each for each in (model.header, model.features) if len(each) == len(table.columns)
        )
        if (order := next(orders, None)) is None:
            raise InputError(
                f"{table.path}: has {len(table.columns)} columns, and the model reads "
                f"{len(model.features)}. Without names on both sides they are matched by position: "
                "give the columns that the model was trained on, in the same order."
            )
        found = dict(zip(order, table.columns, strict=True))
        if model.named or table.has_header:
            notices += (f"{table.path}: columns were matched to the model's by position.",)
    features, targets = (
        [column for name in names if (column := found.get(name)) is not None]
        for names in (model.features, model.targets)
    )
    return features, targets if len(targets) == len(model.targets) else [], notices


def _surprises(scorecard: Scorecard, matrix: Matrix) -> tuple[str, ...]:
    """Say where the table holds what training never saw."""
    notices = []
    for column, values in zip(scorecard.columns, matrix, strict=True):
        unlisted = int((values < 0).sum()) if column.categories else 0
        missing = 0 if column.has_missing else int(np.isnan(values).sum())
        for count, what in ((unlisted, "a new or rare category"), (missing, "no value")):
            if count:
                notices.append(f"Column {column.name!r} has {what} in {count:,} of the rows.")
    return tuple(notices)


def _assumptions(scorecard: Scorecard, features: list[TableColumn]) -> Iterator[str]:
    yield from lost_units(scorecard.columns, (each.spellings for each in features))
    for known, column in zip(scorecard.columns, features, strict=True):
        if known.categories and known.missing_as is not None:
            category = known.categories[known.missing_as]
            if count := sum(cell is None for cell in matched(column, known.categories)):
                yield (
                    f"Column {known.name!r} has no value in {count:,} of the rows. They were read "
                    f"as {category!r}, since pandas cannot tell the two apart."
                )
