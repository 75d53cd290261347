"""Integers and choices, as inputs and as outputs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.learning.layered import QUICK, THOROUGH
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.outputs import OutputCoding
from tests.support.learning import as_rows, draw, learn

FIELDS = [
    Field.integer("altitude", 0, 10_000),
    Field.integer("left", -100, 100),
    Field.integer("right", -50, 150),
    Field.boolean("gear"),
    Field.choice("mode", ["cruise", "climb", "land"]),
]
CODES = draw(FIELDS, 1000)
ALTITUDE, LEFT, RIGHT, GEAR, MODE = (CODES.astype(int) + [field.low for field in FIELDS]).T
ALERT = (ALTITUDE < 600) & (GEAR == 0) | (LEFT > RIGHT) & (MODE == 2)


def test_cuts_land_on_round_numbers_beside_comparisons_and_choices():
    rule = learn(FIELDS, CODES, {"alert": ALERT}).rules["alert"]
    assert rule == "(altitude < 600 and not gear) or (left > right and mode == 'land')"


def test_an_interval_reads_as_an_interval():
    rule = learn(FIELDS, CODES, {"y": (LEFT >= -20) & (LEFT < 30)}).rules["y"]
    assert rule == "left >= -20 and left < 30"


def test_quick_models_all_fit_but_cut_anywhere_in_the_gap():
    fields, codes = [Field.integer("n", -(2**63), 2**63 - 1)], np.array([[5], [2**64 - 5]], "u8")
    columns = {"y": np.array([False, True])}
    models = [learn(fields, codes, columns, seed=seed, effort=QUICK) for seed in range(12)]
    assert all(learned.training_errors == 0 for learned in models)
    cuts = [learned.model.encoding.bits[0].code for learned in models]
    assert min(cuts) < 2**62 < 3 * 2**62 < max(cuts)


def test_a_seed_repeats():
    first, again = (learn(FIELDS, CODES, {"y": ALERT}, seed=3, effort=QUICK) for _ in range(2))
    assert first.rules == again.rules


def test_a_choice_output_is_predicted_through_its_bits():
    columns = {"advice": np.where(ALERT, "climb", np.where(GEAR, "hold", "descend"))}
    coding = OutputCoding.from_rows(columns, [as_rows(CODES, columns)])
    predicted = learn(FIELDS, CODES, columns).model.predict(CODES)
    assert (coding.decode("advice", predicted) == columns["advice"]).all()


@pytest.mark.parametrize("effort", [QUICK, THOROUGH])
@given(
    st.lists(st.tuples(st.integers(-(2**63), 9), st.sampled_from([1, 2, 7, 2**64])), max_size=3),
    st.integers(0, 2**16),
)
def test_errors_are_only_those_that_contradictions_force(effort, ranges, seed):
    fields = [Field.integer(f"n{k}", low, low + size - 1) for k, (low, size) in enumerate(ranges)]
    fields.append(Field.choice("mode", "abc"))
    codes, labels = draw(fields, 20, seed), np.random.default_rng(seed + 1).random(20) < 0.4
    kinds = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
    forced = np.minimum(np.bincount(kinds, labels), np.bincount(kinds, ~labels)).sum()
    assert learn(fields, codes, {"y": labels}, seed=seed, effort=effort).training_errors == forced
