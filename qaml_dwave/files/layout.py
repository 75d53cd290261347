"""How a table is laid out, judged from its first lines: delimiter, title rows and header."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from qaml_dwave.files.cells import SWITCH_WORDS, is_missing, is_number, unquote
from qaml_dwave.files.names import fold

Row = Sequence[str]

# On a tie the earlier wins, since a comma may also be a decimal mark.
_DELIMITERS = "\t;|,"
_UNIT = re.compile(r"[(\[][^\d,'][^,]*[)\]]")
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)


def split_rows(lines: Iterable[str], delimiter: str) -> Any:
    """Return a `csv.reader`, whose type is not public."""
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """Return the delimiter of Excel's ``sep=`` line, and the text with that line emptied."""
    found = _DECLARED.match(text)
    if not found or found[1] == '"':
        return None, text
    return found[1], "\n" * found[0].count("\n") + text[found.end() :]


def guess_delimiter(lines: Sequence[str]) -> str:
    """Return the delimiter that cuts the most lines into the same number of cells."""

    def agreement(delimiter: str) -> float:
        try:
            widths = [len(row) for row in split_rows(lines, delimiter) if reach(row)]
        except csv.Error:
            return 0
        cut = Counter(width for width in widths if width > 1)
        if not cut or (widths[-1] == 1 and 2 * cut.total() <= len(widths)):
            return 0
        return max(cut.values()) / len(widths)

    best = max(_DELIMITERS, key=agreement)
    if agreement(best):
        return best
    return " " if agreement(" ") > 0.9 else ","


def reach(row: Row) -> int:
    """Return how many cells a row has, up to its last that is not empty."""
    return next((end for end in range(len(row), 0, -1) if row[end - 1].strip()), 0)


def named_header(rows: Sequence[Row], expected: Collection[str]) -> int | None:
    """Return the position of the first row that holds the most of the expected names."""
    wanted = {fold(name) for name in expected if not is_number(name)} - SWITCH_WORDS.keys()
    if not wanted:
        return None
    scores = [
        (len(wanted.intersection(fold(unquote(cell)) for cell in row)), reach(row))
        for row in rows[:30]
    ]
    best = max(scores)
    return scores.index(best) if 2 * best[0] > len(wanted) else None


def count_titles(rows: Sequence[Row]) -> int:
    """Return how many rows come before the table: comments, and rows too short to be part of it."""
    reaches = Counter(reach(row) for row in rows)
    usual = max(reaches, key=lambda width: (reaches[width], width))
    for position, row in enumerate(rows[:-1]):
        filled = sum(bool(cell.strip()) for cell in row)
        comment = row[0].startswith("#") and _is_wordy(rows[position + 1])
        if reach(row) >= usual and 2 * filled >= usual and not (comment and _is_prose(row[0])):
            return position
        if any(is_number(unquote(cell)) for cell in row[:1]) and len(row) >= usual > 1 < filled:
            return position
    return len(rows) - 1


def is_header(first: Row, body: Sequence[Row]) -> bool:
    """Return whether the first row names the columns, judged by how unlike the others it is."""
    if counts_up(first):
        return not all(
            any(row[at : at + 1] == [cell] for row in body) for at, cell in enumerate(first)
        )
    votes = list(_header_votes(first, body))
    if not votes:
        return not all(is_number(unquote(cell)) or is_missing(cell) for cell in first)
    return sum(votes) >= 0


def is_units(row: Row) -> bool:
    """Return whether a row holds nothing but units in brackets and empty cells."""
    return all(is_missing(cell) or _UNIT.fullmatch(cell.strip()) for cell in row)


def counts_up(row: Row) -> bool:
    """Return whether a row is 0, 1, 2... or 1, 2, 3..., as data frames name their columns."""
    cells = [cell.strip() for cell in row if cell.strip()]
    return len(cells) > 2 and any(
        cells == [str(start + step) for step in range(len(cells))] for start in (0, 1)
    )


def _header_votes(first: Row, body: Sequence[Row]) -> Iterator[float]:
    """Yield each column's evidence: positive for a header, negative for data."""
    for position, cell in enumerate(first):
        cells = [row[position] for row in body if position < len(row)]
        below = [unquote(each).lower() for each in cells if not is_missing(each)]
        top = unquote(cell).lower()
        if is_missing(cell) or not below:
            continue
        if is_number(top):
            # Circuits number their ports, so a number may head a column of bits.
            heads_bits = {*below} <= {"0", "1"} and top not in ("0", "1") and len(below) > 3
            yield (0.5 if heads_bits else -0.5) / len(first)
        elif top in below or (top in SWITCH_WORDS and _are_switch_words(below)):
            yield -1
        elif 2 * sum(map(is_number, below)) > len(below) or _are_switch_words(below):
            yield len(first)
        elif 5 * len(set(below)) <= len(below):
            yield 1


def _are_switch_words(texts: Sequence[str]) -> bool:
    return all(text in SWITCH_WORDS and not text.isdigit() for text in texts)


def _is_wordy(row: Row) -> bool:
    return not any(is_number(unquote(cell)) for cell in row)


def _is_prose(cell: str) -> bool:
    return len(cell.split()) > 1
