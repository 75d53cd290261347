"""How far apart two numbers are, and how far apart they may be."""

import math
import numbers
import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.columns import BoolArray

# Every integer up to this size is a float too.
EXACT_FLOATS = 2**53
# Python refuses to print an integer of over 4,300 digits.
_LARGEST_GAP = 10**4000

Number = int | float | Fraction


class Gap(NamedTuple):
    """The implementation's number less the specification's, at its largest within one output.

    `share` is the largest such difference as a multiple of the tolerance, or 0 without one.
    """

    output: str
    error: int | float
    share: float


@dataclass(frozen=True)
class Tolerance:
    """Numbers are close if they are within `absolute`, or within `relative` times the expected one.

    With `is_printed` the numbers were read from text, so 1.1 is within 0.1 of 1.0.

    >>> Tolerance(absolute=1).admits(2**64, 2**64 + 2)
    False
    >>> Tolerance(relative=0.3).admits(10, 13)
    True
    """

    absolute: int | float = 0
    relative: int | float = 0
    is_printed: bool = False

    def __bool__(self) -> bool:
        return bool(self.absolute or self.relative)

    def admits(self, spec: Number, impl: Number) -> bool:
        if not self:
            return spec == impl
        error = difference(spec, impl)
        if isinstance(error, float):
            if abs(error) <= max(self.absolute, _near(self.relative) * abs(float(spec))):
                return True
            if not self.is_printed:
                return False
            spec, error = as_written(spec), as_written(impl) - as_written(spec)
        return abs(Fraction(error)) <= self.allowed(spec)

    def allowed(self, spec: Number) -> Fraction:
        return max(as_written(self.absolute), as_written(self.relative) * abs(Fraction(spec)))

    def share(self, spec: Number, error: Number) -> float:
        """Return the error as a multiple of what is allowed. It guides, and never judges."""
        relative = _near(self.relative) * abs(_near(spec))
        allowed = max(_near(self.absolute), relative, sys.float_info.min)
        return _near(_near(error) / allowed) if self else 0.0


@dataclass(frozen=True)
class Tolerances:
    """The tolerance of each output. Those in `exact` are truth values or enums, and have none."""

    default: Tolerance = field(default_factory=Tolerance)
    named: Mapping[str, Tolerance] = field(default_factory=dict)
    exact: Collection[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.default) or any(self.named.values())

    def of(self, output: str) -> Tolerance | None:
        """Return None for an output that is no number. ``y@2`` is `y` in a later frame."""
        for name in (output, output.rpartition("@")[0]):
            if name in self.exact:
                return None
            if name in self.named:
                return self.named[name]
        return self.default

    @property
    def loosest(self) -> Tolerance:
        everything = [self.default, *self.named.values()]
        return Tolerance(max(t.absolute for t in everything), max(t.relative for t in everything))

    @property
    def caveats(self) -> list[str]:
        scopes = [(self.default, ""), *((t, f" on {name}") for name, t in self.named.items())]
        return [f"{_in_words(each)}{scope}" for each, scope in scopes if each]


class Gauge:
    """Judges the pairs of numbers within one output, and keeps their largest differences.

    While `is_lenient` it admits every pair of finite numbers, so that all of them get measured.
    """

    def __init__(self, tolerance: Tolerance, is_lenient: bool = False) -> None:
        self.tolerance, self.is_lenient = tolerance, is_lenient
        self.error: Number = 0
        self.share = 0.0
        self.is_exceeded = False

    def admits(self, spec: Any, impl: Any) -> bool:
        """Return whether two unequal values are close. Only finite numbers can be."""
        wanted, given = as_number(spec), as_number(impl)
        if wanted is None or given is None:
            return self._admits_complex(spec, impl)
        error = difference(wanted, given)
        if self.tolerance.is_printed and isinstance(error, float):
            error = as_written(given) - as_written(wanted)
        return self._record(wanted, error, self.tolerance.admits(wanted, given))

    def _admits_complex(self, spec: Any, impl: Any) -> bool:
        """Complex numbers are as far apart as the modulus of their difference."""
        if not any(isinstance(each, complex | np.complexfloating) for each in (spec, impl)):
            return False
        if not all(_is_complex_number(each) for each in (spec, impl)):
            return False
        wanted, given = complex(spec), complex(impl)
        size, error = (math.hypot(each.real, each.imag) for each in (wanted, given - wanted))
        if not (math.isfinite(size) and 0 < error < math.inf):
            return False
        return self._record(size, error, as_written(error) <= self.tolerance.allowed(size))

    def _record(self, spec: Number, error: Number, is_close: bool) -> bool:
        self.error = max(self.error, error, key=lambda each: max(each, -each))
        self.share = max(self.share, self.tolerance.share(spec, error), key=abs)
        self.is_exceeded |= not is_close
        return is_close or self.is_lenient

    def refuses(self, spec: NDArray[Any], impl: NDArray[Any], unequal: BoolArray) -> BoolArray:
        """Return those of the `unequal` elements of two arrays of numbers that are not close."""
        wanted, given = spec[unequal], impl[unequal]
        refused = np.zeros(len(wanted), dtype=bool)
        judged: Iterable[int] = range(len(wanted))
        if spec.dtype.kind == "f" and max(spec.itemsize, impl.itemsize) <= 8 and len(wanted):
            with np.errstate(all="ignore"):
                sizes = np.abs(given.astype(float) - wanted)
                relative = _near(self.tolerance.relative) * np.abs(wanted.astype(float))
                allowed = np.maximum(_near(self.tolerance.absolute), relative)
                shares = sizes / np.maximum(allowed, sys.float_info.min)
            is_finite = np.isfinite(wanted) & np.isfinite(given)
            refused = ~is_finite | ((sizes > allowed) & (not self.is_lenient))
            # Only the extremes need measuring, and the differences that overflow.
            judged = {
                *(int(np.where(is_finite, each, -1).argmax()) for each in (sizes, shares)),
                *np.flatnonzero(is_finite & np.isinf(sizes)).tolist(),
            }
            self.is_exceeded |= bool((sizes > allowed).any())
        for at in judged:
            refused[at] = not self.admits(wanted[at], given[at])
        result = np.zeros(spec.shape, dtype=bool)
        result[unequal] = refused
        return result

    @property
    def is_off_scale(self) -> bool:
        """Whether `gaps` has to understate the difference."""
        return max(self.error, -self.error) > _LARGEST_GAP

    def gaps(self, output: str) -> tuple[Gap, ...]:
        error = max(-_LARGEST_GAP, min(self.error, _LARGEST_GAP))
        if isinstance(error, Fraction):
            is_whole = error.denominator == 1 or abs(error) > EXACT_FLOATS
            error = int(error) if is_whole else float(error)
        return (Gap(output, error, self.share),) if error else ()


def as_number(value: Any) -> Number | None:
    """Return a finite real number with no rounding, and None for anything else."""
    if type(value) is int:
        return value
    if isinstance(value, bool | Enum | np.timedelta64):
        return None
    if isinstance(value, float | np.float32 | np.float16):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Fraction | Decimal | np.floating):
        try:
            return Fraction(*value.as_integer_ratio())
        except (OverflowError, ValueError):
            return None
    return None


def difference(spec: Number, impl: Number) -> Number:
    """Return `impl - spec`: as floats subtract if both are floats, and otherwise exactly."""
    if isinstance(spec, int) and isinstance(impl, int):
        return impl - spec
    if all(
        isinstance(x, float) or (type(x) is int and abs(x) <= EXACT_FLOATS) for x in (spec, impl)
    ):
        error = impl - spec
        if math.isfinite(error):
            return error
    return Fraction(impl) - Fraction(spec)


def as_written(number: Number) -> Fraction:
    """Return the decimal that a float stands for, such as 3/10 for 0.3."""
    is_fractional = isinstance(number, float) and not number.is_integer()
    return Fraction(repr(number)) if is_fractional else Fraction(number)


def _is_complex_number(value: Any) -> bool:
    number = as_number(value)
    return isinstance(value, complex | np.complexfloating) or (
        number is not None and max(number, -number) <= sys.float_info.max
    )


def _near(number: Number) -> float:
    return float(min(max(number, -sys.float_info.max), sys.float_info.max))


def _in_words(tolerance: Tolerance) -> str:
    kinds = (("tolerance", tolerance.absolute), ("relative tolerance", tolerance.relative))
    return " or ".join(f"a {kind} of {amount!r}" for kind, amount in kinds if amount)
