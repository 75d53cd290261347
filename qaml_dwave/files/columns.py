"""One column of a table, and its cells as numbers, truth values or text."""

import contextlib
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.files.amounts import customary_mark, is_currency, split_amount
from qaml_dwave.files.cells import (
    SWITCH_WORDS,
    Number,
    are_bare,
    are_switches,
    is_missing,
    is_number,
    may_be_a_name,
    parse_number,
    proven_mark,
    unquote,
)
from qaml_dwave.files.dates import parse_date, parse_time
from qaml_dwave.files.notation import FEW_NUMBERS

_SPELLINGS_JUDGED = 50
_MOST_REMEMBERED = 2**14


@dataclass(frozen=True, eq=False)
class TableColumn:
    """One column's cells. Row ``r`` holds ``spellings[index[r]]``, so each is parsed once.

    `absent` marks the spellings that stand for a missing value, and `lines` gives each row's line
    in the file. `usual_mark` is the decimal mark to assume where the column does not prove one.
    """

    path: Path
    name: str
    spellings: Sequence[str]
    absent: NDArray[np.bool_]
    index: NDArray[np.int32]
    lines: NDArray[np.int32]
    usual_mark: str | None = "."
    delimiter: str = ","

    @property
    def missing(self) -> NDArray[np.bool_]:
        """Whether each row's cell is empty, or says ``NA``, ``?``, ``null`` or the like."""
        return self.absent[self.index]

    @cached_property
    def is_boolean(self) -> bool:
        """Whether every cell present is true/false, yes/no, y/n, t/f, on/off or 1/0."""
        return are_switches(compress(self.spellings, ~self.absent))

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the column is Boolean or mostly numbers; `numbers` names any stray text."""
        if self.is_boolean or self._floats is not None:
            return True
        numeric = np.array([is_number(text) for text in self._unitless])
        numbers, texts = numeric[self.index].sum(), (~numeric & ~self.absent)[self.index].sum()
        # A few numbers beside a common word, such as 2, 4 and "more", are categories.
        is_stray = texts <= max(1, numbers / 10) or numeric.sum() > FEW_NUMBERS
        return bool(numbers > texts and is_stray)

    @property
    def is_plain(self) -> bool:
        """Whether every cell present is a number as Python writes one."""
        return self._floats is not None

    @cached_property
    def unit(self) -> str:
        """The currency or ``%`` that every cell present has, which `parsed` leaves off."""
        amounts = map(split_amount, compress(self.spellings, ~self.absent))
        _, unit = next(amounts, None) or ("", "")
        is_kept = unit == "%" or is_currency(unit)
        return unit if is_kept and all(each and each[1] == unit for each in amounts) else ""

    def texts(self) -> NDArray[np.object_]:
        """Return each row's trimmed, unquoted text, or None where it is missing."""
        return self.spread(self.spellings)

    def numbers(self) -> NDArray[np.float64]:
        """Return each row's number (a truth value as 0 or 1), or NaN where it is missing."""
        if self._floats is not None:
            return self._floats[self.index]
        numbers = self.truths if self.is_boolean else self.parsed
        for spelling, number in enumerate(numbers):
            if number is None and not self.absent[spelling]:
                raise self.error(spelling, "is not a number. Correct it, or leave the cell empty.")
        return np.array(numbers, dtype=np.float64)[self.index]

    def values(self) -> NDArray[np.object_]:
        """Return each row's exact int or float, else its text, or None where it is missing."""
        pairs = zip(self.parsed, self.spellings, strict=True)
        return self.spread([text if number is None else number for number, text in pairs])

    @cached_property
    def parsed(self) -> list[Number | None]:
        """Each spelling's number, or None if it is not one."""
        if are_bare(self.spellings):
            with contextlib.suppress(ValueError):
                return list(map(int, self.spellings))
        return [parse_number(text, self.mark) for text in self._unitless]

    @property
    def truths(self) -> list[Number | None]:
        """Each spelling's truth value, or None if it is not one."""
        return [SWITCH_WORDS.get(text.lower()) for text in self.spellings]

    def spread(self, meanings: Sequence[Any]) -> NDArray[np.object_]:
        """Return each row's meaning, given each spelling's; None where it is missing."""
        known = np.array(meanings, dtype=object)
        known[self.absent] = None
        return known[self.index]

    def error(self, spelling: int, complaint: str) -> InputError:
        """Return an error that names the first line with this spelling, and the value."""
        line = self.lines[np.argmax(self.index == spelling)]
        text = self.spellings[spelling][:60]
        return InputError(f"{self.path}, line {line}, column {self.name!r}: {text!r} {complaint}")

    @cached_property
    def _unitless(self) -> Sequence[str]:
        if not self.unit:
            return self.spellings
        return [(split_amount(text) or (text,))[0] for text in self.spellings]

    @cached_property
    def _floats(self) -> NDArray[np.float64] | None:
        """Each spelling's number, if numpy can read them all, which is many times faster."""
        present = list(compress(self.spellings, ~self.absent))
        if not are_bare(present) or self.mark != ".":
            return None
        floats = np.full(len(self.spellings), np.nan)
        try:
            floats[~self.absent] = np.array(present, dtype=np.float64)
        except ValueError:
            return None
        return None if np.isinf(floats).any() else floats

    @cached_property
    def mark(self) -> str:
        """The decimal mark. It is an error if a number could be read with either."""
        if mark := proven_mark(self._unitless) or customary_mark(self.unit) or self.usual_mark:
            return mark
        for spelling, text in enumerate(self._unitless):
            # Semicolons are the habit of places where a point groups thousands.
            if ("," in text or (self.delimiter == ";" and "." in text)) and is_number(text):
                raise self.error(
                    spelling,
                    f"may mean {parse_number(text, '.')} or {parse_number(text, ',')}. Save the "
                    "file without thousands separators, or with another number of decimals.",
                )
        return "."


def are_boolean(columns: Iterable[TableColumn]) -> bool:
    """Return whether these columns, taken as one, hold only truth values."""
    return are_switches(text for each in columns for text in compress(each.spellings, ~each.absent))


class ColumnBuilder:
    """Collects a column's cells, a chunk at a time."""

    def __init__(self) -> None:
        self._cells: list[str] = []
        self._recent: defaultdict[str, int] = defaultdict(count().__next__)
        self._index = array("i")

    def extend(self, cells: Iterable[str]) -> None:
        self._index.fromlist(list(map(self._recent.__getitem__, cells)))
        # Measurements seldom repeat, and remembering them all would double their memory.
        if len(self._recent) > _MOST_REMEMBERED:
            self._cells += self._recent
            self._recent.clear()

    def finish(
        self, path: Path, name: str, lines: NDArray[np.int32], delimiter: str
    ) -> TableColumn:
        cells = [*self._cells, *self._recent]
        if are_bare(cells):
            spellings, absent = cells, [cell in ("", "-") for cell in cells]
        else:
            spellings, absent = list(map(unquote, cells)), list(map(is_missing, cells))
        index = np.frombuffer(self._index, dtype=np.int32)
        gone = np.array(absent, dtype=bool)
        names = [at for at in np.flatnonzero(gone) if may_be_a_name(cells[at])]
        if names and _are_words(list(islice(compress(spellings, ~gone), _SPELLINGS_JUDGED))):
            gone[names] = False
        return TableColumn(path, name, spellings, gone, index, lines, delimiter=delimiter)


def _are_words(texts: Sequence[str]) -> bool:
    """Return whether most of these are neither quantities nor truth values."""
    if {SWITCH_WORDS.get(text.lower()) for text in texts} == {0, 1}:
        return False
    quantities = sum(
        bool(split_amount(t) or parse_date(t) or parse_date(t, True) or parse_time(t))
        for t in texts
    )
    return 2 * quantities < len(texts)
