"""What each column of a table holds, and its cells as one matrix of numbers."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Number, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Cells = NDArray[Any]
"""One column as it was given: numbers, or objects of which None and NaN are missing."""

Matrix = NDArray[np.float64]
"""A table of shape (columns, rows): numbers, positions of categories, and NaN where missing."""

Category = bool | int | float | str

MOST_CATEGORIES = 1000
# Among more categories than this, one that occurs once is a name, and is not listed.
_FEW_CATEGORIES = 32
OTHER = -1
"""Stands for every category that a column does not list."""


@dataclass(frozen=True)
class Column:
    """A column as training saw it. It is numeric, from `low` to `high`, or has `categories`."""

    name: str
    categories: tuple[Category, ...] | None = None
    low: float = 0.0
    high: float = 0.0
    whole: bool = False
    has_missing: bool = False

    def encode(self, cells: Cells) -> Floats:
        if self.categories is None:
            return _numbers(self.name, cells)
        positions: dict[str | None, float] = {None: math.nan}
        positions.update((spelling(each), code) for code, each in enumerate(self.categories))
        return np.array([positions.get(spelling(cell), OTHER) for cell in cells.tolist()], float)


def describe_column(name: str, cells: Cells, categorical: bool) -> Column:
    """Describe training cells. They are categories if declared so, or if any is text."""
    if categorical or (cells.dtype.kind in "OUS" and any(map(_is_text, cells))):
        return _categorical(name, cells)
    values = _numbers(name, cells)
    present = values[~np.isnan(values)]
    if not len(present):
        return Column(name, has_missing=True)
    whole = bool((present == np.round(present)).all())
    low, high = float(present.min()), float(present.max())
    return Column(name, None, low, high, whole, len(present) < len(values))


def encode_table(columns: Sequence[Column], table: Sequence[Cells]) -> Matrix:
    matrix = np.empty((len(columns), len(table[0])))
    for row, column, cells in zip(matrix, columns, table, strict=True):
        row[:] = column.encode(cells)
    return matrix


def spelling(cell: object) -> str | None:
    """Return what identifies a category, or None if missing: 1, 1.0 and "1" are the same."""
    if isinstance(cell, str):
        return cell
    if cell is None or (isinstance(cell, float | np.floating) and math.isnan(cell)):
        return None
    if isinstance(cell, float | np.floating) and float(cell).is_integer():
        return str(int(cell))
    return str(cell)


def as_category(value: object) -> Category:
    """Return a label or a category as JSON can hold it."""
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return str(value)


def _is_text(cell: object) -> bool:
    return not (cell is None or isinstance(cell, Number | np.bool_))


def _categorical(name: str, cells: Cells) -> Column:
    listed = cells.tolist()
    spellings = [spelling(cell) for cell in listed]
    originals = dict(zip(spellings, listed, strict=True))
    counts = Counter(each for each in spellings if each is not None)
    recurring = [each for each in counts if counts[each] > 1 or len(counts) <= _FEW_CATEGORIES]
    commonest = sorted(recurring, key=lambda each: (-counts[each], each))[:MOST_CATEGORIES]
    categories = sorted(
        (as_category(originals[each]) for each in commonest),
        key=lambda each: (not isinstance(each, Real), each),
    )
    return Column(name, tuple(categories), has_missing=None in originals)


def _numbers(name: str, cells: Cells) -> Floats:
    try:
        values = np.ascontiguousarray(cells, dtype=float)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"Column {name!r} is numeric, but one cell is not ({error}). "
            "Correct it, or leave it missing."
        ) from error
    if np.isinf(values).any():
        raise InputError(f"Column {name!r} contains infinity. Give a number, or leave it missing.")
    return values
