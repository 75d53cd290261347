"""Fifteen functions, each built in two ways: `design(network, size, other)` gives its outputs."""

import functools

from qaml_dwave.logic.network import FALSE, TRUE, Network
from search_benchmark import words as w
from search_benchmark.words import Word

CRC24 = 0x864CFB


def greater(n: Network, size: int, other: bool) -> Word:
    compare = w.greater_by_tree if other else w.greater_by_carry
    return [compare(n, w.word(n, "a", size), w.word(n, "b", size))]


def in_range(n: Network, size: int, other: bool) -> Word:
    low, x, high = (w.word(n, name, size) for name in ("low", "x", "high"))
    compare = w.greater_from_the_top if other else w.greater_by_carry
    return [n.and_(compare(n, low, x) ^ 1, compare(n, x, high) ^ 1)]


def add(n: Network, size: int, other: bool) -> Word:
    a, b = w.word(n, "a", size), w.word(n, "b", size)
    return w.prefix_sum(n, a, b, dense=True) if other else w.ripple_sum(n, a, b)


def add_three(n: Network, size: int, other: bool) -> Word:
    a, b, c = (w.word(n, name, size) for name in "abc")
    if other:
        return w.prefix_sum(n, *w.carry_save(n, [a, b, c], size + 2))[: size + 2]
    return w.ripple_sum(n, w.ripple_sum(n, a, b), c)


def count(n: Network, size: int, other: bool) -> Word:
    return (w.count_by_columns if other else w.count_by_tree)(n, w.word(n, "x", size))


def quorum(n: Network, size: int, other: bool) -> Word:
    votes, needed = w.word(n, "x", size), 3 * size // 4
    if other:
        return [w.count_in_unary(n, votes)[needed]]
    total = w.count_by_tree(n, votes)
    return [w.greater_by_carry(n, total, w.constant(needed - 1, len(total)))]


def maximum(n: Network, size: int, other: bool) -> Word:
    a, b, c, d = (w.word(n, name, size) for name in "abcd")
    compare = w.greater_by_tree if other else w.greater_by_carry

    def larger(x: Word, y: Word) -> Word:
        return w.select(n, compare(n, x, y), x, y)

    return larger(larger(a, c), larger(b, d)) if other else functools.reduce(larger, (a, b, c, d))


def median(n: Network, size: int, other: bool) -> Word:
    a, b, c = (w.word(n, name, size) for name in "abc")
    if other:
        ab, bc, ac = (w.greater_from_the_top(n, x, y) for x, y in ((a, b), (b, c), (a, c)))
        return w.select(n, n.xor(ab, bc), w.select(n, n.xor(ab, ac), a, c), b)
    swap = w.greater_by_carry(n, a, b)
    low, high = w.select(n, swap, b, a), w.select(n, swap, a, b)
    high = w.select(n, w.greater_by_carry(n, high, c), c, high)
    return w.select(n, w.greater_by_carry(n, low, high), low, high)


def crc(n: Network, size: int, other: bool) -> Word:
    """Whether a message has the given CRC-24: by a shift register, or by its parity matrix."""
    message, given = w.word(n, "m", size), w.word(n, "c", 24)
    # The matrix is the same register, run on sets of message bits.
    state, xor = [0] * 24, int.__xor__ if other else n.xor
    for bit in [1 << at for at in range(size)] if other else message:
        top = xor(state[-1], bit)
        state = [xor(x, top) if CRC24 >> at & 1 else x for at, x in enumerate([0, *state[:-1]])]
    if other:
        state = [n.parity(m for at, m in enumerate(message) if row >> at & 1) for row in state]
        return [n.any_of(map(n.xor, state, given)) ^ 1]
    return [functools.reduce(n.or_, map(n.xor, state, given)) ^ 1]


def checksum(n: Network, size: int, other: bool) -> Word:
    """Whether four words sum to all ones, with end-around carry."""
    rows = [w.word(n, name, size) for name in "abcd"]
    if other:
        total = w.prefix_sum(n, *w.carry_save(n, rows, size + 2))[: size + 2]
        return [n.all_of(w.prefix_sum(n, total[:size], total[size:])[:size])]
    total = rows[0]
    for row in rows[1:]:
        *total, carry = w.ripple_sum(n, total, row)
        total = w.ripple_sum(n, total, [carry])[:size]
    return [functools.reduce(n.and_, total)]


def multiply(n: Network, size: int, other: bool) -> Word:
    return _sum_of(n, _products(n, size), 2 * size, other)


def multiply_add(n: Network, size: int, other: bool) -> Word:
    return _sum_of(n, [*_products(n, size), w.word(n, "c", 3 * size)], 3 * size + 1, other)


def _products(n: Network, size: int) -> list[Word]:
    return w.partial_products(n, w.word(n, "a", size), w.word(n, "b", size))


def _sum_of(n: Network, rows: list[Word], width: int, other: bool) -> Word:
    if other:
        return w.prefix_sum(n, *w.carry_save(n, rows, width))[:width]
    return w.padded(functools.reduce(functools.partial(w.ripple_sum, n), rows), width)


def arbiter(n: Network, size: int, other: bool) -> Word:
    """Grant the first request that the mask allows, or else the first of all."""
    requests, mask = w.word(n, "r", size), w.word(n, "m", size)
    allowed = list(map(n.and_, requests, mask))
    if other:
        chosen = w.select(n, n.any_of(allowed), allowed, requests)
        return [n.and_(bit, n.any_of(chosen[:at]) ^ 1) for at, bit in enumerate(chosen)]
    taken, grants = FALSE, []
    for bit in allowed + requests:
        grants.append(n.and_(bit, taken ^ 1))
        taken = n.or_(taken, bit)
    return list(map(n.or_, grants[:size], grants[size:]))


def lookup(n: Network, size: int, other: bool) -> Word:
    """Return whether a key matches one of four tags, and the four data bits of the first match."""
    key = w.word(n, "k", size)
    entries = [(w.word(n, f"t{at}_", size), w.word(n, f"d{at}_", 4)) for at in range(4)]
    result = [FALSE] * 5
    if other:
        for tag, data in entries:
            first = n.and_(n.any_of(map(n.xor, key, tag)) ^ 1, result[0] ^ 1)
            result = [
                n.or_(x, n.and_(first, y)) for x, y in zip(result, [TRUE, *data], strict=True)
            ]
        return result
    for tag, data in entries[::-1]:
        unequal = n.or_(w.greater_by_carry(n, key, tag), w.greater_by_carry(n, tag, key))
        result = w.select(n, unequal, result, [TRUE, *data])
    return result


def lock(n: Network, size: int, other: bool) -> Word:
    """A lock unrolled for `size` key presses: each right key advances, and a wrong one resets.

    The state is a binary counter, or one-hot. It opens, and stays open, after `size - 3` keys.
    """
    code = [(5 * at * at + 3 * at + 1) % 7 for at in range(size - 3)]
    width = len(code).bit_length()
    state = [TRUE] + [FALSE] * len(code) if other else [FALSE] * width

    def equals(bits: Word, value: int) -> int:
        return n.all_of(bit ^ 1 ^ value >> at & 1 for at, bit in enumerate(bits))

    for step in range(size):
        key = w.word(n, f"k{step}_", 3)
        if other:
            moved = [n.and_(state[at], equals(key, digit)) for at, digit in enumerate(code)]
            moved[-1] = n.or_(moved[-1], state[-1])
            state = [n.any_of(moved) ^ 1, *moved]
            continue
        right = n.any_of(n.and_(equals(state, at), equals(key, k)) for at, k in enumerate(code))
        moved = [n.and_(right, bit) for bit in w.ripple_sum(n, state, [TRUE])[:width]]
        state = w.select(n, equals(state, len(code)), state, moved)
    return [state[-1] if other else equals(state, len(code))]


DESIGNS = [
    ("comparators", greater, (32, 48, 64)),
    ("comparators", in_range, (24, 32, 40)),
    ("adders", add, (32, 48, 64)),
    ("adders", add_three, (24, 32, 40)),
    ("counts", count, (32, 48, 64)),
    ("counts", quorum, (32, 40, 48)),
    ("maxima", maximum, (24, 28, 32)),
    ("maxima", median, (24, 28, 32)),
    ("checksums", crc, (16, 24, 32)),
    ("checksums", checksum, (24, 28, 32)),
    ("multipliers", multiply, (12, 14, 16)),
    ("multipliers", multiply_add, (8, 10, 12)),
    ("control", arbiter, (24, 32, 48)),
    ("control", lookup, (24, 28, 32)),
    ("control", lock, (11, 12, 14)),
]
