"""Dates and times of day, as seconds since 1970 or since midnight."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

DAY = 86_400
_EPOCH = datetime(1970, 1, 1)
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: number
    for number, name in enumerate(_MONTHS.split(), start=1)
    for length in (3, 4, None)
}
_TIME = (
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,]\d+)?)?"
    r"\s*(?P<half>[ap]m)?\s*(?:z|utc|gmt|(?P<east>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?"
)
# 09:00-10:00 is a span, not a time in a zone.
_CLOCK = re.compile(rf"(?!\d\d?:\d\d\s*-){_TIME}", re.ASCII)
_DATES = [
    re.compile(
        rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?{day}(?:(?:t|,? +){_TIME})?", re.ASCII
    )
    for day in (
        r"(?P<year>\d{4})(?P<gap>[-/.])(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<gap>[-/.])(?P<next>\d\d?)(?P=gap)(?P<year>\d{4}|(?<!\.)\d\d)",
        r"(?P<first>\d\d)(?P<gap>\.)(?P<next>\d\d)\.(?P<year>\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?"
        r"(?P<month>[a-z]{3,9})[.,]?[- /]?(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,9})\.?[- ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[- ](?P<year>\d{4})",
        r"(?P<year>(?:19|20)\d\d)-(?P<month>\d\d)",
        r"(?P<month>\d\d?)[-/](?P<year>(?:19|20)\d\d)",
        r"(?P<month>[a-z]{3,9})[- ](?P<year>\d{4})",
    )
]
# As in POSIX, a year of two digits from this one on is of the twentieth century.
_PIVOT_YEAR = 69


def parse_date(text: str, day_first: bool = False) -> int | None:
    """Return a date's seconds since 1970, in UTC if it names a zone, or None if it is no date.

    >>> parse_date("2 Jan 1970") == parse_date("02/01/1970", day_first=True) == DAY
    True
    """
    if (parts := _date_parts(text)) is None:
        return None
    if "first" in parts:
        order = ("day", "month") if day_first else ("month", "day")
        parts |= dict(zip(order, (parts["first"], parts["next"]), strict=True))
    year, month = int(parts["year"]), parts["month"]
    if len(parts["year"]) == 2:
        year += 1900 if year >= _PIVOT_YEAR else 2000
    try:
        day = date(year, _MONTH_NUMBERS.get(month) or int(month), int(parts.get("day", 1)))
    except ValueError:
        return None
    seconds = _seconds(parts) if "hour" in parts else 0
    return None if seconds is None else (day - _EPOCH.date()).days * DAY + seconds


def parse_time(text: str) -> int | None:
    """Return a time of day in seconds, or None if it is not one."""
    found = _CLOCK.fullmatch(text.lower())
    seconds = _seconds(_named(found)) if found else None
    return None if seconds is None else seconds % DAY


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Return the order that the first telling date shows: by a day past 12, or by its points."""
    for parts in filter(None, map(_date_parts, texts)):
        if "first" in parts:
            first, second = int(parts["first"]), int(parts["next"])
            if max(first, second) > 12 or parts["gap"] == ".":
                return second <= 12
    return None


def year_may_come_first(texts: Iterable[str]) -> bool:
    """Return whether dates such as 24-01-31 lie closer together if 24 is the year."""
    short = [p for p in map(_date_parts, texts) if p and "first" in p and len(p["year"]) == 2]
    if not short or any(parse_date("20{first}-{next}-{year}".format(**p)) is None for p in short):
        return False
    firsts, lasts = ([int(parts[name]) for parts in short] for name in ("first", "year"))
    return max(firsts) - min(firsts) < max(lasts) - min(lasts)


def is_ambiguous(text: str) -> bool:
    """Return whether a date depends on whether the day or the month comes first."""
    return parse_date(text, day_first=True) != parse_date(text, day_first=False)


def format_moment(seconds: float, pattern: str) -> str:
    return (_EPOCH + timedelta(seconds=seconds)).strftime(pattern)


def _date_parts(text: str) -> dict[str, str] | None:
    lowered = text[:60].lower()
    found = next(filter(None, (pattern.fullmatch(lowered) for pattern in _DATES)), None)
    return _named(found) if found else None


def _named(found: re.Match[str]) -> dict[str, str]:
    return {name: text for name, text in found.groupdict().items() if text}


def _seconds(parts: dict[str, str]) -> int | None:
    hour = int(parts["hour"])
    if hour > (12 if "half" in parts else 23):
        return None
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"] == "pm")
    ahead = 60 * int(parts.get("hours", 0)) + int(parts.get("minutes", 0))
    minutes = 60 * hour + int(parts["minute"]) - (-ahead if parts.get("east") == "-" else ahead)
    return 60 * minutes + int(parts.get("second", 0))
