"""The inputs that some models can tell apart: a few cells for each column."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.ensemble import Term, cell_encoding
from qaml_dwave.learning.tabular.model.columns import Cells, Column, Floats, Indices, spelling
from qaml_dwave.learning.tabular.model.rules import cut_between
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.logic.conditions import Condition, Conjunction


class CellGrid:
    """The cells of each column, with one value for each that lies within what training saw."""

    def __init__(self, models: Sequence[Scorecard]) -> None:
        asked: list[list[tuple[Column, Condition]]] = [[] for _ in models[0].columns]
        for model in models:
            for member in (each for ensemble in model.ensembles for each in ensemble.members):
                for condition in member.rule.conditions:
                    asked[condition.column].append((model.columns[condition.column], condition))
        twins = zip(*(model.columns for model in models), strict=True)
        self._values = list(map(_cell_values, twins, asked))
        self.encoding = cell_encoding([len(values) for values in self._values])

    def terms(self, model: Scorecard, multiples: Floats) -> list[Term]:
        """Return the members of the model's ensembles, each ensemble taken so many times."""
        encoded = list(map(Column.encode, model.columns, self._values))
        terms: list[Term] = []
        for ensemble, times in zip(model.ensembles, multiples, strict=True):
            for member in ensemble.members:
                weight = float(times * ensemble.unit * member.points)
                cells = tuple(_on_cells(each, encoded[each.column]) for each in member.rule)
                if member.rule.exclusive:
                    terms += [(weight, Conjunction((each,))) for each in cells]
                    weight *= -2
                terms.append((weight, Conjunction(cells)))
        return terms

    def rows(self, cells: Indices) -> NDArray[np.object_]:
        """Return a table with one row for each row of `cells`."""
        return np.stack([values[cells[:, at]] for at, values in enumerate(self._values)], axis=1)


def _on_cells(condition: Condition, values: Floats) -> Condition:
    passing = np.flatnonzero(condition.admits(values))
    return Condition(condition.column, among=tuple(passing.tolist()))


def _cell_values(twins: Sequence[Column], asked: list[tuple[Column, Condition]]) -> Cells:
    if len({(column.categories is None, column.notation.kind) for column in twins}) > 1:
        raise InputError(
            f"Column {twins[0].name!r} holds another kind of value in each model. "
            "Fit both with the same categorical_features."
        )
    if twins[0].categories is None:
        numbers = _numbers(twins, [cut for _, each in asked for cut in each.cuts])
        notation = twins[0].notation
        values: list[object] = [
            *(numbers if notation.kind == "number" else map(notation.write, numbers))
        ]
    else:
        known = {spelling(each): each for column in twins for each in column.categories or ()}
        values = list(known.values())
    if not values or any(column.has_missing for column in twins):
        values.append(np.nan)
    cells = np.array(values, dtype=object)
    answers = [condition.admits(column.encode(cells)) for column, condition in asked]
    _, first = np.unique([np.ones(len(cells), dtype=bool), *answers], axis=1, return_index=True)
    return cells[np.sort(first)]


def _numbers(twins: Sequence[Column], cuts: list[float]) -> list[float]:
    """Return a number from each interval between the cuts."""
    low, high = min(column.low for column in twins), max(column.high for column in twins)
    starts = [low, *sorted({cut for cut in cuts if low < cut <= high})]
    if all(column.whole for column in twins):
        return [int((start + end - 1) // 2) for start, end in pairwise([*starts, high + 1])]
    middles = [cut_between(start, end, False) for start, end in pairwise([*starts, high])]
    # Between two neighbouring floats there is no middle.
    return [
        a if a < end else start
        for a, start, end in zip(middles, starts, [*starts[1:], np.inf], strict=True)
    ]
