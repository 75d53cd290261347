"""What the text of one cell means: a number, a truth value, nothing, or just text."""

import contextlib
import json
import math
import re
import unicodedata
from collections.abc import Iterable

Number = int | float

# Spreadsheets write TRUE and FALSE in the user's language.
TRUTH_WORDS = {
    **dict.fromkeys(("true", "yes", "wahr", "vrai", "verdadero", "vero", "waar"), 1),
    **dict.fromkeys(("false", "no", "falsch", "faux", "falso", "onwaar"), 0),
}
"""Words that are truth values wherever they stand."""

SWITCH_WORDS = TRUTH_WORDS | {"1": 1, "t": 1, "y": 1, "on": 1, "0": 0, "f": 0, "n": 0, "off": 0}
"""Words that are truth values where one is expected, but may be a mode's name elsewhere."""

_MISSING = {
    *("", "?", "-", "\u2013", "\u2014", "na", "n/a", "<na>", "nan", "null"),
    *("#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?"),
}
_ALSO_NAMES = {"-", "\u2013", "\u2014", "na"}
_FORMULA_STARTS = ("=", "+", "-", "@")
_BLANKS = " \t\n\xa0\u2009\u202f\u3000\u200b\ufeff"
_UNREADABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff]")
_GAPS = " \xa0\u2009\u202f'\u2019"

_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_PREFIXED = re.compile(r"[+-]?0(?:[xX][0-9a-fA-F]+|b[01]+)")
_ACCOUNTING = re.compile(r"^\(([0-9]+(?:[.][0-9]+)?)\)$|^([0-9.,]+)-$")
# The minus sign, and full-width signs and digits.
_TYPOGRAPHY = {0x2212: "-"} | {code + 0xFEE0: chr(code) for code in range(ord("+"), ord("9") + 1)}
_BARE = re.compile(r"[-+.0-9eE]*")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{other}{_GAPS}][0-9]{{3}})+(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
_LONGEST_NUMBER = 300


def unquote(cell: str) -> str:
    """Return a cell without stray spaces, single quotes, or the guard that `quote` adds."""
    text = unicodedata.normalize("NFC", cell.strip(_BLANKS))
    if text[:1] != "'":
        return text
    if text.startswith("'\"") and text.endswith('"'):
        with contextlib.suppress(ValueError):
            if _needs_escapes(escaped := json.loads(text[1:])):
                return str(escaped)
    if len(text) > 1 and text[-1] == "'":
        return text[1:-1]
    return text[1:] if text.startswith(_FORMULA_STARTS, 1) else text


def quote(text: str) -> str:
    """Return a cell that no spreadsheet runs as a formula, and that `unquote` restores."""
    if _needs_escapes(text):
        return "'" + json.dumps(text)
    formula = text.startswith(_FORMULA_STARTS) and not _PLAIN.fullmatch(text)
    fragile = is_missing(text) or text != text.strip(_BLANKS) or text.startswith("'")
    if fragile or (formula and text.endswith("'")):
        return f"'{text}'"
    return f"'{text}" if formula else text


def _needs_escapes(text: str) -> bool:
    """Return whether the reader would refuse this text, or change its line ends or accents."""
    return bool(_UNREADABLE.search(text)) or not unicodedata.is_normalized("NFC", text)


def is_missing(cell: str) -> bool:
    return cell.strip(_BLANKS).lower() in _MISSING


def may_be_a_name(cell: str) -> bool:
    """Return whether a mark of a missing value is a value among words, as NA is among regions."""
    return cell.strip(_BLANKS).lower() in _ALSO_NAMES


def are_switches(texts: Iterable[str]) -> bool:
    """Return whether all are truth values. N beside F, or Y beside T, are two different codes."""
    seen = set()
    for word in map(str.lower, texts):
        if word not in SWITCH_WORDS:
            return False
        seen.add(word)
    return not (seen >= {"n", "f"} or seen >= {"y", "t"})


def are_bare(cells: Iterable[str]) -> bool:
    """Return whether cells hold only the characters of plain numbers, as most long columns do."""
    return _BARE.fullmatch("".join(cells)) is not None


def parse_number(text: str, mark: str = ".") -> Number | None:
    """Return the finite number that `text` spells with this decimal mark, or None."""
    if len(text) > _LONGEST_NUMBER:
        return None
    if text.isascii() and text.isdigit():
        return int(text)
    if mark != "." or not _PLAIN.fullmatch(text):
        text = _ACCOUNTING.sub(r"-\1\2", text.translate(_TYPOGRAPHY))
        if _PREFIXED.fullmatch(text):
            return int(text, 0)
        if _GROUPED[mark].fullmatch(text):
            text = re.sub(f"[^-0-9{mark}]", "", text)
        elif mark != "." and "." in text:
            return None
        text = text.replace(mark, ".")
        if not _PLAIN.fullmatch(text):
            return None
    if text.lstrip("+-").isdigit():
        return int(text)
    number = float(text)
    return number if math.isfinite(number) else None


def is_number(text: str) -> bool:
    """Return whether `text` is a number with either decimal mark."""
    return parse_number(text) is not None or parse_number(text, ",") is not None


def proven_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark of the first number that can be read only one way."""
    for text in texts:
        if "." in text or "," in text:
            point, comma = parse_number(text, "."), parse_number(text, ",")
            if (point is None) != (comma is None):
                return "." if comma is None else ","
    return None
