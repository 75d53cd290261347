"""How a column writes its quantities: plain, with a unit, or as dates or times."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from qaml_dwave.files import dates
from qaml_dwave.files.amounts import customary_mark, is_currency, split_amount
from qaml_dwave.files.cells import SWITCH_WORDS, is_missing, parse_number, proven_mark

FEW_NUMBERS = 12
"""Beside a word such as "more", so few different numbers are categories."""

_MOST_WORDS = 3
_PATTERNS = {"date": "%Y-%m-%d", "datetime": "%Y-%m-%d %H:%M:%S", "time": "%H:%M:%S"}


@dataclass(frozen=True)
class Notation:
    """A way of writing quantities. Dates count days since 1970, and other moments seconds.

    `mark` and `day_first` settle cells that could be read two ways, and are None if nothing
    showed them. `words` stand in the column for missing values, as "unknown" does.
    """

    kind: Literal["number", "date", "datetime", "time"] = "number"
    unit: str = ""
    mark: Literal[".", ","] | None = None
    day_first: bool | None = None
    words: tuple[str, ...] = ()

    def read(self, texts: Sequence[str]) -> list[float | None]:
        """Return each text's quantity: NaN if it is missing, and None if it cannot be read."""
        if self.kind == "number":
            values = self._amounts(texts)
        elif self.kind == "time":
            values = list(map(dates.parse_time, texts))
        else:
            values = self._dates(texts)
        return [
            math.nan if value is None and (is_blank(text) or text in self.words) else value
            for text, value in zip(texts, values, strict=True)
        ]

    def write(self, value: float) -> str:
        """Return a quantity as the column would have it, but with dates as ISO 8601 does."""
        if self.kind != "number":
            seconds = value * dates.DAY if self.kind == "date" else value
            return dates.format_moment(seconds, _PATTERNS[self.kind])
        digits = repr(value).removesuffix(".0")
        if is_currency(self.unit) and not self.unit.isalpha():
            return f"{'-' * (value < 0)}{self.unit}{digits.lstrip('-')}"
        return f"{digits}{' ' * (self.unit not in ('', '%'))}{self.unit}"

    @property
    def noun(self) -> str:
        """What a cell must be, for messages."""
        if self.kind == "number":
            return f"a number in {self.unit}" if self.unit else "a number"
        if self.kind == "time":
            return "a time of day"
        return "a date that can be read only one way, such as 2024-01-31"

    def _amounts(self, texts: Sequence[str]) -> list[float | None]:
        if not self.words and all(is_blank(t) or t.lower() in SWITCH_WORDS for t in texts):
            return [SWITCH_WORDS.get(text.lower()) for text in texts]
        amounts = list(map(split_amount, texts))
        units = {each[1] for each in amounts if each} - {""}
        # A column that had no unit may gain a currency. Any other unit would change its scale.
        unit = self.unit or next((u for u in units if len(units) == 1 and is_currency(u)), "")
        mark = proven_mark(each[0] for each in amounts if each) or self.mark or "."
        # Beside 45%, a bare 0.45 is one of the `words`. In a column without units it is a number.
        strays = self.words if units else ()
        return [
            parse_number(amount[0], mark)
            if amount and amount[1] in ("", unit) and text not in strays
            else None
            for text, amount in zip(texts, amounts, strict=True)
        ]

    def _dates(self, texts: Sequence[str]) -> list[float | None]:
        shown = dates.day_comes_first(texts)
        day_first = self.day_first if shown is None else shown
        scale = dates.DAY if self.kind == "date" else 1
        values: list[float | None] = []
        for text in texts:
            seconds = dates.parse_date(text, bool(day_first))
            unsure = seconds is None or (day_first is None and dates.is_ambiguous(text))
            values.append(None if unsure else (seconds or 0) / scale)
        return values


def is_blank(text: str) -> bool:
    """Return whether a cell among quantities is a missing one."""
    return is_missing(text) or text == "None"


def infer_notation(counts: Mapping[str, int], mark: str | None = None) -> Notation | None:
    """Return the notation of a column, given the rows that hold each text; None for categories.

    `mark` is the decimal mark to assume where the column does not prove one.

    >>> infer_notation({"$1,200.50": 1, "$3": 2, "n/a": 1}).unit
    '$'
    """
    present = {text: count for text, count in counts.items() if not is_blank(text)}
    words = sorted(text for text in present if not any(map(str.isdigit, text)))
    if len(words) > _MOST_WORDS:
        return None
    for infer in (_of_dates, _of_times, _of_amounts):
        notation, others = infer(list(present), mark)
        read = len(present) - len(others)
        is_minority = 2 * sum(present[text] for text in others) < sum(present.values())
        if (
            notation
            and read
            and (not others or (len(others) <= _MOST_WORDS and is_minority and read > FEW_NUMBERS))
        ):
            return replace(notation, words=tuple(sorted(others)))
    return None


_Reading = tuple[Notation | None, list[str]]
"""A notation, and the texts that do not follow it."""


def _unread(texts: Sequence[str], parse: Callable[[str], object]) -> list[str]:
    """Return the texts that `parse` refuses, but stop once they are too many."""
    return list(islice((text for text in texts if parse(text) is None), _MOST_WORDS + 1))


def _of_dates(texts: Sequence[str], _mark: str | None) -> _Reading:
    others = _unread(texts, lambda text: dates.parse_date(text) or dates.parse_date(text, True))
    if len(others) > _MOST_WORDS:
        return None, others
    day_first = dates.day_comes_first(texts)
    if day_first is None and any(map(dates.is_ambiguous, texts)):
        day_first = False
    moments = {text: dates.parse_date(text, bool(day_first)) for text in texts}
    has_times = any(seconds % dates.DAY for seconds in moments.values() if seconds)
    notation = Notation("datetime" if has_times else "date", day_first=day_first)
    return notation, [text for text, seconds in moments.items() if seconds is None]


def _of_times(texts: Sequence[str], _mark: str | None) -> _Reading:
    return Notation("time"), _unread(texts, dates.parse_time)


def _of_amounts(texts: Sequence[str], mark: str | None) -> _Reading:
    if len(others := _unread(texts, split_amount)) > _MOST_WORDS:
        return None, others
    amounts = {text: amount for text in texts if (amount := split_amount(text))}
    units = Counter(unit for _, unit in amounts.values())
    unit = next((each for each, _ in units.most_common() if each), "")
    if not is_currency(unit):
        unit = next((each for each, _ in units.most_common()), "")
    mark = proven_mark(number for number, _ in amounts.values()) or customary_mark(unit) or mark
    for text, (number, own) in amounts.items():
        value = parse_number(number, mark or ".")
        if value is None or not (own == unit or (not own and (is_currency(unit) or not value))):
            others.append(text)
    return Notation(unit=unit, mark="," if mark == "," else "." if mark else None), others
