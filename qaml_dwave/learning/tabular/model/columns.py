"""What each column of a table holds, and its cells as one matrix of numbers."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from numbers import Number, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.files.cells import (
    SWITCH_WORDS,
    are_bare,
    are_switches,
    is_missing,
    is_number,
    may_be_a_name,
    parse_number,
    unquote,
)
from qaml_dwave.files.notation import Notation, infer_notation, is_blank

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

PLAIN = Notation()
_PANDAS_MISSING = ("NA", "None")


@dataclass(frozen=True)
class Column:
    """A column as training saw it.

    It has `categories`, and with `has_others` some that are not listed. Or else it holds
    quantities from `low` to `high`, which its text writes in some `notation`.
    A missing cell is read as the category at `missing_as`, if any: pandas turns ``NA`` into NaN.
    """

    name: str
    categories: tuple[Category, ...] | None = None
    low: float = 0.0
    high: float = 0.0
    whole: bool = False
    has_missing: bool = False
    has_others: bool = False
    notation: Notation = PLAIN
    missing_as: int | None = None

    def encode(self, cells: Cells) -> Floats:
        if self.categories is None:
            return _quantities(self.name, cells, self.notation)
        spellings = [spelling(cell) for cell in cells.tolist()]
        codes: dict[str | None, float] = {spelling(c): at for at, c in enumerate(self.categories)}
        if new := set(spellings) - codes.keys():
            codes |= self._other_spellings(new)
        return np.array([codes[each] for each in spellings], float)

    @property
    def read_as_nan(self) -> list[int]:
        """The positions of the categories that pandas by default reads as missing."""
        return [at for at, each in enumerate(self.categories or ()) if each in _PANDAS_MISSING]

    def _other_spellings(self, texts: set[str | None]) -> dict[str | None, float]:
        """Match cells that another reader has trimmed or parsed, or has left as they were."""
        listed = [str(spelling(each)) for each in self.categories or ()]
        words = [unquote(each) for each in listed]

        def meaning(text: str) -> object:
            text = unquote(text)
            if are_switches(chain([text], words)):
                return SWITCH_WORDS[text.lower()]
            return text if (number := parse_number(text)) is None else number

        known: dict[object, float] = {meaning(each): at for at, each in enumerate(listed)}
        missing = math.nan if self.missing_as is None else self.missing_as
        return {
            text: missing
            if text is None
            else known.get(meaning(text), missing if is_blank(text) else OTHER)
            for text in texts
        }


def describe_column(name: str, cells: Cells, categorical: bool) -> Column:
    """Describe training cells. They are categories if declared so, or if they are other text."""
    if categorical or (notation := _notation(cells)) is None:
        return _categorical(name, cells)
    values = _quantities(name, cells, notation)
    present = values[~np.isnan(values)]
    if not len(present):
        return Column(name, has_missing=True, notation=notation)
    whole = bool((present == np.round(present)).all())
    low, high = float(present.min()), float(present.max())
    return Column(name, None, low, high, whole, len(present) < len(values), notation=notation)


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


def _is_gap(cell: object) -> bool:
    """Return whether text marks a missing value even among words, as ``?`` does."""
    return isinstance(cell, str) and is_missing(cell) and not may_be_a_name(cell)


def _categorical(name: str, cells: Cells) -> Column:
    listed = cells.tolist()
    spellings = [None if _is_gap(cell) else spelling(cell) for cell in listed]
    originals = dict(zip(spellings, listed, strict=True))
    counts = Counter(each for each in spellings if each is not None)
    recurring = [each for each in counts if counts[each] > 1 or len(counts) <= _FEW_CATEGORIES]
    commonest = sorted(recurring, key=lambda each: (-counts[each], each))[:MOST_CATEGORIES]
    categories = sorted(
        (as_category(originals[each]) for each in commonest),
        key=lambda each: (not isinstance(each, Real), each),
    )
    has_others = len(categories) < len(counts)
    column = Column(name, tuple(categories), has_missing=None in originals, has_others=has_others)
    lost = [] if column.has_missing else column.read_as_nan
    return replace(
        column, missing_as=max(lost, key=lambda at: counts[str(categories[at])], default=None)
    )


def _has_text(cells: Cells) -> bool:
    return cells.dtype.kind in "MUS" or (cells.dtype == object and any(map(_is_text, cells)))


def _notation(cells: Cells) -> Notation | None:
    if not _has_text(cells):
        return PLAIN
    counts = Counter(_texts(cells))
    # Plain numbers that were left as text are codes.
    is_codes = are_bare(counts) and all(map(is_number, counts.keys() - {""}))
    return None if is_codes else infer_notation(counts)


def _texts(cells: Cells) -> list[str]:
    listed = cells.astype("datetime64[s]").tolist() if cells.dtype.kind == "M" else cells.tolist()
    return [unquote(spelling(cell) or "") for cell in listed]


def _quantities(name: str, cells: Cells, notation: Notation) -> Floats:
    if notation.kind == "number" and not _has_text(cells):
        return _finite(name, cells)
    texts = _texts(cells)
    distinct = list(dict.fromkeys(texts))
    values = dict(zip(distinct, notation.read(distinct), strict=True))
    if unread := [text for text, value in values.items() if value is None]:
        raise InputError(
            f"Column {name!r} has {unread[0][:60]!r}, which is not {notation.noun}. "
            "Correct it, or leave it missing."
        )
    return np.array([values[text] for text in texts], dtype=float)


def _finite(name: str, cells: Cells) -> Floats:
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
