"""Numbers with a unit: ``$1,200.50``, ``12,5 %``, ``(€3)``, ``80 kg``."""

import re

from qaml_dwave.files.cells import is_number

CURRENCY_SIGNS = "$£€¥₹₩₽₺₪₫฿¢"
_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|BRL|MXN|SEK|NOK|DKK|PLN|kr|zł"
_CURRENCY = re.compile(rf"[A-Z]{{0,2}}[{CURRENCY_SIGNS}]|{_CODES}")
_AMOUNT = re.compile(
    rf"(?P<sign>[-+\u2212(]?)\s*(?P<prefix>{_CURRENCY.pattern})?\s*"
    r"(?P<digits>[-+\u2212(]?[0-9.,](?:[0-9.,'\u2019\s]*[0-9.])?[-)]?|-)\s*"
    rf"(?P<suffix>{_CURRENCY.pattern}|%|°?[^\W\d_]{{1,6}}(?:/[^\W\d_]{{1,3}})?)?(?P<close>\)?)"
)
_LONGEST = 60


def split_amount(text: str) -> tuple[str, str] | None:
    """Return a cell's number, still as text, and its unit, which may be empty.

    >>> split_amount("-$1,200.50"), split_amount("12,5 %"), split_amount("PC 17599")
    (('-1,200.50', '$'), ('12,5', '%'), None)
    """
    if is_number(text):
        return text, ""
    found = _AMOUNT.fullmatch(text) if len(text) <= _LONGEST else None
    if not found or bool(found["prefix"]) == bool(found["suffix"]):
        return None
    number = found["sign"] + found["digits"] + found["close"]
    if number.startswith("(") and number.endswith(")"):
        # Without a unit, `(1,200)` might be a pair.
        number = f"-{number[1:-1]}"
    if number == "-" and found["prefix"]:
        # A spreadsheet's accounting format writes zero so.
        number = "0"
    return (number, found["prefix"] or found["suffix"]) if is_number(number) else None


def is_currency(unit: str) -> bool:
    return _CURRENCY.fullmatch(unit) is not None


def customary_mark(unit: str) -> str | None:
    """Return the decimal mark that goes with a currency, where only one does."""
    return "." if unit in ("$", "US$", "USD", "£", "GBP", "¥", "JPY", "₹", "INR") else None
