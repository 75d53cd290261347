"""Codecs of ordered types from their bounds, with a stated default for any that is absent."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.programs.codecs.base import Codec, Default
from qaml_dwave.programs.codecs.dates import PARTS, SIMPLEST_YEAR, Moment
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.programs.codecs.scales import DURATION, Characters, Decimals, Floats, ScaleCodec

_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_YEARS_FROM_ONE_BOUND = 200
# So few that every one might be run, for a proof.
_FEW_FLOATS = 2**24
_ROOM = 2**limits.INTEGER_BITS - 1


@dataclass(frozen=True)
class Bounds:
    """The least and greatest value, as values or as text. A `strict` bound is itself left out."""

    low: Any = None
    high: Any = None
    strict: tuple[bool, bool] = (False, False)
    nan: bool = False

    @property
    def kind(self) -> type:
        """The type that the bounds are written in."""
        kinds = {_kind(bound) for bound in (self.low, self.high) if bound is not None}
        order = (datetime, date, time, timedelta, Decimal, float, int)
        return next((each for each in order if each in kinds), str if kinds else float)


def _kind(bound: object) -> type:
    if not isinstance(bound, str):
        return type(bound)
    if _DAY.match(bound):
        return date if _DAY.fullmatch(bound) else datetime
    if DURATION.fullmatch(bound):
        return timedelta
    return time if re.match(r"\d\d:\d\d", bound) else float if _is_float(bound) else str


def _is_float(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def ranged(name: str, scale: ScaleCodec, bounds: Bounds, simplest: int = 0) -> Ranged:
    """Return the codec of a scale's values within these bounds."""
    first, last, words = scale.default()
    low, high = (bound_number(name, scale, bounds, end) for end in (0, 1))
    if bounds.nan:
        if not isinstance(scale, Floats) or high not in (None, last + 1):
            raise InputError(f"input {name!r}: NaN needs a float with no finite max. Remove one.")
        low, high = first - 1 if low is None else low, last + 2
    open = low is None, high is None
    if isinstance(scale, Characters):
        words = words if open[0] else ""
    elif not isinstance(scale, Floats) and ((low or 0) > last // 2 or (high or 0) < first // 2):
        # The default would leave little or nothing beyond this bound.
        first, last = max((high or 0) + first, -_ROOM), min((low or 0) + last, _ROOM)
        words = ""
    low = max(first, (high or 0) - _ROOM) if low is None else low
    high = min(last, low + _ROOM) if high is None else high
    if low > high:
        raise InputError(f"input {name!r}: min {bounds.low} is above max {bounds.high}. Swap them.")
    if max(high - low, -low, high) > _ROOM:
        raise InputError(
            f"input {name!r}: its range needs more than {limits.INTEGER_BITS} bits. Narrow it."
        )
    leaf = Ranged(name, scale, low, high, open, simplest)
    if any(open):
        leaf.defaults.append(
            Default(name, words or f"from {scale.show(low)} to {scale.show(high)}")
        )
    if isinstance(scale, Floats) and low <= 0 <= high < low + _FEW_FLOATS:
        leaf.defaults.append(Default(name, "never -0.0"))
    if type(scale) is Decimals and not scale.padded:
        leaf.defaults.append(Default(name, f"to {scale.places} decimal places"))
    return leaf


def bound_number(name: str, scale: ScaleCodec, bounds: Bounds, end: int) -> int | None:
    """Return the number of the last legal value at one end: 0 for the low one, 1 for the high."""
    bound, inwards = (bounds.low, bounds.high)[end], 1 - 2 * end
    if bound is None:
        return None
    try:
        if type(scale) in (ScaleCodec, Decimals):
            exact = Fraction(Decimals().read(bound))
            number = scale.at(exact)
            found: Any = scale.real(number)
        else:
            exact = scale.read(bound)
            found = scale.value(number := scale.number(exact))
        outside = found > exact if end else found < exact
    except (TypeError, ValueError, ArithmeticError):
        raise _unreadable(
            name, bound, scale.show(ord("a") * isinstance(scale, Characters))
        ) from None
    return number + inwards * (outside or (bounds.strict[end] and found == exact))


def moment(
    name: str, kind: type, bounds: Bounds, declared: Callable[[str], Bounds | None]
) -> Codec:
    """Return the codec of a date or a time. `declared` gives the bounds declared for a part."""
    first, last = (_moment_bound(name, kind, bounds, end) for end in (0, 1))
    zone = getattr(last if first is None else first, "tzinfo", None)
    if first is not None and last is not None:
        if (zone is None) != (getattr(last, "tzinfo", None) is None) or first > last:
            raise InputError(f"input {name!r}: {first} does not come before {last}. Correct them.")
        last = last.astimezone(zone) if zone and kind is datetime else last
    parts, defaults = [], []
    for part, (low, high) in PARTS[kind].items():
        least, most = (1, 9999) if part == "year" else (low, high)
        if part == "year" and (first or last):
            low = first.year if first else max(least, min(low, last.year - _YEARS_FROM_ONE_BOUND))
            high = last.year if last else min(most, max(high, first.year + _YEARS_FROM_ONE_BOUND))
        own = declared(path := f"{name}.{part}")
        if part == "year" and not own and not (first and last):
            defaults.append(Default(path, f"from {low} to {high}"))
        if own:
            low, high = (d if b is None else b for b, d in ((own.low, low), (own.high, high)))
        parts.append(
            ranged(path, ScaleCodec(), Bounds(low, high), SIMPLEST_YEAR * (part == "year"))
        )
        if parts[-1].low < least or parts[-1].high > most:
            raise InputError(f"input {path!r}: must lie within {least}..{most}. Narrow it.")
    codec = Moment(name, kind, parts, first, last, zone)
    codec.defaults += defaults
    if any(declared(part.name) for part in parts):
        # A month's end or a bound may lie outside a part's own range.
        codec.tests.append(codec.fits)
    if kind is not date:
        codec.defaults.append(Default(name, f"in the time zone {zone}" if zone else "naive"))
    return codec


def _moment_bound(name: str, kind: Any, bounds: Bounds, end: int) -> Any:
    bound = (bounds.low, bounds.high)[end]
    if bound is None:
        return None
    try:
        value = bound if type(bound) is kind else kind.fromisoformat(str(bound))
        if bounds.strict[end] and kind is not time:
            value += (1 - 2 * end) * kind.resolution
    except (ValueError, OverflowError):
        raise _unreadable(name, bound, "12:00" if kind is time else "2024-02-29") from None
    return value


def _unreadable(name: str, bound: object, example: object) -> InputError:
    return InputError(f"input {name!r}: cannot read the bound {bound!r}. Write it like {example}.")
