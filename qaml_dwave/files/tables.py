"""The one reader and writer of logs and data files."""

import csv
import io
from array import array
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import layout, limits
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.files.cells import is_number, proven_mark, quote
from qaml_dwave.files.columns import ColumnBuilder, TableColumn
from qaml_dwave.files.delimited import SAMPLE_ROWS, read_delimited
from qaml_dwave.files.headers import column_names, find_header, ragged, told_apart, without_repeats
from qaml_dwave.files.names import fold, listed, match_names
from qaml_dwave.files.sheets import NumberedRow, read_sheet
from qaml_dwave.files.text import read_bytes

_SAMPLE_CELLS = 100_000
# Few enough that a chunk is freed before the garbage collector looks at it.
_CHUNK_ROWS = 128


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. Without a header they are named ``column_1``, ``column_2``...

    `notices` says what was assumed or left out in reading; show them to the user.
    `twins` maps each column that was renamed, such as ``x.1``, to the name that it repeats.
    """

    path: Path
    columns: tuple[TableColumn, ...]
    has_header: bool = True
    notices: tuple[str, ...] = ()
    twins: Mapping[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def lines(self) -> NDArray[np.int32]:
        """Each row's line in the file, for messages."""
        return self.columns[0].lines

    def find(self, name: str) -> TableColumn | None:
        """Return the column of this name, in any letter case, if there is one."""
        found = match_names([name], self.names)
        return self.columns[self.names.index(found[name])] if found else None

    def column(self, name: str) -> TableColumn:
        """Like `find`, but a missing column is an error with a suggestion."""
        if (found := self.find(name)) is None:
            hint = did_you_mean(name, self.names) or f" It has {listed(self.names)}."
            raise InputError(f"{self.path}: no column is named {name!r}.{hint}")
        return found


def read_table(path: str | Path, expected: Collection[str] = ()) -> Table:
    """Read delimited text, a workbook or Parquet, of at least one row, however it was saved.

    `expected` holds column names, if any are known; they settle which line is the header.
    """
    path = Path(path)
    data = read_bytes(path)
    sheet, delimiter = read_sheet(path, data), ","
    if sheet is None:
        sheet, delimiter = read_delimited(path, data)
    del data
    rows, mark = sheet.rows, None if sheet.is_text else "."
    sample = list(islice(rows, 1))
    widest = max((len(row) for _, row in sample), default=1)
    sample += islice(rows, min(SAMPLE_ROWS, _SAMPLE_CELLS // widest + 5) - 1)
    if not sample:
        raise InputError(f"{path}: the file is empty. Give it a header and at least one row.")
    header, start, notices = (
        (sample[0][1], 1, []) if sheet.named else find_header(path, sample, expected)
    )
    if start == len(sample):
        raise InputError(f"{path}: has a header but no rows. Add at least one.")
    names, twins = told_apart(column_names(header, sample[start][1]))
    notices += (
        f"{path}: another column named {old!r} was read as {new!r}." for new, old in twins.items()
    )
    body = without_repeats(path, chain(sample[start:], rows), header, notices)
    columns = _gather(path, names, body, delimiter)
    if not len(columns[0].index):
        raise InputError(f"{path}: has a header but no rows. Add at least one.")
    kept = _named_columns(columns, header is not None, notices)
    notices += filter(None, map(_near_twins, kept))
    mark = mark or proven_mark(chain.from_iterable(column.spellings for column in kept))
    marked = tuple(replace(column, usual_mark=mark) for column in kept)
    return Table(path, marked, header is not None, (*sheet.notices, *notices), twins)


def write_table(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a CSV file. None is an empty cell, and no text becomes a spreadsheet formula."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [quote(cell) if isinstance(cell, str) else cell for cell in row]
        for row in chain([header], rows)
    )
    text = stream.getvalue()
    # Excel takes a file without the mark for a legacy code page.
    write_atomically(path, text if text.isascii() else "\ufeff" + text)


def _gather(
    path: Path, names: Sequence[str], rows: Iterator[NumberedRow], delimiter: str
) -> list[TableColumn]:
    builders, lines = [ColumnBuilder() for _ in names], array("i")
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        if {len(row) for _, row in chunk} != {len(names)}:
            chunk = list(_squared(path, chunk, names))
        lines.fromlist([line for line, _ in chunk])
        columns = zip(*[row for _, row in chunk], strict=True)
        for builder, cells in zip(builders, columns, strict=False):
            builder.extend(cells)
    return [
        builder.finish(path, name, np.array(lines, dtype=np.int32, copy=False), delimiter)
        for name, builder in zip(names, builders, strict=True)
    ]


def _squared(
    path: Path, rows: Iterable[NumberedRow], names: Sequence[str]
) -> Iterator[NumberedRow]:
    """Yield rows as wide as the header. Only comments and empty trailing cells may differ."""
    width, needed = len(names), layout.reach(names) or len(names)
    for line, row in rows:
        if needed <= len(row) and layout.reach(row) <= width:
            yield line, (row + [""] * width)[:width]
        elif not row[0].startswith("# "):
            raise ragged(path, line, len(row), needed)


def _named_columns(
    columns: Sequence[TableColumn], has_header: bool, notices: list[str]
) -> list[TableColumn]:
    """Name the columns that have no name, but drop empty ones and a data frame's row labels."""
    kept = []
    for position, column in enumerate(columns, 1):
        labels_rows = position == 1 and len(column.spellings) == len(column.index)
        if column.name:
            kept.append(column)
        elif has_header and labels_rows and any(column.spellings) and len(columns) > 1:
            notices.append(f"{column.path}: the unnamed first column was left out as row labels.")
        elif any(column.spellings):
            kept.append(replace(column, name=f"column_{position}"))
    if not kept:
        raise InputError(f"{columns[0].path}: holds no values. Give it a header and rows.")
    return kept


def _near_twins(column: TableColumn) -> str | None:
    """Return a notice if two texts differ so little that one may be a slip."""
    if len(column.spellings) > limits.CHOICES or column.is_boolean:
        return None
    seen: dict[str, str] = {}
    for text in compress(column.spellings, ~column.absent):
        if seen.setdefault(fold(text).rstrip("."), text) != text and not is_number(text):
            twin = seen[fold(text).rstrip(".")]
            return f"{column.path}: column {column.name!r} holds both {twin!r} and {text!r}."
    return None
