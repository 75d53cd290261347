"""One column of a table, and its cells as numbers, truth values or text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.files.cells import SWITCH_WORDS, Number, is_number, parse_number, proven_mark


@dataclass(frozen=True, eq=False)
class TableColumn:
    """Each spelling is kept, and parsed, once: row ``r`` holds ``spellings[index[r]]``.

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
        return all(
            gone or text.lower() in SWITCH_WORDS
            for text, gone in zip(self.spellings, self.absent, strict=True)
        )

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the column is Boolean or mostly numbers; `numbers` names any stray text."""
        if self.is_boolean:
            return True
        numeric = np.array([is_number(text) for text in self.spellings])
        return bool(numeric[self.index].sum() > 0.8 * (~self.missing).sum())

    def texts(self) -> NDArray[np.object_]:
        """Return each row's trimmed, unquoted text, or None where it is missing."""
        return self.spread(self.spellings)

    def numbers(self) -> NDArray[np.float64]:
        """Return each row's number (a truth value as 0 or 1), or NaN where it is missing."""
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
        mark = proven_mark(self.spellings) or self.usual_mark or self._unproven_mark()
        return [parse_number(text, mark) for text in self.spellings]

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

    def _unproven_mark(self) -> str:
        for spelling, text in enumerate(self.spellings):
            # Semicolons are the habit of places where a point groups thousands.
            if ("," in text or (self.delimiter == ";" and "." in text)) and is_number(text):
                raise self.error(
                    spelling,
                    f"may mean {parse_number(text, '.')} or {parse_number(text, ',')}. Save the "
                    "file without thousands separators, or with another number of decimals.",
                )
        return "."
