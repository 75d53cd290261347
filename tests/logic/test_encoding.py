import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.logic import encoding as bits
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field, random_codes

FIELDS = (
    Field.integer("wide", -(2**63), 2**63 - 1),
    Field.integer("small", -5, 20),
    Field.choice("mode", ["a", "b", "c"]),
    Field.boolean("flag"),
)
ENCODING = bits.Encoding(
    FIELDS,
    [
        *(Condition(0, low=cut) for cut in (1, 2**63, 2**64 - 1)),
        *(Condition(1, low=cut) for cut in (3, 4)),
        *(Condition(2, among=(code,)) for code in (0, 2)),
        *bits.boolean_bits(FIELDS),
    ],
)
KNOWN = np.ones(len(ENCODING.bits), dtype=bool)


def read(codes):
    return np.column_stack([bit.holds(codes.T) for bit in ENCODING.bits])


@given(st.lists(st.booleans(), min_size=len(KNOWN), max_size=len(KNOWN)))
def test_any_read_decodes_to_a_legal_input(sample):
    (codes,) = ENCODING.decode(np.array([sample]), KNOWN, np.random.default_rng(0)).tolist()
    assert all(0 <= code < field.size for code, field in zip(codes, FIELDS, strict=True))


def test_a_legal_read_decodes_to_an_input_with_the_same_bits():
    rng = np.random.default_rng(0)
    codes = random_codes(FIELDS, 200, rng)
    codes[:2, 0] = [0, 2**64 - 1]
    assert (read(ENCODING.decode(read(codes), KNOWN, rng)) == read(codes)).all()


def test_two_comparisons_that_fail_decode_to_equal_fields():
    fields = (Field.integer("a", 0, 10**9), Field.integer("b", -(10**9), 10**9))
    exceeds = [Condition.exceeds(fields, 0, 1), Condition.exceeds(fields, 1, 0)]
    codes = bits.Encoding(fields, exceeds).decode(
        np.zeros((20, 2), dtype=bool), np.ones(2, dtype=bool), np.random.default_rng(0)
    )
    assert all(fields[0].value(a) == fields[1].value(b) for a, b in codes.tolist())
