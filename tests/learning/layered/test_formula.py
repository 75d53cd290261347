import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.learning.layered.formula import (
    ALWAYS,
    NEVER,
    all_of,
    any_of,
    at_least,
    greater,
    leaf,
    number_at_least,
    parity,
    weighted_vote,
)
from qaml_dwave.learning.layered.gates import Evaluator
from qaml_dwave.learning.layered.wording import describe

NAMES = "abcdef"
LEAVES = A, B, C, D, _, _ = [leaf(name) for name in NAMES]
BITS = (np.arange(64) >> np.arange(6)[::-1, None] & 1).astype(bool)


def values(formula):
    return Evaluator([formula])(dict(zip(NAMES, BITS, strict=True)), 64)[0]


@given(st.lists(st.integers(-20, 20).filter(bool), max_size=6), st.integers(-60, 60))
def test_a_vote_is_a_weighted_sum(weights, least):
    vote = weighted_vote(least, list(zip(LEAVES, weights, strict=False)))
    assert (values(vote) == (np.array(weights) @ BITS[: len(weights)] >= least)).all()


def test_numbers_compare_as_numbers():
    rows = np.arange(64)
    assert (
        values(greater(zip(LEAVES[:3], LEAVES[3:], strict=True))) == (rows // 8 > rows % 8)
    ).all()
    for least in range(66):
        assert (values(number_at_least(least, LEAVES)) == (rows >= least)).all()


def test_a_parity_absorbs_constants_and_inversions():
    assert parity([~B, ALWAYS, parity([A, ~C]), NEVER]) == ~parity([A, B, C])
    assert parity([ALWAYS, ALWAYS]) == NEVER


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (any_of([all_of([B, ~A, B]), C]), "c or (not a and b)"),
        (all_of([~parity([A, B]), C]), "c and (not (a xor b))"),
        (~greater([(A, C), (B, D)]), "number(a, b) <= number(c, d)"),
        (weighted_vote(2, [(A, 3), (B, -2)]), "vote(3 if a, 2 if not b) >= 4"),
        (
            all_of([at_least(1, [A, B, C]), ~at_least(3, [A, B, C])]),
            "sum#1 >= 1 and sum#1 < 3, where sum#1 = count(a, b, c)",
        ),
    ],
)
def test_wording(formula, text):
    assert describe(formula, []) == text
