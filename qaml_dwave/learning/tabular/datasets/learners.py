"""For each kind of model, how it is learned from some of a table's rows."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.cells import is_missing
from qaml_dwave.files.names import listed
from qaml_dwave.files.tables import Table
from qaml_dwave.learning.layered import learn_model
from qaml_dwave.learning.tabular import settings
from qaml_dwave.learning.tabular.datasets.cells import (
    bits_of,
    categories_of,
    codes_of,
    encode_cells,
    matched,
    read_feature,
)
from qaml_dwave.learning.tabular.datasets.roles import Request, Roles
from qaml_dwave.learning.tabular.examples import balance
from qaml_dwave.learning.tabular.fitting import Fitter
from qaml_dwave.learning.tabular.model.columns import (
    Category,
    Column,
    Indices,
    Matrix,
    describe_column,
)
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.learning.tabular.notices import column_notices
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows
from qaml_dwave.progress import Progress
from qaml_dwave.samplers.annealer import Annealer

MOST_CLASSES = 100


class FittedTable(NamedTuple):
    """A model and its rules in words. A classifier's `smaller` forms are made on demand."""

    predictor: Scorecard | Model
    rules: list[str]
    smaller: Iterable[Scorecard] = ()


@dataclass(frozen=True, eq=False)
class Learner:
    """A way to `fit` a model to some of a table's rows.

    `strata` groups the rows that may be learned from, by label, and is -1 for the others.
    """

    strata: Indices
    fit: Callable[[Indices, Annealer, np.random.Generator, Progress], FittedTable]
    normal: Category | None = None
    notices: tuple[str, ...] = ()


def learner_for(table: Table, roles: Roles, request: Request) -> Learner:
    """Check the table, before any sampler is asked for anything."""
    if roles.targets and all(target.missing.all() for target in roles.targets):
        raise InputError(f"{table.path}: no row has a label. Fill in {roles.targets[0].name!r}.")
    if roles.kind == "layered":
        return _layered(roles)
    encode, notices = _encoder(table, roles, request)
    learner = (_classifier if roles.kind == "classifier" else _detector)(roles, request, encode)
    return replace(learner, notices=(*notices, *_label_notices(roles)))


_Encoder = Callable[[Indices], tuple[tuple[Column, ...], Matrix]]


def _encoder(table: Table, roles: Roles, request: Request) -> tuple[_Encoder, list[str]]:
    declared = [table.column(name) for name in request.categorical]
    features = [read_feature(column, column in declared) for column in roles.features]

    def describe(rows: Indices | slice) -> tuple[Column, ...]:
        return tuple(
            replace(describe_column(c.name, cells[rows], c.categories == ()), notation=c.notation)
            for c, cells in features
        )

    def encode(rows: Indices) -> tuple[tuple[Column, ...], Matrix]:
        columns = describe(rows)
        return columns, encode_cells(columns, [cells[rows] for _, cells in features])

    written = [
        cells if column.notation.kind == "number" else source.texts()
        for (column, cells), source in zip(features, roles.features, strict=True)
    ]
    return encode, column_notices(describe(slice(None)), written)


def _label_notices(roles: Roles) -> list[str]:
    return [
        f"{text!r} was read as a label of {target.name!r}. Empty the cell where a row has none."
        for target in roles.targets
        for text, gone in zip(target.spellings, target.absent, strict=True)
        if is_missing(text) and not gone and (~target.absent).sum() > 2
    ]


def _settings(request: Request, members: int, conditions: int) -> settings.FitSettings:
    bits = request.weight_bits or settings.WEIGHT_BITS
    return settings.FitSettings(
        request.max_members or members, request.max_conditions or conditions, bits
    )


def _classifier(roles: Roles, request: Request, encode: _Encoder) -> Learner:
    [target] = roles.targets
    cells = categories_of(target)
    classes = tuple(sorted(set(cells) - {None}))
    if not 2 <= len(classes) <= MOST_CLASSES:
        raise InputError(
            f"{target.path}: the target {target.name!r} must have from 2 to {MOST_CLASSES} labels, "
            f"and has {len(classes):,} ({listed(classes, 3)}). Choose a column of classes with "
            "--target, or learn normal rows with --model detector."
        )
    positions = {label: position for position, label in enumerate(classes)}
    labels = np.array([positions.get(cell, -1) for cell in cells])
    chosen = _settings(request, settings.CLASSIFIER_MEMBERS, settings.CLASSIFIER_CONDITIONS)
    settings.check_count("--max-conditions", chosen.max_conditions, settings.CLASSIFIER_CONDITIONS)

    def fit(
        rows: Indices, annealer: Annealer, rng: np.random.Generator, progress: Progress
    ) -> FittedTable:
        weights = np.ones(len(rows))
        weights = balance(weights, labels[rows]) if request.balanced else weights
        fitter = Fitter(chosen, annealer, rng, progress)
        models = fitter.classifier(*encode(rows), weights, labels[rows], classes)
        scorecard = next(models)
        return FittedTable(scorecard, scorecard.rules(), models)

    return Learner(labels, fit)


def _detector(roles: Roles, request: Request, encode: _Encoder) -> Learner:
    normal, is_normal = None, np.ones(len(roles.features[0].index), dtype=bool)
    for target in roles.targets:
        cells = categories_of(target)
        counts = Counter(cell for cell in cells if cell is not None)
        normal = counts.most_common(1)[0][0]
        if request.normal is not None:
            named = cells[matched(target, [request.normal]) == request.normal]
            if not len(named):
                raise InputError(
                    f"{target.path}: no row has {request.normal!r} in {target.name!r}. "
                    f"Give --normal one of {listed(counts)}."
                )
            normal = named[0]
        is_normal = cells == normal
    chosen = _settings(request, settings.DETECTOR_MEMBERS, settings.DETECTOR_CONDITIONS)

    def fit(
        rows: Indices, annealer: Annealer, rng: np.random.Generator, progress: Progress
    ) -> FittedTable:
        share = request.contamination or settings.CONTAMINATION
        fitter = Fitter(chosen, annealer, rng, progress)
        scorecard = fitter.detector(*encode(rows), np.ones(len(rows)), share)
        return FittedTable(scorecard, scorecard.rules())

    return Learner(np.where(is_normal, 0, -1), fit, normal)


def _layered(roles: Roles) -> Learner:
    fields = [Field.boolean(column.name) for column in roles.features]
    outputs = {column.name: bits_of(column, may_be_missing=True) for column in roles.targets}
    every_row, names = Rows(codes_of(roles.features), outputs), list(outputs)

    def fit(
        rows: Indices, annealer: Annealer, rng: np.random.Generator, progress: Progress
    ) -> FittedTable:
        coding, some = OutputCoding.boolean(names), every_row.take(rows)
        learned = learn_model(fields, some, coding, annealer, rng, outputs=names, progress=progress)
        return FittedTable(
            learned.model, [f"{name} = {words}" for name, words in learned.rules.items()]
        )

    unlabelled = np.all([column.missing for column in roles.targets], axis=0)
    return Learner(np.where(unlabelled, -1, 0), fit)
