import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.logic.fields import Field, random_codes
from qaml_dwave.verification.worst_case.spins import MOST_SPINS, InputSpins

BOUNDS = st.tuples(st.integers(-(2**63), 5), st.integers(0, 2**63 - 1)).filter(
    lambda b: b[0] <= b[1]
)


@given(st.lists(BOUNDS, max_size=3), st.sampled_from([0, 4]))
def test_spins_spell_every_input_and_any_read_is_in_range(bounds, wall_digits):
    fields = [Field.integer(f"x{at}", *each) for at, each in enumerate(bounds)]
    fields += [Field.boolean("flag"), Field.choice("mode", range(20))]
    spins, rng = InputSpins(fields, wall_digits), np.random.default_rng(0)
    codes = random_codes(fields, 20, rng)
    assert len(set(spins.names)) == len(spins.owners) == len(spins.places)
    assert np.array_equal(spins.decode(spins.encode(codes), [0] * len(fields)), codes)
    read = spins.decode(rng.random((20, len(spins.names))) < 0.8, codes[0].tolist())
    assert all(
        code < field.size for row in read.tolist() for code, field in zip(row, fields, strict=True)
    )


def test_too_many_bits_keep_their_highest_digits():
    fields = [Field.integer(f"x{at}", 0, 2**32 - 1) for at in range(40)]
    spins, codes = InputSpins(fields), random_codes(fields, 1, np.random.default_rng(0))
    assert len(spins.names) <= MOST_SPINS and not spins.is_complete
    assert np.array_equal(spins.decode(spins.encode(codes), codes[0].tolist()), codes)
