"""The 16 Boolean functions of two bits, numbered as in Table I of the paper."""

FUNCTION_COUNT = 16


def apply_function(index: int, a: int, b: int) -> int:
    """Return ``f_index(a, b)``; 8 is AND, 14 is OR and 6 is XOR."""
    return (index >> (2 * a + b)) & 1
