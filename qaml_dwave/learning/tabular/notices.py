"""What a user should know of how columns and labels were read."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from qaml_dwave.errors import did_you_mean
from qaml_dwave.files import dates
from qaml_dwave.files.amounts import CURRENCY_SIGNS, split_amount
from qaml_dwave.files.names import listed
from qaml_dwave.files.notation import FEW_NUMBERS, is_blank
from qaml_dwave.learning.tabular.model.columns import Cells, Column, spelling
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.phrasing import phrased

_ROWS_TO_JUDGE, _TEXTS_JUDGED = 20, 2000
_NEARLY_ALL = 0.9
_KEY_NAME = re.compile(
    r"(?i:(^|[\W_])(id|key|index|idx|no|nr|number|serial|unnamed: 0)$)|[a-z](Id|ID)$"
)
_LIKE_A_QUANTITY = re.compile(
    rf"\d[-/.:,]\d|(?:[{CURRENCY_SIGNS}]|Rs\.?) ?\d|"
    r"(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)[- ]+\d"
)


def column_notices(columns: Sequence[Column], table: Sequence[Cells]) -> list[str]:
    """Name the training columns that are of no use, or whose reading rests on an assumption."""
    notices = [each for pair in zip(columns, table, strict=True) for each in _notices(*pair)]
    if constant := [repr(column.name) for column in columns if _is_constant(column)]:
        notices.append(f"Columns that never vary were left out: {listed(constant)}.")
    return notices


def unseen_labels(labels: Iterable[object], known: Sequence[object]) -> list[str]:
    """Name the labels that a model cannot predict."""
    counts = Counter(label for label in labels if label is not None and label not in known)
    if not counts:
        return []
    hint = did_you_mean(str(next(iter(counts))), [str(each) for each in known])
    return [
        f"{counts.total():,} of the rows have a label that training never saw, and count as wrong: "
        f"{listed(map(repr, counts))}. The model knows {listed(map(repr, known))}.{hint}"
    ]


def lost_categories(scorecard: Scorecard, table: Sequence[Cells]) -> list[str]:
    """Name the columns whose missing cells may be categories that pandas took for missing."""
    notices = []
    for position, (column, cells) in enumerate(zip(scorecard.columns, table, strict=True)):
        lost = [repr((column.categories or ())[at]) for at in column.read_as_nan]
        meanings = np.array([*column.read_as_nan, *[np.nan] * (column.missing_as is None)])
        matters = lost and scorecard.tells_apart(position, meanings)
        if matters and None in map(spelling, cells.tolist()):
            notices.append(
                f"Column {column.name!r} has missing cells. If they were {' or '.join(lost)}, "
                "which the model tells apart, read the file with keep_default_na=False."
            )
    return notices


def lost_units(columns: Sequence[Column], table: Iterable[Iterable[object]]) -> list[str]:
    """Name the columns that had a unit in training, and have none in any cell of this table."""
    return [
        f"Column {column.name!r} has no unit here, and was taken to be in {unit}."
        for column, cells in zip(columns, table, strict=True)
        if (unit := column.notation.unit) and _are_unitless(cells, unit)
    ]


def _are_unitless(cells: Iterable[object], unit: str) -> bool:
    texts = (text for text in map(spelling, cells) if text and not is_blank(text))
    first = next(texts, unit)
    return unit not in first and not any(unit in text for text in texts)


def _is_constant(column: Column) -> bool:
    if column.categories is None:
        is_empty = column.low == 0 and not column.whole
        return column.low == column.high and (is_empty or not column.has_missing)
    return len(column.categories) + column.has_missing <= 1 and not column.has_others


def _notices(column: Column, cells: Cells) -> Iterator[str]:
    name, notation = f"Column {column.name!r}", column.notation
    drop = phrased("Drop it", f"Leave it out with --ignore {column.name!r}")
    if column.categories is not None:
        yield from _category_notices(column, cells)
        return
    if _is_key(column, cells):
        yield f"{name} looks like an identifier, which says nothing of new rows. {drop} if it is."
    if notation.words:
        yield f"{name} holds quantities; {listed(map(repr, notation.words))} counts as missing."
    if notation.day_first is not None and dates.year_may_come_first(set(map(str, cells))):
        yield (
            f"{name} has dates such as 24-01-31, which were read with the year last. "
            "If the year comes first, write them as 2024-01-31."
        )
    elif notation.day_first is not None and dates.day_comes_first(map(str, cells)) is None:
        yield (
            f"{name} has dates such as 01/02/2024, which were read with the month first. "
            "If the day comes first, write them as 2024-02-01."
        )
    is_guessed = notation.kind == "number" and notation.mark is None and cells.dtype.kind in "OU"
    if is_guessed and (unsure := next((str(cell) for cell in cells if "," in str(cell)), None)):
        yield f"{name} has {unsure!r}, whose comma was read as grouping thousands."


def _category_notices(column: Column, cells: Cells) -> Iterator[str]:
    counts = Counter(each for each in map(spelling, cells.tolist()) if each is not None)
    name, texts = f"Column {column.name!r}", list(counts)[:_TEXTS_JUDGED]
    amounts = [amount for text in texts if (amount := split_amount(text))]
    units = sorted({unit for _, unit in amounts})
    if len(amounts) == len(texts) and len(units) > 1:
        yield f"{name} mixes units ({listed(map(repr, units))}), and was read as categories."
    elif len(texts) / 4 <= len(amounts) < len(texts):
        yield f"{name} mixes numbers and words, and was read as categories."
    elif len(texts) > FEW_NUMBERS and not amounts and all(map(_LIKE_A_QUANTITY.search, texts)):
        yield (
            f"{name} has values such as {texts[0][:60]!r}, and was read as categories. If they are "
            "quantities, write them all as plain numbers, or as dates such as 2024-01-31."
        )
    singles = sum(count == 1 for count in counts.values())
    if column.has_others and not column.categories:
        yield f"{name} was left out: no value occurs twice, so it looks like an identifier."
    elif singles >= max(_ROWS_TO_JUDGE, _NEARLY_ALL * counts.total()):
        yield f"{name} looks like an identifier: few of its values occur twice."
    elif column.has_others and singles > counts.total() / 2:
        yield f"{name} has values that occur once in {singles:,} rows. Those were left out."


def _is_key(column: Column, cells: Cells) -> bool:
    """Whether whole numbers never repeat, and either count the rows or are named like a key."""
    is_plain = column.notation.kind == "number" and not column.notation.unit
    if not (column.whole and is_plain) or column.has_missing or len(cells) < _ROWS_TO_JUDGE:
        return False
    values = column.encode(cells)
    counts_rows = bool((np.diff(values) == 1).mean() >= _NEARLY_ALL)
    is_named = bool(_KEY_NAME.search(column.name))
    return (counts_rows or is_named) and len(np.unique(values)) >= _NEARLY_ALL * len(values)
