"""Spreadsheets and Parquet files as rows of text, through the extra `tables`."""

import importlib
import io
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.names import listed
from qaml_dwave.files.text import too_large

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"

NumberedRow = tuple[int, list[str]]


class Sheet(NamedTuple):
    """Rows with their numbers. With `named`, the first is known to be the header."""

    rows: Iterator[NumberedRow]
    named: bool
    notices: tuple[str, ...] = ()
    is_text: bool = False


def read_sheet(path: Path, data: bytes) -> Sheet | None:
    """Return the rows of a workbook or a Parquet file, or None if `data` is neither."""
    is_parquet = data.startswith(_PARQUET) and data.endswith(_PARQUET)
    if not (is_parquet or data.startswith((_ZIP, _OLD_EXCEL))):
        return None
    kind = "a Parquet file" if is_parquet else "a spreadsheet"
    try:
        library = importlib.import_module("pyarrow.parquet" if is_parquet else "python_calamine")
    except ImportError as error:
        raise InputError(
            f"{path}: reading {kind} needs an extra. Install it with "
            "`pip install 'qaml-dwave[tables]'`, or save the rows as CSV."
        ) from error
    try:
        return (_parquet if is_parquet else _workbook)(path, data, library)
    except InputError:
        raise
    # Each library has errors of its own for a damaged file.
    except Exception as error:
        raise InputError(
            f"{path}: cannot be read as {kind} ({error}). "
            "Save it as CSV, or unpack it if it is an archive."
        ) from error


def _parquet(path: Path, data: bytes, library: Any) -> Sheet:
    file = library.ParquetFile(io.BytesIO(data))
    limits.check_table(path, file.metadata.num_rows, file.metadata.num_columns)
    table = file.read(use_threads=False)
    kept = [
        at for at, name in enumerate(table.column_names) if not name.startswith("__index_level")
    ]
    columns = [[table.column_names[at], *map(_text, table.column(at).to_pylist())] for at in kept]
    return Sheet(enumerate(map(list, zip(*columns, strict=True))), named=True)


def _workbook(path: Path, data: bytes, library: Any) -> Sheet:
    if data.startswith(_ZIP):
        unpacked = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > limits.FILE_BYTES:
            raise too_large(path, limits.FILE_BYTES)
    book = library.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = map(book.get_sheet_by_name, book.sheet_names)
    if (sheet := next((each for each in sheets if each.height), None)) is None:
        return Sheet(iter(()), named=False)
    limits.check_table(path, sheet.height - 1, sheet.width)
    others = [repr(name) for name in book.sheet_names if name != sheet.name]
    notices = (f"{path}: the sheet {sheet.name!r} was read, and not {listed(others)}.",)
    rows = enumerate(([*map(_text, row)] for row in sheet.to_python()), sheet.start[0] + 1)
    return Sheet((each for each in rows if "".join(each[1]).strip()), False, notices * bool(others))


def _text(cell: object) -> str:
    if isinstance(cell, timedelta):
        cell = cell.total_seconds()
    # A spreadsheet keeps every number as a float.
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return str(int(cell))
    return "" if cell is None else str(cell)
