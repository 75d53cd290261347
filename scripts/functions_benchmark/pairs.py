"""Thirty faults from public bug reports, model-written with the signatures their authors would use.

Each pair is NAME_spec and NAME_impl. `reports` says where each comes from.
"""

import calendar
import math
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from pydantic import BaseModel, Field


def anniversary_spec(day: date) -> date:
    last = calendar.monthrange(day.year + 1, day.month)[1]
    return date(day.year + 1, day.month, min(day.day, last))


def anniversary_impl(day: date) -> date:
    return day.replace(year=day.year + 1)


def month_length_spec(day: date) -> int:
    return calendar.monthrange(day.year, day.month)[1]


def month_length_impl(day: date) -> int:
    if day.month == 2:
        return 29 if day.year % 4 == 0 else 28
    return 30 if day.month in (4, 6, 9, 11) else 31


def leap_spec(year: int) -> bool:
    return calendar.isleap(year)


def leap_impl(year: int) -> bool:
    return year % 4 == 0 and year % 100 != 0


def clock_spec(moment: datetime) -> str:
    return f"{moment.hour % 12 or 12}:{moment.minute:02} {'PM' if moment.hour >= 12 else 'AM'}"


def clock_impl(moment: datetime) -> str:
    return f"{moment.hour % 12 or 12}:{moment.minute:02} {'PM' if moment.hour > 12 else 'AM'}"


def expired_spec(remaining: timedelta) -> bool:
    return remaining.total_seconds() < 1


def expired_impl(remaining: timedelta) -> bool:
    return remaining.days <= 0 and remaining.seconds < 1


def inactivity_spec(timeout: timedelta | None) -> float:
    return 60.0 if timeout is None else timeout.total_seconds()


def inactivity_impl(timeout: timedelta | None) -> float:
    return timeout.total_seconds() if timeout else 60.0


def overlap_spec(old: tuple[datetime, datetime], new: tuple[datetime, datetime]) -> bool:
    if old[0] > old[1] or new[0] > new[1]:
        raise ValueError("ends before it starts")
    return old[0] <= new[1] and new[0] <= old[1]


def overlap_impl(old: tuple[datetime, datetime], new: tuple[datetime, datetime]) -> bool:
    return old[0] <= new[0] <= old[1] or old[0] <= new[1] <= old[1]


def _suffix(number):
    return (
        "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    )


def ordinal_spec(number: int) -> str:
    return f"{number}{_suffix(abs(number))}"


def ordinal_impl(number: int) -> str:
    return f"{number}{_suffix(number)}"


def pages_spec(total: int, per_page: int = 25) -> int:
    if total < 1 or per_page < 1:
        raise ValueError("nothing to show")
    return -(-total // per_page)


def pages_impl(total: int, per_page: int = 25) -> int:
    return total // per_page + 1


def column_spec(index: int) -> str:
    if not 0 <= index < 16384:
        raise ValueError("no such column")
    name, index = "", index + 1
    while index:
        index, letter = divmod(index - 1, 26)
        name = chr(65 + letter) + name
    return name


def column_impl(index: int) -> str:
    if not 0 <= index < 16384:
        raise ValueError("no such column")
    name = ""
    if index > 701:
        name, index = chr(64 + index // 676), index % 676
        return name + chr(64 + index // 26) + chr(65 + index % 26)
    return (chr(64 + index // 26) if index > 25 else "") + chr(65 + index % 26)


def _groups(number):
    groups = []
    while number:
        number, low = divmod(number, 128)
        groups.append(low | 128 * bool(number))
    return bytes(groups)


def varint_spec(number: int) -> bytes:
    return _groups(abs(number)) or b"\0"


def varint_impl(number: int) -> bytes:
    return _groups(abs(number))


def lock_spec(name: str, timeout: float | None = None) -> tuple[str, float]:
    return name, 10 if timeout is None else timeout


def lock_impl(name: str, timeout: float | None = None) -> tuple[str, float]:
    return name, timeout or 10


def minutes_spec(seconds: float) -> str:
    whole = round(abs(seconds))
    return f"{whole // 60} min {whole % 60} s"


def minutes_impl(seconds: float) -> str:
    return f"{int(abs(seconds)) // 60} min {round(abs(seconds) % 60)} s"


def subtitle_spec(seconds: float) -> str:
    if not 0 <= seconds < 86400:
        raise ValueError("outside the film")
    whole, milli = divmod(int(seconds) * 1000 + round(seconds % 1 * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02},{milli:03}"


def subtitle_impl(seconds: float) -> str:
    whole, milli = int(seconds), round(seconds % 1 * 1000)
    second = whole % 60 + milli // 1000
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{second:02},{milli % 1000:03}"


def half_up_spec(amount: float) -> float:
    if not 0 <= amount < 1e9:
        raise ValueError("not an amount")
    return float(Decimal(repr(amount)).quantize(Decimal("0.01"), ROUND_HALF_UP))


def half_up_impl(amount: float) -> float:
    return math.floor((amount + 2.0**-52) * 100 + 0.5) / 100


def tax_spec(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def tax_impl(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"))


def stem_spec(filename: str) -> str:
    return filename.removesuffix(".csv")


def stem_impl(filename: str) -> str:
    return filename.rstrip(".csv") if filename.endswith(".csv") else filename


def username_spec(name: str) -> bool:
    return re.fullmatch(r"[a-z]+", name) is not None


def username_impl(name: str) -> bool:
    return re.match(r"^[a-z]+$", name) is not None


def count_spec(text: str) -> int | None:
    return int(text) if text.isdecimal() else None


def count_impl(text: str) -> int | None:
    return int(text) if text.isdigit() else None


def newer_spec(installed: str, latest: str) -> bool:
    def parts(version):
        if not re.fullmatch(r"(0|[1-9][0-9]*)(\.(0|[1-9][0-9]*))+", version):
            raise ValueError("not a version")
        return [int(part) for part in version.split(".")]

    return parts(latest) > parts(installed)


def newer_impl(installed: str, latest: str) -> bool:
    return latest > installed


def _cells(row, is_escaped):
    cells, quoted = [""], False
    for at, character in enumerate(row):
        if character == '"' and not (quoted and is_escaped(row[:at])):
            quoted = not quoted
        if character == "," and not quoted:
            cells.append("")
        else:
            cells[-1] += character
    return cells


def cells_spec(row: str) -> list[str]:
    return _cells(row, lambda before: (len(before) - len(before.rstrip("\\"))) % 2 == 1)


def cells_impl(row: str) -> list[str]:
    return _cells(row, lambda before: before.endswith("\\"))


def quote_spec(cells: list[str]) -> str:
    return ",".join('"' + cell.replace('"', '""') + '"' for cell in cells)


def quote_impl(cells: list[str]) -> str:
    return ",".join(f'"{cell}"' for cell in cells)


def unpad_spec(data: bytes) -> bytes:
    missing = 16 - len(data) % 16
    padded = data + bytes([missing]) * missing
    return padded[: -padded[-1]]


def unpad_impl(data: bytes) -> bytes:
    return (data + bytes(-len(data) % 16)).rstrip(b"\0")


def seed_spec(seed: bytes) -> bytes:
    return int.from_bytes(seed).to_bytes(len(seed))


def seed_impl(seed: bytes) -> bytes:
    number = int.from_bytes(seed)
    return number.to_bytes((number.bit_length() + 7) // 8)


def median_spec(values: list[float]) -> float:
    ordered, middle = sorted(values), len(values) // 2
    return ordered[middle] if len(values) % 2 else (ordered[middle - 1] + ordered[middle]) / 2


def median_impl(values: list[float]) -> float:
    return sorted(values)[len(values) // 2]


def prune_spec(folders: list[str], ignored: set[str]) -> list[str]:
    return [folder for folder in folders if folder not in ignored]


def prune_impl(folders: list[str], ignored: set[str]) -> list[str]:
    for folder in folders:
        if folder in ignored:
            folders.remove(folder)
    return folders


def _merged(peaks, new_end):
    merged = []
    for start, end in sorted(peaks):
        if start >= end:
            raise ValueError("an empty peak")
        if merged and start < merged[-1][1]:
            merged[-1][1] = new_end(merged[-1][1], end)
        else:
            merged.append([start, end])
    return merged


def merge_spec(peaks: list[tuple[int, int]]) -> list[list[int]]:
    return _merged(peaks, max)


def merge_impl(peaks: list[tuple[int, int]]) -> list[list[int]]:
    return _merged(peaks, lambda _, end: end)


@dataclass
class Box:
    left: float
    top: float
    right: float
    bottom: float

    def __post_init__(self):
        if self.left >= self.right or self.top >= self.bottom:
            raise ValueError("an empty box")


def _shared(a, b):
    return min(a.right, b.right) - max(a.left, b.left), min(a.bottom, b.bottom) - max(a.top, b.top)


def intersection_spec(a: Box, b: Box) -> float:
    width, height = _shared(a, b)
    return width * height if width > 0 and height > 0 else 0


def intersection_impl(a: Box, b: Box) -> float:
    width, height = _shared(a, b)
    return max(0, width * height)


class Version(NamedTuple):
    major: int
    minor: int
    patch: int


def at_least_spec(found: Version, needed: Version) -> bool:
    return found >= needed


def at_least_impl(found: Version, needed: Version) -> bool:
    if found.major != needed.major:
        return found.major > needed.major
    return found.minor > needed.minor or found.patch >= needed.patch


class Search(BaseModel):
    matches: int = Field(ge=0)
    page_size: int = Field(ge=1, le=500)
    query: str = ""


def page_count_spec(search: Search) -> int:
    return min(-(-search.matches // search.page_size), 100)


def page_count_impl(search: Search) -> int:
    return min(search.matches // search.page_size, 100)
