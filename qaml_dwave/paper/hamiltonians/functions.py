"""The 16 Boolean functions of two bits, numbered as in Table I of the paper.

Row ``i`` of the table is the weak classifier ``x3 == f_i(x1, x2)``, which votes +1 or -1. Its
polynomial forms map each product of variables to its coefficient.
"""

FUNCTION_COUNT = 16

Polynomial = dict[tuple[str, ...], int]

_FORMULAS = (
    "0",
    "~({a} | {b})",
    "~{a} & {b}",
    "~{a}",
    "{a} & ~{b}",
    "~{b}",
    "{a} ^ {b}",
    "~({a} & {b})",
    "{a} & {b}",
    "~({a} ^ {b})",
    "{b}",
    "~{a} | {b}",
    "{a}",
    "{a} | ~{b}",
    "{a} | {b}",
    "1",
)


def apply_function(index: int, a: int, b: int) -> int:
    """Return ``f_index(a, b)``; 8 is AND, 14 is OR and 6 is XOR."""
    return (index >> (2 * a + b)) & 1


def boolean_form(index: int, a: str = "x1", b: str = "x2", output: str = "x3") -> str:
    """Return the row as a statement about named bits.

    Args:
        index: The row of Table I, from 0 to 15.
        a: The first input's name.
        b: The second's.
        output: The output's.

    Returns:
        An equation, as text.

    >>> boolean_form(8)
    'x3 == x1 & x2'
    """
    return f"{output} == {_FORMULAS[index].format(a=a, b=b)}"


def intermediate_form(index: int) -> Polynomial:
    """Return the row's vote, ``(2 x3 - 1)(2 f - 1)``, over the bits x1, x2 and x3.

    Args:
        index: The row of Table I, from 0 to 15.

    Returns:
        The coefficient of each product of bits.

    >>> intermediate_form(8)
    {(): 1, ('x1', 'x2'): -2, ('x3',): -2, ('x1', 'x2', 'x3'): 4}
    """
    constant, a, b, product = _coefficients(index)
    sign: Polynomial = {
        (): 2 * constant - 1,
        ("x1",): 2 * a,
        ("x2",): 2 * b,
        ("x1", "x2"): 2 * product,
    }
    terms = {bits: -value for bits, value in sign.items()}
    terms.update({(*bits, "x3"): 2 * value for bits, value in sign.items()})
    return {bits: value for bits, value in terms.items() if value}


def spin_form(index: int) -> Polynomial:
    """Return the row's vote over spins ``Z = 2x - 1``, with Za for the ancilla ``x1 * x2``.

    Args:
        index: The row of Table I, from 0 to 15.

    Returns:
        The coefficient of each product of spins.

    >>> spin_form(8)
    {('Za', 'Z3'): 1}
    """
    constant, a, b, product = _coefficients(index)
    terms: Polynomial = {
        ("Za", "Z3"): product,
        ("Z1", "Z3"): a,
        ("Z2", "Z3"): b,
        ("Z3",): 2 * constant - 1 + a + b + product,
    }
    return {spins: value for spins, value in terms.items() if value}


def _coefficients(index: int) -> tuple[int, int, int, int]:
    """Return the coefficients of 1, a, b and ab in ``f_index``."""
    f00, f01, f10, f11 = (apply_function(index, a, b) for a in (0, 1) for b in (0, 1))
    return f00, f10 - f00, f01 - f00, f11 - f10 - f01 + f00
