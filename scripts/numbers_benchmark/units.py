"""Approximate arithmetic. Each unit has no branch, so it takes integers or arrays of them."""

import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

Number = Any
Unit = Callable[[Number, Number], Number]
Cell = Callable[[Number, Number, Number], tuple[Number, Number]]


def full_adder(a: Number, b: Number, c: Number) -> tuple[Number, Number]:
    return a ^ b ^ c, a & b | c & (a | b)


# Each gives a sum and a carry, and is wrong on two to four of its eight rows.
CHEAP_CELLS: tuple[Cell, ...] = (
    lambda a, b, c: (1 ^ (a & b | c & (a | b)), a & b | c & (a | b)),
    lambda a, b, c: (1 ^ (b | a & c), b | a & c),
    lambda a, b, c: (c & (b | 1 ^ a), a),
    lambda a, b, c: (b, a),
    lambda a, b, c: ((a ^ b) | c, a & b),
    lambda a, b, c: (a ^ b ^ c, c),
)


def cheap_cells(count: int, rng: random.Random, share: float = 0.5) -> list[Cell]:
    return [rng.choice(CHEAP_CELLS) if rng.random() < share else full_adder for _ in range(count)]


def ripple_adder(cells: Sequence[Cell]) -> Unit:
    """These cells in the low columns, and exact ones above them."""

    def add(a: Number, b: Number) -> Number:
        total = carry = 0
        for column, cell in enumerate(cells):
            bit, carry = cell(a >> column & 1, b >> column & 1, carry)
            total = total + (bit << column)
        low = len(cells)
        return total + ((a >> low) + (b >> low) + carry << low)

    return add


def or_adder(low: int) -> Unit:
    """OR gates in the low columns, whose highest pair gives the carry."""
    mask = (1 << low) - 1
    return lambda a, b: (
        ((a >> low) + (b >> low) + ((a & b) >> low - 1 & 1) << low) + ((a | b) & mask)
    )


def block_adder(width: int, block: int) -> Unit:
    """Each block guesses its carry from the block below alone."""
    mask = (1 << block) - 1

    def add(a: Number, b: Number) -> Number:
        total = guess = 0
        for at in range(0, width, block):
            own = (a >> at & mask) + (b >> at & mask)
            kept = own + guess if at + block >= width else own + guess & mask
            total, guess = total + (kept << at), own >> block
        return total

    return add


def array_multiplier(low: int, seed: int, dropped: float = 0.3, cheap: float = 0.4) -> Unit:
    """In its low columns, some partial products are dropped and some adder cells are cheap."""
    rng = random.Random(seed)
    kept = [[i for i in range(column + 1) if rng.random() >= dropped] for column in range(low)]
    cells = [cheap_cells(2 * low, rng, cheap) for _ in range(low)]

    def multiply(a: Number, b: Number) -> Number:
        x, y = ([_small(each >> i & 1) for i in range(low)] for each in (a, b))
        total = a * b - sum((a >> i & 1) * (b & (1 << low - i) - 1) << i for i in range(low))
        carries: list[Number] = []
        for column in range(low):
            bits, carries = [x[i] & y[column - i] for i in kept[column]] + carries, []
            for cell in cells[column]:
                if len(bits) < 2:
                    break
                bit, carry = cell(*bits[:3]) if len(bits) > 2 else full_adder(*bits, 0)
                bits = [*bits[3:], bit]
                carries.append(carry)
            total = total + (_wide(sum(bits)) << column)
        return total + (_wide(sum(carries)) << low)

    return multiply


def booth_multiplier(width: int, low: int) -> Unit:
    """Signed, radix 4, with the low columns of each partial product cut off."""

    def multiply(a: Number, b: Number) -> Number:
        total = 0
        for at in range(0, width, 2):
            digit = (b >> at & 1) + (b << 1 >> at & 1) - 2 * (b >> at + 1 & 1)
            total = total + (a * digit << at >> low << low)
        return total

    return multiply


def two_bit_multiplier(width: int) -> Unit:
    """Built of two-bit multipliers in which 3 times 3 is 7."""

    def threes(x: Number) -> Number:
        return x & x >> 1 & (4 ** (width // 2) - 1) // 3

    return lambda a, b: a * b - 2 * threes(a) * threes(b)


def logarithmic_multiplier(a: Number, b: Number) -> Number:
    """Adds logarithms that are linear between the powers of two."""
    p, q = (1 << _length(each) >> 1 for each in (a, b))
    cross = (a - p) * q + (b - q) * p
    return p * q + cross + (cross >= p * q) * (cross - p * q)


def leading_bits_multiplier(kept: int) -> Unit:
    """Multiplies the leading bits of each operand, the last of them set."""

    def rounded(x: Number) -> Number:
        cut = (_length(x) - kept) * (_length(x) > kept)
        return (x >> cut | (cut > 0)) << cut

    return lambda a, b: rounded(a) * rounded(b)


def horner(coefficients: Sequence[float], x: Number, point: int, kept: int) -> Number:
    """A polynomial of x / 2**point, highest power first, kept to `kept` binary places."""
    total = 0
    for coefficient in coefficients:
        total = (total * x >> point) + round(coefficient * 2**kept)
    return total / 2**kept


def _length(x: Number) -> Number:
    return x.bit_length() if isinstance(x, int) else np.frexp(x)[1].astype(np.int64)


def _small(bit: Number) -> Number:
    return bit if isinstance(bit, int) else bit.astype(np.uint8)


def _wide(count: Number) -> Number:
    return count if isinstance(count, int) else count.astype(np.int64)
