"""A file's columns as the cells that a model takes."""

from collections.abc import Callable, Hashable, Sequence
from pathlib import Path

import numpy as np

from qaml_dwave.files.cells import SWITCH_WORDS
from qaml_dwave.files.columns import TableColumn
from qaml_dwave.files.tables import Table, read_table
from qaml_dwave.learning.tabular.model.columns import Category, Cells, Column, spelling
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.circuits.pla import read_pla_table


def is_pla(path: Path) -> bool:
    return path.suffix.lower() == ".pla"


def read_rows(path: Path, expected: Sequence[str] = ()) -> tuple[Table, tuple[str, ...]]:
    """Return a table, and the names of its outputs if it is a PLA."""
    if not is_pla(path):
        return read_table(path, expected), ()
    table, _, outputs = read_pla_table(path)
    return table, outputs


def categories_of(column: TableColumn) -> Cells:
    """Return numbers if every cell is one, else text. ``Yes`` and ``TRUE`` are one category."""
    present = [text for text, gone in zip(column.spellings, column.absent, strict=True) if not gone]
    if column.is_numeric and sum(each is not None for each in column.parsed) == len(present):
        return column.values()
    return matched(column, sorted(present)) if column.is_boolean else column.texts()


def matched(column: TableColumn, known: Sequence[Category]) -> Cells:
    """Return each cell as the `known` category that it spells, or else as its own text."""
    meaning: Callable[[Category], Hashable] = spelling
    if all(str(spelling(each)).lower() in SWITCH_WORDS for each in known) and column.is_boolean:
        meaning = _truth
    by_meaning = {meaning(each): each for each in known}
    numeric = not any(isinstance(each, str) for each in known)
    numbers = column.parsed if numeric else [None] * len(column.spellings)
    return column.spread(
        [
            by_meaning.get(meaning(text if number is None else number), text)
            for text, number in zip(column.spellings, numbers, strict=True)
        ]
    )


def cells_for(model_column: Column, column: TableColumn) -> Cells:
    known = model_column.categories
    return column.numbers() if known is None else matched(column, known)


def bits_of(column: TableColumn, may_be_missing: bool = False) -> Cells:
    """Return a column of a layered model as 0, 1 and None."""
    for index, (truth, gone) in enumerate(zip(column.truths, column.absent, strict=True)):
        if truth is None and not (gone and may_be_missing) and (column.index == index).any():
            raise column.error(
                index,
                "is neither 0 nor 1, as a layered model needs. Correct it, or train with "
                "--model classifier.",
            )
    return column.spread(column.truths)


def codes_of(columns: Sequence[TableColumn]) -> Codes:
    return np.stack([bits_of(column).astype(np.uint64) for column in columns], axis=1)


def _truth(category: Category) -> Hashable:
    return SWITCH_WORDS.get(str(spelling(category)).lower())
