"""Delimited text as numbered rows."""

import csv
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from qaml_dwave.errors import InputError
from qaml_dwave.files import layout, limits
from qaml_dwave.files.sheets import NumberedRow, Sheet
from qaml_dwave.files.text import decode, split_lines

SAMPLE_ROWS = 200


def read_delimited(path: Path, data: bytes) -> tuple[Sheet, str]:
    """Return the rows of a text file, and its delimiter."""
    text, guesses = decode(path, data)
    declared, text = layout.declared_delimiter(text)
    first_lines = list(islice(filter(str.strip, split_lines(text[: 2**20])), SAMPLE_ROWS))
    delimiter = declared or layout.guess_delimiter(first_lines)
    lines = text.count("\n")
    widths = sorted(line.count(delimiter) + 1 for line in first_lines) or [0]
    limits.check_table(path, lines - 1, widths[-1], lines * widths[len(widths) // 2])
    return Sheet(_numbered_rows(path, text, delimiter), False, guesses, is_text=True), delimiter


def _numbered_rows(path: Path, text: str, delimiter: str) -> Iterator[NumberedRow]:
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
