from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.report.html.histogram import histogram

VALUES = st.integers(-500, 500) | st.floats(-1e6, 1e6)


def test_each_energy_level_gets_its_own_bar_under_its_own_tick():
    chart = histogram([-2, 0, 0, 4], [3, 10, 1, 5], [True, False, True, False])
    assert [(bar.span, bar.count, bar.marked) for bar in chart.bars] == [
        ("-2", 3, 3),
        ("0", 11, 1),
        ("4", 5, 0),
    ]
    for bar in chart.bars:
        assert chart.value_ticks[bar.span] == bar.left + chart.bar_width / 2


def test_evenly_spread_levels_give_even_bars():
    *full, _ = histogram([level / 4 for level in range(130)], [1] * 130).bars
    assert len({bar.count for bar in full}) == 1


@given(st.lists(st.tuples(VALUES, st.integers(1, 10_000), st.booleans()), min_size=1))
def test_every_read_is_counted_once_inside_the_plot(reads):
    chart = histogram(*zip(*reads, strict=True))
    assert sum(bar.count for bar in chart.bars) == sum(count for _, count, _ in reads)
    assert sum(bar.marked for bar in chart.bars) == sum(count * mark for _, count, mark in reads)
    for bar in chart.bars:
        assert bar.marked <= bar.count <= chart.ceiling
        assert 0 <= bar.left <= 100.001 - chart.bar_width
    assert len(chart.bars) <= 40
