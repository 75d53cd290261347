from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.logic.conditions import Condition, Conjunction
from qaml_dwave.logic.fields import Field

FIELDS = (
    Field.integer("a", -3, 4),
    Field.integer("b", 2, 6),
    Field.choice("mode", "xyz"),
    Field.boolean("flag"),
)
ROWS = list(product(*(range(field.size) for field in FIELDS)))
gaps, codes = st.integers(-4, 9), st.integers(1, 5)
plain = st.one_of(
    st.builds(Condition, st.just(0), codes),
    st.builds(lambda high: Condition(0, high=high), codes),
    st.builds(lambda low, width: Condition(0, low, low + width), codes, st.integers(1, 2)),
    st.builds(
        lambda gap, sign: Condition(0, gap, other=1, sign=sign), gaps, st.sampled_from([1, -1])
    ),
    st.builds(lambda gap: Condition(1, gap, gap + 1, other=0, sign=1), gaps),
    st.builds(lambda some: Condition(2, among=(*some,)), st.sets(st.integers(0, 2), min_size=1)),
    st.just(Condition(3, 1)),
)


@given(st.lists(plain | plain.map(Condition.__invert__), min_size=1, max_size=3))
def test_rows_tables_and_words_agree(conditions):
    conjunction = Conjunction(tuple(conditions))
    words = compile(conjunction.describe(FIELDS), "words", "eval")
    named = [{f.name: f.value(code) for f, code in zip(FIELDS, r, strict=True)} for r in ROWS]
    truth = [bool(eval(words, each)) for each in named]  # noqa: S307 (Python is the reference)
    assert [conjunction.holds_at(row) for row in ROWS] == truth
    assert conjunction.holds(np.array(ROWS, dtype=np.uint64).T).tolist() == truth


def test_comparisons_of_64_bit_fields_are_exact():
    fields = [Field.integer(name, 0, 2**64 - 1) for name in "ab"]
    table = np.array([[2**64 - 1, 2**64 - 2, 0], [2**64 - 2, 2**64 - 1, 2**63]], dtype=np.uint64)
    assert Condition.exceeds(fields, 0, 1).holds(table).tolist() == [True, False, False]
