"""The one reader and writer of logs and data files."""

import csv
import io
from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import layout, limits
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.files.cells import is_number, proven_mark, quote, unquote
from qaml_dwave.files.columns import ColumnBuilder, TableColumn
from qaml_dwave.files.names import fold, listed, match_names
from qaml_dwave.files.text import decode_file, split_lines

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 100_000
# Few enough that a chunk is freed before the garbage collector looks at it.
_CHUNK_ROWS = 128

_NumberedRow = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. Without a header they are named ``column_1``, ``column_2``...

    `notices` says what was assumed or left out in reading; show them to the user.
    """

    path: Path
    columns: tuple[TableColumn, ...]
    has_header: bool = True
    notices: tuple[str, ...] = ()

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
    """Read a delimited file of at least one row, however a spreadsheet or a script saved it.

    `expected` holds column names, if any are known; they settle which line is the header.
    """
    path = Path(path)
    text, guesses = decode_file(path)
    declared, text = layout.declared_delimiter(text)
    first_lines = list(islice(filter(str.strip, split_lines(text[: 2**20])), _SAMPLE_ROWS))
    delimiter = declared or layout.guess_delimiter(first_lines)
    _check_size(path, text, delimiter, first_lines)
    rows = _numbered_rows(path, text, delimiter)
    widest = max((line.count(delimiter) + 1 for line in first_lines), default=1)
    sample = list(islice(rows, min(_SAMPLE_ROWS, _SAMPLE_CELLS // widest + 5)))
    if not sample:
        raise InputError(f"{path}: the file is empty. Give it a header and at least one row.")
    header, start, notices = _find_header(path, sample, expected)
    if start == len(sample):
        raise InputError(f"{path}: has a header but no rows. Add at least one.")
    names = _names(path, header, sample[start][1])
    columns = _gather(path, names, chain(sample[start:], rows), delimiter)
    kept = _named_columns(columns, header is not None, notices)
    notices += filter(None, map(_near_twins, kept))
    mark = proven_mark(chain.from_iterable(column.spellings for column in kept))
    marked = tuple(replace(column, usual_mark=mark) for column in kept)
    return Table(path, marked, header is not None, (*guesses, *notices))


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


def _check_size(path: Path, text: str, delimiter: str, first_lines: Sequence[str]) -> None:
    lines = text.count("\n")
    widths = sorted(line.count(delimiter) + 1 for line in first_lines) or [0]
    for size, limit, what in (
        (lines - 1, limits.TABLE_ROWS, "rows"),
        (widths[-1], limits.TABLE_COLUMNS, "columns"),
        (lines * widths[len(widths) // 2], limits.TABLE_CELLS, "cells"),
    ):
        if size > limit:
            raise InputError(f"{path}: more than the limit of {limit:,} {what}. Use a part of it.")


def _numbered_rows(path: Path, text: str, delimiter: str) -> Iterator[_NumberedRow]:
    """Yield each row that is not empty, with the line that it starts on."""
    # A quote that is never closed swallows this last line too, which gives it away.
    reader = layout.split_rows(chain(split_lines(text), ["\n", "\0"]), delimiter)
    line = 1
    try:
        for row in reader:
            if row and "\0" in row[-1]:
                if row == ["\0"]:
                    return
                break
            if row and (row[0].strip() or "".join(row).strip()):
                yield line, row
            line = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(
        f"{path}, line {line}: a double quote is never closed, or a cell is longer than "
        f"{csv.field_size_limit():,} characters. Close the quote, or shorten the cell."
    )


def _find_header(
    path: Path, sample: Sequence[_NumberedRow], expected: Collection[str]
) -> tuple[list[str] | None, int, list[str]]:
    """Return the header, the position of the first row of data, and notices."""
    rows = [row for _, row in sample]
    named = layout.named_header(rows, expected)
    top = layout.count_titles(rows) if named is None else named
    line, first = sample[top]
    notices = []
    if top:
        notices.append(f"{path}: the table starts on line {line}; what is above was left out.")
    if named is not None or layout.is_header(first, rows[top + 1 :]):
        numbered = layout.counts_up(first[:-1]) and not is_number(first[-1])
        if any(map(is_number, first)) and not numbered:
            notices.append(f"{path}: line {line} holds numbers, but was taken as the header.")
        below = [layout.is_units(row) for row in rows[top + 1 : top + 3]]
        if below == [True, False]:
            notices.append(f"{path}: line {sample[top + 1][0]} was left out as a row of units.")
            return first, top + 2, notices
        return first, top + 1, notices
    above = rows[top - 1] if top else []
    if layout.reach(above) > 1 and not above[0].startswith("#"):
        raise _ragged(path, line, layout.reach(first), layout.reach(above))
    notices.append(f"{path} has no header: line {line} was read as data.")
    return None, top, notices


def _names(path: Path, header: Sequence[str] | None, first_row: Sequence[str]) -> list[str]:
    if header is None:
        return [""] * len(first_row)
    names = [unquote(cell) for cell in header]
    if not is_number(names[0].lstrip("# ")):
        # numpy.savetxt writes its header as a comment.
        names[0] = names[0].removeprefix("# ")
    for name, times in Counter(names).items():
        if name and times > 1:
            raise InputError(f"{path}: {times} columns are named {name!r}. Rename all but one.")
    return names


def _gather(
    path: Path, names: Sequence[str], rows: Iterator[_NumberedRow], delimiter: str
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
    path: Path, rows: Iterable[_NumberedRow], names: Sequence[str]
) -> Iterator[_NumberedRow]:
    """Yield rows as wide as the header. Only comments and empty trailing cells may differ."""
    width, needed = len(names), layout.reach(names) or len(names)
    for line, row in rows:
        if needed <= len(row) and layout.reach(row) <= width:
            yield line, (row + [""] * width)[:width]
        elif not row[0].startswith("# "):
            raise _ragged(path, line, len(row), needed)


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


def _ragged(path: Path, line: int, found: int, wanted: int) -> InputError:
    cure = "Quote any value that holds the delimiter" if found > wanted else "Complete or delete it"
    return InputError(
        f"{path}, line {line}: the table has {wanted} columns, but this row has {found}. {cure}."
    )
