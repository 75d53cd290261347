import math
from collections import Counter
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.files.dates import parse_date
from qaml_dwave.files.notation import Notation, infer_notation

AGES = [str(age) for age in range(20, 40)]


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["$1,200", "-$3.50", "($4.00)", "$-", "7"], [1200, -3.5, -4, 0, 7]),
        (["1.200,50 €", "3 €"], [1200.5, 3]),
        (["($1,200.50)", "$ (3,000.00)", "$2"], [-1200.5, -3000, 2]),
        (["(45,00 €)", "1,50 €"], [-45, 1.5]),
        (["02.01.70", "13.01.70"], [1, 12]),
        (["01/1970", "2/1970"], [0, 31]),
        (["01:00+02:00", "09:00:00-01:00"], [23 * 3600, 10 * 3600]),
        (["USD 5", "6 USD"], [5, 6]),
        (["12.5%", "-3 %", "0"], [12.5, -3, 0]),
        (["80 kg", "75.5kg"], [80, 75.5]),
        (["1970-01-02", "3 Jan 1970", "January 4, 1970", "05-Jan-70"], [1, 2, 3, 4]),
        (["02/01/1970", "13/01/1970"], [1, 12]),
        (["01/02/1970", "01/13/1970"], [1, 12]),
        (["02.01.1970"], [1]),
        (["1970-01-01T02:00:00+01:00", "1/1/1970 12:01 AM"], [3600, 60]),
        (["9:30", "1:00:05 pm"], [34_200, 46_805]),
    ],
)
def test_quantities_are_read_as_written(texts, values):
    *read, missing = infer_notation(Counter([*texts, "n/a"])).read([*texts, "n/a"])
    assert read == values and math.isnan(missing)


@pytest.mark.parametrize(
    "texts",
    [
        ["$5", "€5"],
        ["5%", "0.05"],
        ["2", "4", "more"],
        ["1st", "2nd"],
        ["1.2.3", "1.2.10"],
        ["up"],
        ["09:00-10:00", "10:00-11:00"],
    ],
)
def test_other_text_is_categories(texts):
    assert infer_notation(Counter(texts)) is None


def test_a_few_words_among_many_numbers_are_missing_and_others_unreadable():
    notation = infer_notation(Counter([*AGES, "unknown", "no"]))
    assert notation.words == ("no", "unknown")
    assert str(notation.read(["21", "unknown", "no", "old"])) == "[21, nan, nan, None]"


def test_a_cell_that_would_change_the_scale_or_has_two_readings_is_unreadable():
    assert Notation(unit="$").read(["€5"]) == Notation().read(["5%"]) == [None]
    assert Notation("date").read(["01/02/2024"]) == [None]
    assert Notation("date", day_first=True).read(["02/01/1970"]) == [1]


@given(
    st.datetimes(datetime(1900, 1, 1), datetime(2200, 1, 1)),
    st.sampled_from(["%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%a, %d %b %Y %H:%M:%S GMT"]),
)
def test_dates_agree_with_the_standard_library(moment, pattern):
    seconds = (moment.replace(microsecond=0) - datetime(1970, 1, 1)).total_seconds()
    assert parse_date(moment.strftime(pattern)) == seconds
    assert Notation("datetime").read([Notation("datetime").write(seconds)]) == [seconds]


@given(st.lists(st.text("019$%€.,:/-() ajn", max_size=11), max_size=4))
def test_an_inferred_notation_reads_its_own_column(texts):
    texts = [text.strip() for text in texts]
    notation = infer_notation(Counter(texts))
    assert notation is None or None not in notation.read(texts)


def test_a_bare_number_that_is_said_to_count_as_missing_does():
    texts = [*(f"{age}%" for age in AGES), "0.45"]
    notation = infer_notation(Counter(texts))
    assert notation.words == ("0.45",) and math.isnan(notation.read(texts)[-1])
