"""The guided loop's parts, each against a direct statement of what it promises."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field
from qaml_dwave.verification.guided.boundaries import Boundaries, Change
from qaml_dwave.verification.guided.cuts import place_along
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.labels import Piece, find_pieces
from qaml_dwave.verification.guided.regions import find_regions
from qaml_dwave.verification.guided.values import Values
from qaml_dwave.verification.guided.walks import with_code

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
codes = st.integers(-50, 50)


def probes_to_find(field, cut):
    values = Values(Boundaries([field]), History(1, []), random.Random(0), lambda: 0)
    low, high, probes = 0, field.size - 1, 0
    while high - low > 1:
        code = values.split(0, (low,), low, high)
        assert low < code < high
        low, high = (low, code) if code >= cut else (code, high)
        probes += 1
    return probes


@quick
@given(st.integers(1, 2**64 - 1))
def test_bisection_is_never_much_worse_than_halving(cut):
    assert probes_to_find(Field.integer("x", -(2**63), 2**63 - 1), cut) <= 80


def test_bisection_finds_round_thresholds_sooner_than_halving():
    field = Field.integer("x", 0, 100_000)
    assert max(probes_to_find(field, cut) for cut in (500, 501, 20_000, 75_001)) < 16


@quick
@given(codes, codes, codes, st.sampled_from([1, -1]), st.sampled_from([0, 1]))
def test_a_cut_flips_at_its_place_along_either_field(x, y, offset, sign, position):
    cut = Condition(0, offset, other=1, sign=sign)
    place = place_along(cut, position, (x, y))
    below, above = (with_code((x, y), position, code) for code in (place - 1, place))
    assert cut.holds_at(below) != cut.holds_at(above)


def test_two_crossings_reveal_a_comparison_between_fields():
    boundaries = Boundaries([Field.integer(name, 0, 9999) for name in "xy"])
    for y in (363, 4012):
        boundaries.record(Change(0, "no", "yes"), 0, ((y + 136, y), (y + 137, y)))
    assert [each.cut for each in boundaries.trusted(0)] == [Condition(0, 137, other=1, sign=1)]


def test_a_clamp_is_labelled_by_its_limits_and_the_field_it_copies():
    rng = random.Random(0)
    keys = [(rng.randrange(1000), rng.randrange(1000)) for _ in range(200)]
    samples = [(key, max(200, min(key[0] + 35, 800))) for key in keys]
    assert set(find_pieces(samples, [0, 1])) == {200, 800, Piece(0, 35)}


def test_regions_are_the_terms_of_a_disjunction():
    history = History(1, [])
    for number in range(32):
        a, b, c, d, _ = key = tuple(number >> bit & 1 for bit in range(5))
        history.add(Row(key, ((a and not b) or (c and d),)))
    regions = find_regions(history, 0, 1, [Condition(at, 1) for at in range(5)])
    assert {frozenset(region.bounds) for region in regions} == {
        frozenset({Condition(0, 1), ~Condition(1, 1)}),
        frozenset({Condition(2, 1), Condition(3, 1)}),
    }
