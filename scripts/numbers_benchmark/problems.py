"""The problems. All are model-written, and every third one was set aside before any tuning."""

import itertools
import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from numbers_benchmark import units
from numbers_benchmark.units import Cell, Number, Unit

Bounds = tuple[int, int]
Function = Callable[..., Number]

_CHUNK = 2**15


@dataclass(frozen=True)
class Subject:
    """Two functions of integers. `extremes` gives the least and greatest of impl - spec."""

    name: str
    bounds: Sequence[Bounds]
    spec: Function
    impl: Function
    extremes: Callable[[], tuple[float, float]]
    is_arithmetic: bool = True
    is_held_out: bool = False

    @property
    def bits(self) -> int:
        return sum((high - low).bit_length() for low, high in self.bounds)

    def error(self, values: Sequence[int]) -> float:
        return float(abs(self.impl(*values) - self.spec(*values)))


def unsigned(bits: int) -> Bounds:
    return 0, 2**bits - 1


def signed(bits: int) -> Bounds:
    return -(2 ** (bits - 1)), 2 ** (bits - 1) - 1


def by_brute_force(
    name: str, bounds: list[Bounds], spec: Function, impl: Function, low: int | None = None
) -> Subject:
    """With `low`, only so many low bits of each input bear on the error, by construction."""
    tried = bounds if low is None else [unsigned(low)] * len(bounds)
    sizes = [high - least + 1 for least, high in tried]

    def extremes() -> tuple[float, float]:
        seen = []
        for start in range(0, math.prod(sizes), _CHUNK):
            places = np.unravel_index(
                np.arange(start, min(start + _CHUNK, math.prod(sizes))), sizes
            )
            values = [place + least for place, (least, _) in zip(places, tried, strict=True)]
            errors = impl(*values) - spec(*values)
            seen += [errors.min().item(), errors.max().item()]
        return min(seen), max(seen)

    return Subject(name, bounds, spec, impl, extremes)


def sum_of(name: str, lanes: Sequence[Subject]) -> Subject:
    """The lanes share no input, so the extremes of their errors add up."""
    width = len(lanes[0].bounds)

    def total(functions: list[Function]) -> Function:
        return lambda *x: sum(f(*x[i * width : (i + 1) * width]) for i, f in enumerate(functions))

    def extremes() -> tuple[float, float]:
        least, greatest = zip(*(lane.extremes() for lane in lanes), strict=True)
        return sum(least), sum(greatest)

    bounds = [each for lane in lanes for each in lane.bounds]
    spec, impl = total([lane.spec for lane in lanes]), total([lane.impl for lane in lanes])
    return Subject(name, bounds, spec, impl, extremes)


def adder(name: str, width: int, unit: Unit, low: int | None = None) -> Subject:
    return by_brute_force(name, [unsigned(width)] * 2, lambda a, b: a + b, unit, low)


def multiplier(name: str, bounds: Bounds, unit: Unit, low: int | None = None) -> Subject:
    return by_brute_force(name, [bounds] * 2, lambda a, b: a * b, unit, low)


def accumulator(name: str, words: int, width: int, low: int, seed: int) -> Subject:
    """A chain of ripple adders. Its extremes come from dynamic programming over their carries."""
    rng = random.Random(seed)
    rows = [units.cheap_cells(low, rng, 0.7) for _ in range(words - 1)]
    adders = [units.ripple_adder(row) for row in rows]

    def impl(total: int, *rest: int) -> int:
        for add, word in zip(adders, rest, strict=True):
            total = add(total, word)
        return total

    def extremes() -> tuple[float, float]:
        return -_greatest_error(rows, -1), _greatest_error(rows, 1)

    return Subject(name, [unsigned(width)] * words, lambda *x: sum(x), impl, extremes)


def _greatest_error(rows: list[list[Cell]], sign: int) -> int:
    best = {(0,) * len(rows): 0}
    for column in range(len(rows[0])):
        # A state is the running sum's bit, and each adder's carry.
        states = {(bit, *carries): error for carries, error in best.items() for bit in (0, 1)}
        for at, row in enumerate(rows, 1):
            reached: dict[tuple[int, ...], int] = {}
            for (state, error), bit in itertools.product(states.items(), (0, 1)):
                total, carry = row[column](state[0], bit, state[at])
                error += sign * (total + 2 * carry - state[0] - bit - state[at]) << column
                after = (total, *state[1:at], carry, *state[at + 1 :])
                reached[after] = max(error, reached.get(after, error))
            states = reached
        best = {}
        for (_, *carries), error in states.items():
            best[tuple(carries)] = max(error, best.get(tuple(carries), error))
    return max(best.values())


def dot_product(lanes: int, width: int, low: int, seed: int) -> Subject:
    each = (units.array_multiplier(low, 100 * seed + lane) for lane in range(lanes))
    parts = [multiplier("", unsigned(width), unit, min(low, width)) for unit in each]
    return sum_of(f"dot-{lanes}x{width}", parts)


def fir_filter(taps: int, width: int, places: int) -> Subject:
    """A low-pass filter whose coefficients are rounded, and whose products are cut to integers."""

    def tap(weight: float) -> Subject:
        fixed = round(weight * 2**places)
        return by_brute_force(
            "", [signed(width)], lambda x: weight * x, lambda x: fixed * x >> places
        )

    weights = np.sinc((np.arange(taps) - taps / 2 + 0.3) / 2.5) * np.hamming(taps) / 2.5
    return sum_of(f"fir-{taps}x{width}", [tap(weight) for weight in weights.tolist()])


def biquad() -> Subject:
    """The fourth output of a resonant filter that rounds its state down at each step."""

    def run(product: Callable[[float, Number], Number], samples: Sequence[Number]) -> Number:
        last = before = 0
        for x in samples:
            last, before = product(0.41, x) + product(1.37, last) - product(0.73, before), last
        return last

    return by_brute_force(
        "biquad-4x6",
        [signed(6)] * 4,
        lambda *x: run(lambda c, v: c * v, x),
        lambda *x: run(lambda c, v: round(c * 32) * v >> 5, x),
    )


def polynomial(name: str, function: Function, bits: int, degree: int, kept: int) -> Subject:
    """A least-squares polynomial on 0 to 1, evaluated in fixed point."""
    grid = np.cos(np.linspace(0, np.pi, 200)) / 2 + 0.5
    fitted = np.polyfit(grid, function(grid), degree).tolist()
    return by_brute_force(
        name,
        [unsigned(bits)],
        lambda x: function(x / 2**bits),
        lambda x: units.horner(fitted, x, bits, kept),
    )


def arctangent() -> Subject:
    def impl(y: Number, x: Number) -> Number:
        ratio = (np.minimum(x, y) << 10) // np.maximum(x, y)
        angle = units.horner([-0.273, 1.0584, 0], ratio, 10, 12)
        return np.where(y > x, np.pi / 2 - angle, angle)[()]

    return by_brute_force("atan2-2x12", [(1, 4096)] * 2, np.arctan2, impl)


def network(inputs: int, width: int, hidden: int, seed: int) -> Subject:
    """One hidden layer of rectifiers, with weights in sixteenths and whole activations."""
    rng = np.random.default_rng(seed)
    first, second = rng.normal(0, 0.6, (hidden, inputs + 1)), rng.normal(0, 0.6, hidden)
    first[:, -1] *= 2 ** (width - 2)

    def forward(rows: list[list[float]], last: list[float], scale: Function) -> Function:
        def run(*x: Number) -> Number:
            sums = (sum(w * v for w, v in zip(row, (*x, 1), strict=True)) for row in rows)
            return sum(w * scale(each * (each > 0)) for w, each in zip(last, sums, strict=True))

        return run

    spec = forward(first.tolist(), second.tolist(), lambda v: v)
    whole = np.rint(first * 16).astype(int).tolist()
    impl = forward(whole, (np.rint(second * 16) / 16).tolist(), lambda v: v >> 4)
    return by_brute_force(f"network-{inputs}x{width}", [signed(width)] * inputs, spec, impl)


def subjects() -> list[Subject]:
    booth = multiplier("", signed(8), units.booth_multiplier(8, 6))
    arithmetic = [
        adder("add-or-16", 16, units.or_adder(10), 10),
        adder("add-blocks-12", 12, units.block_adder(12, 3)),
        accumulator("add-cells-32", 2, 32, 20, seed=1),
        accumulator("sum-4x16", 4, 16, 10, seed=2),
        accumulator("sum-8x16", 8, 16, 8, seed=3),
        accumulator("sum-6x16", 6, 16, 9, seed=4),
        multiplier("mul-array-12", unsigned(12), units.array_multiplier(10, 1), 10),
        multiplier("mul-log-12", unsigned(12), units.logarithmic_multiplier),
        multiplier("mul-array-16", unsigned(16), units.array_multiplier(11, 2), 11),
        multiplier("mul-booth-16", signed(16), units.booth_multiplier(16, 11), 11),
        multiplier("mul-two-bit-12", unsigned(12), units.two_bit_multiplier(12)),
        multiplier("mul-leading-12", unsigned(12), units.leading_bits_multiplier(5)),
        dot_product(2, 10, 12, seed=1),
        dot_product(4, 8, 9, seed=2),
        dot_product(3, 10, 11, seed=3),
        dot_product(6, 10, 10, seed=4),
        sum_of("dot-booth-4x8", [booth] * 4),
        dot_product(8, 8, 8, seed=5),
    ]
    curves = (np.sin, np.exp, np.log1p, np.tanh)
    others = [
        fir_filter(8, 8, 6),
        biquad(),
        fir_filter(10, 12, 9),
        polynomial("sine-24", lambda x: np.sin(np.pi / 2 * x), 24, 4, 15),
        sum_of("curves-4x16", [polynomial("", each, 16, 3, 14) for each in curves]),
        arctangent(),
        network(3, 8, 8, seed=1),
        polynomial("root-24", lambda x: np.sqrt(x + 0.25), 24, 3, 12),
        network(6, 4, 6, seed=2),
    ]
    everything = arithmetic + [replace(each, is_arithmetic=False) for each in others]
    return [replace(each, is_held_out=at % 3 == 2) for at, each in enumerate(everything)]
