"""Table I, copied from the paper, against the forms that the code derives."""

import math
from itertools import product

import pytest

from qaml_dwave.paper.hamiltonians.functions import (
    apply_function,
    boolean_form,
    intermediate_form,
    spin_form,
)

# Each row: its text, its function, its intermediate form if it has one, and its spin form.
# Bits are a, b and c; spins are A, B and C, and P for the ancilla.
# fmt: off
TABLE = [
    ("0", lambda a, b: 0, None, lambda A, B, C, P: -C),
    ("~(x1 | x2)", lambda a, b: not (a or b),
     lambda a, b, c: 4*(a*b*c - a*c - b*c) - 2*(a*b - a - b - c) - 1,
     lambda A, B, C, P: P*C - A*C - B*C),
    ("~x1 & x2", lambda a, b: not a and b,
     lambda a, b, c: 4*(-a*b*c + b*c) + 2*(-c + a*b - b) + 1,
     lambda A, B, C, P: -P*C + B*C - C),
    ("~x1", lambda a, b: not a, None, lambda A, B, C, P: -C*A),
    ("x1 & ~x2", lambda a, b: a and not b,
     lambda a, b, c: 4*(a*c - a*b*c) - 2*(a - a*b + c) + 1,
     lambda A, B, C, P: A*C - P*C - C),
    ("~x2", lambda a, b: not b, None, lambda A, B, C, P: -C*B),
    ("x1 ^ x2", lambda a, b: a != b,
     lambda a, b, c: -8*a*b*c + 4*(a*c + b*c + a*b) - 2*(a + b + c) + 1,
     lambda A, B, C, P: -2*P*C + A*C + B*C - C),
    ("~(x1 & x2)", lambda a, b: not (a and b),
     lambda a, b, c: -4*a*b*c + 2*(c + a*b) - 1,
     lambda A, B, C, P: -P*C),
    ("x1 & x2", lambda a, b: a and b,
     lambda a, b, c: 4*a*b*c - 2*(c + a*b) + 1,
     lambda A, B, C, P: P*C),
    ("~(x1 ^ x2)", lambda a, b: a == b,
     lambda a, b, c: 8*a*b*c - 4*(a*c + b*c + a*b) + 2*(a + b + c) - 1,
     lambda A, B, C, P: 2*P*C - A*C - B*C + C),
    ("x2", lambda a, b: b, None, lambda A, B, C, P: C*B),
    ("~x1 | x2", lambda a, b: not a or b,
     lambda a, b, c: -4*(a*c - a*b*c) + 2*(a - a*b + c) - 1,
     lambda A, B, C, P: -A*C + P*C + C),
    ("x1", lambda a, b: a, None, lambda A, B, C, P: C*A),
    ("x1 | ~x2", lambda a, b: a or not b,
     lambda a, b, c: -4*(-a*b*c + b*c) - 2*(-c + a*b - b) - 1,
     lambda A, B, C, P: P*C - B*C + C),
    ("x1 | x2", lambda a, b: a or b,
     lambda a, b, c: -4*(a*b*c - a*c - b*c) + 2*(a*b - a - b - c) + 1,
     lambda A, B, C, P: -P*C + A*C + B*C),
    ("1", lambda a, b: 1, None, lambda A, B, C, P: C),
]
# fmt: on


def value(polynomial, **values):
    return sum(size * math.prod(values[name] for name in term) for term, size in polynomial.items())


def spin_form_is_the_vote(row, spin):
    _, function, _, spins = TABLE[row]
    return all(
        spins(spin(a), spin(b), spin(c), spin(a * b)) == (1 if c == function(a, b) else -1)
        for a, b, c in product((0, 1), repeat=3)
    )


@pytest.mark.parametrize("row", range(16))
def test_all_three_forms_of_a_row_are_the_papers_and_vote_alike(row):
    text, function, intermediate, spins = TABLE[row]
    assert boolean_form(row) == f"x3 == {text}"
    for a, b, c in product((0, 1), repeat=3):
        vote = 1 if c == function(a, b) else -1
        assert apply_function(row, a, b) == function(a, b)
        assert value(intermediate_form(row), x1=a, x2=b, x3=c) == vote
        assert intermediate is None or intermediate(a, b, c) == vote
    assert spin_form_is_the_vote(row, lambda bit: 2 * bit - 1)
    # Also where the ancilla is wrong, which decides what a penalty must outweigh.
    for z1, z2, z3, za in product((-1, 1), repeat=4):
        assert value(spin_form(row), Z1=z1, Z2=z2, Z3=z3, Za=za) == spins(z1, z2, z3, za)


def test_the_sign_convention_that_the_paper_states_breaks_eight_rows():
    assert sum(not spin_form_is_the_vote(row, lambda bit: (-1) ** bit) for row in range(16)) == 8
