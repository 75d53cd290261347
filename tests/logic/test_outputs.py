import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.logic.outputs import MOST_CHOICES, MOST_THRESHOLDS, OutputCoding
from qaml_dwave.logic.rows import Rows


def column(values):
    return np.array(list(values), dtype=object)


def coding_of(*sides):
    rows = [Rows(np.zeros((len(side), 0), np.uint64), {"y": column(side)}) for side in sides]
    return OutputCoding.from_rows(["y"], rows)


def round_trip(coding, values):
    return coding.decode("y", coding.encode("y", column(values))).tolist()


def test_a_boolean_is_one_bit_with_its_own_name():
    for coding in (coding_of([0, 1, None]), coding_of([]), OutputCoding.boolean(["y"])):
        assert coding.bits("y") == ("y",)
        assert coding.encode("y", column([1, 0, None]))["y"].tolist() == [True, False, False]


def test_a_value_that_one_side_alone_gave_has_a_bit():
    coding = coding_of(["up", "up", "down"], ["up", "down", "stall"])
    assert coding.bits("y") == ("y == 'up'", "y == 'down'", "y == 'stall'")


@given(
    st.lists(
        st.integers(-(2**64), 2**64) | st.sampled_from(["", "1", "up", "a b"]),
        min_size=1,
        max_size=12,
    )
)
def test_few_values_survive_the_round_trip(values):
    assert round_trip(coding_of(values), values) == values


def test_many_numbers_keep_their_order_and_both_ends():
    values = [*range(-500, 500), "crash"]
    coding = coding_of(values)
    *numbers, word = round_trip(coding, values)
    assert len(coding.bits("y")) == MOST_THRESHOLDS + 1
    assert word == "crash"
    assert numbers == sorted(numbers)
    assert (numbers.count(-500), numbers.count(499)) == (1, 1)


def test_many_words_keep_the_commonest():
    coding = coding_of([*(f"word {index}" for index in range(50)), "usual", "usual"])
    assert len(coding.bits("y")) == MOST_CHOICES
    assert round_trip(coding, ["usual"]) == ["usual"]
