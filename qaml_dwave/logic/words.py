"""Integers as literals of a network, with Python's arithmetic: nothing overflows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network

MOST_NODES = 300_000


class NotEncodableError(Exception):
    """Something has no exact form as gates, or too large a one. The message is a clause."""


@dataclass(frozen=True, order=True)
class Word:
    """An integer from `low` to `high` in two's complement: lowest bit first, and the sign last."""

    bits: tuple[Literal, ...]
    low: int
    high: int

    @classmethod
    def within(cls, bits: Sequence[Literal], low: int, high: int) -> "Word":
        """Return the word of these bits, without those that its bounds decide."""
        if low >= high:
            return cls.constant(low)
        width = _width(low, high)
        *body, sign = _extended(bits, width)
        return cls((*body, FALSE if low >= 0 else TRUE if high < 0 else sign), low, high)

    @classmethod
    def constant(cls, value: int) -> "Word":
        return cls(tuple(value >> at & 1 for at in range(_width(value, value))), value, value)

    @classmethod
    def unsigned(cls, bits: Sequence[Literal]) -> "Word":
        return cls((*bits, FALSE), 0, 2 ** len(bits) - 1)

    @property
    def negative(self) -> Literal:
        return self.bits[-1]

    def shifted(self, places: int) -> "Word":
        """Return this word moved up by a fixed count, or down by a negative one."""
        if places >= 0:
            return Word((FALSE,) * places + self.bits, self.low << places, self.high << places)
        down = min(-places, len(self.bits) - 1)
        return Word.within(self.bits[down:], self.low >> down, self.high >> down)


ZERO, ONE = Word((FALSE,), 0, 0), Word((TRUE, FALSE), 1, 1)


class Arithmetic:
    """Adds to `network` the gates of operations on words, until it has `most_nodes`.

    Where Python would raise (a zero divisor, a negative shift or power), a result means nothing.

    >>> Arithmetic(Network()).divmod(Word.constant(-7), Word.constant(3))[1].bits
    (0, 1, 0)
    """

    def __init__(self, network: Network, most_nodes: int = MOST_NODES) -> None:
        self.network, self._most_nodes = network, most_nodes

    def nonzero(self, a: Word) -> Literal:
        return self.network.any_of(a.bits)

    def equal(self, a: Word, b: Word) -> Literal:
        if a.high < b.low or b.high < a.low:
            return FALSE
        return self.network.any_of(self.network.xor(*pair) for pair in self._pairs(a, b)) ^ 1

    def less(self, a: Word, b: Word) -> Literal:
        return self.subtract(a, b).negative

    def choose(self, test: Literal, a: Word, b: Word) -> Word:
        if test in (FALSE, TRUE):
            return a if test == TRUE else b
        bits = [self.network.choose(test, *pair) for pair in self._pairs(a, b)]
        return Word.within(bits, min(a.low, b.low), max(a.high, b.high))

    def and_(self, a: Word, b: Word) -> Word:
        word = self._bitwise(self.network.and_, a, b)
        masks = [each.high for each in (a, b) if each.low >= 0]
        return Word.within(word.bits, 0, min(masks)) if masks else word

    def or_(self, a: Word, b: Word) -> Word:
        return self._bitwise(self.network.or_, a, b)

    def xor(self, a: Word, b: Word) -> Word:
        return self._bitwise(self.network.xor, a, b)

    def add(self, a: Word, b: Word) -> Word:
        low, high = a.low + b.low, a.high + b.high
        return Word.within(self._sum(a.bits, b.bits, FALSE, _width(low, high)), low, high)

    def subtract(self, a: Word, b: Word) -> Word:
        low, high = a.low - b.high, a.high - b.low
        inverted = [bit ^ 1 for bit in b.bits]
        return Word.within(self._sum(a.bits, inverted, TRUE, _width(low, high)), low, high)

    def absolute(self, a: Word) -> Word:
        return Word.within(self._negated_if(a.negative, a).bits, 0, max(-a.low, a.high))

    def multiply(self, a: Word, b: Word) -> Word:
        # One order for a * b and b * a, since no solver could prove wide ones equal.
        a, b = sorted((a, b), key=lambda word: (word.low == word.high, word))
        corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
        low, high = min(corners), max(corners)
        width, total = _width(low, high), [FALSE]
        for place, bit in enumerate(b.bits[:width]):
            # The sign's weight is negative, so its row is subtracted.
            minus = int(place == len(b.bits) - 1)
            if bit != FALSE:
                row = [self.network.and_(bit, each) ^ minus for each in a.shifted(place).bits]
                total = self._sum(total, row, minus, width)
        return Word.within(total, low, high)

    def divmod(self, a: Word, b: Word) -> tuple[Word, Word]:
        """Return ``a // b`` and ``a % b``, which round towards minus infinity."""
        if b.low == b.high > 0 and b.low.bit_count() == 1:
            return a.shifted(1 - b.low.bit_length()), self.and_(a, Word.constant(b.low - 1))
        divisor = self.absolute(b)
        quotient, rest = self._long_division(self.absolute(a), divisor)
        opposite = self.network.xor(a.negative, b.negative)
        rounded = self.network.and_(opposite, self.nonzero(rest))
        if rounded != FALSE:
            quotient = self.add(quotient, Word.unsigned([rounded]))
            rest = self.choose(rounded, self.subtract(divisor, rest), rest)
        rest = self._negated_if(b.negative, rest)
        rest = Word.within(rest.bits, min(0, b.low + 1), max(0, b.high - 1))
        return self._negated_if(opposite, quotient), rest

    def shift_left(self, a: Word, count: Word) -> Word:
        for place, bit in enumerate(_magnitude_bits(count)):
            a = self.choose(bit, a.shifted(2**place), a)
        return a

    def shift_right(self, a: Word, count: Word) -> Word:
        for place, bit in enumerate(_magnitude_bits(count)):
            a = self.choose(bit, a.shifted(-(2**place)), a)
        return a

    def power(self, a: Word, exponent: Word) -> Word:
        result = ONE
        for place, bit in enumerate(_magnitude_bits(exponent)):
            a = self.multiply(a, a) if place else a
            factor = self.choose(bit, a, ONE)
            result = factor if result == ONE else self.multiply(result, factor)
        return result

    def _long_division(self, a: Word, divisor: Word) -> tuple[Word, Word]:
        digits, rest = [], ZERO
        for bit in reversed(a.bits[:-1]):
            rest = Word.within((bit, *rest.bits), 0, 2 * rest.high + 1)
            reduced = self.subtract(rest, divisor)
            digits.append(reduced.negative ^ 1)
            kept = self.choose(reduced.negative, rest, reduced)
            rest = Word.within(kept.bits, 0, min(rest.high, divisor.high - 1))
        return Word.unsigned(digits[::-1]), rest

    def _negated_if(self, test: Literal, a: Word) -> Word:
        return a if test == FALSE else self.choose(test, self.subtract(ZERO, a), a)

    def _bitwise(self, gate: Callable[[Literal, Literal], Literal], a: Word, b: Word) -> Word:
        bits = [gate(*pair) for pair in self._pairs(a, b)]
        half = 2 ** (len(bits) - 1)
        return Word.within(bits, 0 if bits[-1] == FALSE else -half, half - 1)

    def _sum(
        self, a: Sequence[Literal], b: Sequence[Literal], carry: Literal, width: int
    ) -> list[Literal]:
        self._check_size()
        network, bits = self.network, []
        for x, y in zip(_extended(a, width), _extended(b, width), strict=True):
            odd = network.xor(x, y)
            bits.append(network.xor(odd, carry))
            carry = network.or_(network.and_(x, y), network.and_(odd, carry))
        return bits

    def _pairs(self, a: Word, b: Word) -> list[tuple[Literal, Literal]]:
        self._check_size()
        width = max(len(a.bits), len(b.bits))
        return list(zip(_extended(a.bits, width), _extended(b.bits, width), strict=True))

    def _check_size(self) -> None:
        if len(self.network) > self._most_nodes:
            raise NotEncodableError(f"its arithmetic needs more than {self._most_nodes:,} gates")


def _width(low: int, high: int) -> int:
    return 1 + max((~each if each < 0 else each).bit_length() for each in (low, high))


def _extended(bits: Sequence[Literal], width: int) -> list[Literal]:
    return [*bits[:width], *[bits[-1]] * (width - len(bits))]


def _magnitude_bits(word: Word) -> tuple[Literal, ...]:
    """Return the bits that can be set while the word is not negative."""
    return word.bits[: max(word.high, 0).bit_length()]
