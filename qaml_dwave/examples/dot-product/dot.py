"""A dot product of three pairs of signed bytes: exact, and with cheaper multipliers."""


def exact(a1: int, b1: int, a2: int, b2: int, a3: int, b3: int) -> int:
    return a1 * b1 + a2 * b2 + a3 * b3


def truncated(a1: int, b1: int, a2: int, b2: int, a3: int, b3: int) -> int:
    return booth(a1, b1, 7) + booth(a2, b2, 7) + booth(a3, b3, 6)


def booth(a: int, b: int, cut: int) -> int:
    """Multiply in radix 4, without the lowest `cut` columns of each partial product."""
    total = 0
    for place in (0, 2, 4, 6):
        digit = (b >> place & 1) + (b << 1 >> place & 1) - 2 * (b >> place + 1 & 1)
        total += a * digit << place >> cut << cut
    return total
