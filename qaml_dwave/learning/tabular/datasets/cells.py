"""A file's columns as the cells that a model takes."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, compress
from pathlib import Path

import numpy as np

from qaml_dwave.files.cells import SWITCH_WORDS, are_switches
from qaml_dwave.files.columns import TableColumn
from qaml_dwave.files.notation import FEW_NUMBERS, Notation, infer_notation
from qaml_dwave.files.tables import Table, read_table
from qaml_dwave.files.text import plain_suffix
from qaml_dwave.learning.tabular.model.columns import (
    PLAIN,
    Category,
    Cells,
    Column,
    Matrix,
    encode_table,
    spelling,
)
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.circuits.pla import read_pla_table


def is_pla(path: Path) -> bool:
    return plain_suffix(path) == ".pla"


def read_rows(path: Path, expected: Sequence[str] = ()) -> tuple[Table, tuple[str, ...]]:
    """Return a table, and the names of its outputs if it is a PLA."""
    if not is_pla(path):
        return read_table(path, expected), ()
    table, _, outputs = read_pla_table(path)
    return table, outputs


def categories_of(column: TableColumn) -> Cells:
    """Return numbers if every cell is one, else text. ``Yes`` and ``TRUE`` are one category."""
    present = list(_present(column))
    if (
        column.is_numeric
        and not column.unit
        and sum(each is not None for each in column.parsed) == len(present)
    ):
        return column.values()
    if column.is_boolean:
        return matched(column, list({_truth(text): text for text in sorted(present)}.values()))
    return column.texts()


def matched(column: TableColumn, known: Sequence[Category]) -> Cells:
    """Return each cell as the `known` category that it spells, or else as its own text."""
    meaning: Callable[[Category], Hashable] = spelling
    if are_switches(chain((str(spelling(each)) for each in known), _present(column))):
        meaning = _truth
    by_meaning = {meaning(each): each for each in known}
    exact = {each for each in known if isinstance(each, str)}
    numbers = [None] * len(column.spellings) if exact else column.parsed
    meanings = [
        text
        if text in exact
        else by_meaning.get(meaning(text if number is None else number), None if gone else text)
        for text, number, gone in zip(column.spellings, numbers, column.absent, strict=True)
    ]
    # What looks missing in this file, such as a lone NA, may be a category of the model.
    return np.array(meanings, dtype=object)[column.index]


def read_feature(column: TableColumn, categorical: bool) -> tuple[Column, Cells]:
    """Return how a training column is to be read, and its cells as numbers or as categories."""
    is_worded = column.is_boolean and any(text.isalpha() for text in _present(column))
    if not categorical and not is_worded:
        # A lone word among many numbers is a slip, which `numbers` names.
        slips = int(len(column.spellings) > FEW_NUMBERS)
        if column.is_numeric and not column.unit and _stray_rows(column) <= slips:
            numbers = column.numbers()
            return Column(
                column.name, notation=Notation(mark="," if column.mark == "," else None)
            ), numbers
        counts = Counter[str]()
        for text, count in zip(
            column.spellings,
            np.bincount(column.index, minlength=len(column.spellings)),
            strict=True,
        ):
            counts[text] += int(count)
        if notation := infer_notation(counts, column.mark if column.unit else column.usual_mark):
            described = Column(column.name, notation=notation)
            return described, cells_for(described, column)
    return Column(column.name, categories=()), categories_of(column)


def cells_for(model_column: Column, column: TableColumn) -> Cells:
    """Return a file's column as the model's categories, or as quantities in the model's terms."""
    notation = model_column.notation
    if model_column.categories is not None:
        return matched(column, model_column.categories)
    is_plain = notation.kind == "number" and not (notation.words or column.unit)
    if is_plain and column.is_numeric and not _stray_rows(column):
        return column.numbers()
    values = notation.read(column.spellings)
    for index, value in enumerate(values):
        if value is None and (column.index == index).any():
            raise column.error(
                index, f"is not {notation.noun}. Correct it, or leave the cell empty."
            )
    return np.array(values, dtype=float)[column.index]


def encode_cells(columns: Sequence[Column], table: Sequence[Cells]) -> Matrix:
    """Encode what `cells_for` gave, in which quantities are numbers already."""
    return encode_table([replace(each, notation=PLAIN) for each in columns], table)


def _present(column: TableColumn) -> Iterator[str]:
    return compress(column.spellings, ~column.absent)


def _stray_rows(column: TableColumn) -> int:
    """Count the rows that hold text in a column of numbers. Python's None counts as several."""
    if column.is_boolean or column.is_plain:
        return 0
    strays = np.array([number is None for number in column.parsed]) & ~column.absent
    return int(strays[column.index].sum()) + ("None" in column.spellings)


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
