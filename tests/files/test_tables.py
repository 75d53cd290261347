import csv
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.tables import read_table, write_table


def read(text, expected=()):
    Path("rows.csv").write_text(text, encoding="utf-8")
    return read_table("rows.csv", expected)


@pytest.mark.parametrize(
    "text",
    [
        "size,mode,ok\n1.5,up,1\n-1200,down,0\n",
        "size;mode;ok\n1,5;up;WAHR\n-1.200,0;down;FALSCH\n",
        "size\tmode\tok\n1,5\tup\ttrue\n\u22121 200\tdown\tfalse",
        "size|mode|ok\n1.5|up|Y\n(1200)|down|N\n",
        "size  mode  ok\n 1.5  up    on\n-1200 down off\n",
        "sep=;\nsize;mode;ok\n1.5;up;yes\n-1200;down;no\n",
        'Run 7,,\nSaved:,"Monday, 9:00"\n\nSIZE , Mode,OK\n 1.5 , up ,1\n,,\n"-1,200.0",down,0\n',
        '"size","mode","ok",\n"1,5","up","1",\n"-1200","down","0",\n',
        "size,mode,ok\n1.5,'up','1',\n# restarted\n-1.2e3,'down','0',\n",
        ",size,mode,ok\n0,1.5,up,True\n1,-1200.0,down,False\n",
        "# size,mode,ok\n1.5,up,1\n-1200,down,0\n",
        "# made by a, b, c\nsize,mode,ok\n[m],-,-\n1.5,up,1\n-1200,down,0\n",
    ],
)
def test_everyday_files_give_the_same_table(text):
    table = read(text)
    assert [name.lower() for name in table.names] == ["size", "mode", "ok"]
    assert table.column("size").numbers().tolist() == [1.5, -1200]
    assert table.column("mode").texts().tolist() == ["up", "down"]
    assert table.column("ok").numbers().tolist() == [1, 0]
    assert [each.is_numeric for each in table.columns] == [True, False, True]


@pytest.mark.parametrize(
    ("text", "has_header"),
    [
        ("1.5,2,'-1'\n2.5,3,'1'\n", False),
        ("M,0.4,yes\nF,0.5,no\nM,0.6,no\n", False),
        ("1,5;2,5\n3,5;4,5\n", False),
        ("0,1,2\n1,2,0\n0,1,2\n", False),
        ("0,1,target\n5,6,1\n7,8,0\n", True),
        ("0,1,2\n0.5,0.1,7\n0.2,0.3,9\n", True),
        ("1,7,23\n" + "0,1,1\n1,0,1\n" * 2, True),
        ("x,y\n1,0\n0,1\n", True),
        ("colour,shape\nred,round\nblue,flat\n", True),
    ],
)
def test_a_header_is_told_from_data(text, has_header):
    table = read(text)
    assert table.has_header == has_header
    assert len(table) == text.count("\n") - has_header
    assert has_header or "no header" in table.notices[0]


def test_expected_names_find_a_header_under_a_wide_title():
    assert read("Rig,bench 4\na,b\n1,2\n", expected=["a", "b"]).names == ("a", "b")


def test_missing_values_and_exact_integers():
    table = read(f"a,b\n{2**64 - 1},x\nNA,?\n,'?'\n#DIV/0!,y\n")
    assert table.column("a").values().tolist() == [2**64 - 1, None, None, None]
    assert table.column("b").texts().tolist() == ["x", None, "?", "y"]
    assert np.isnan(table.column("a").numbers()[1:]).all()


def test_another_column_settles_an_ambiguous_number():
    assert read("a;b\n1.200;0,5\n").column("a").numbers().tolist() == [1200]
    assert read("a;b\n1.200;0.5\n").column("a").numbers().tolist() == [1.2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("a,b\n", "no rows"),
        ("a,b,c\n1,2,3\n4,5,6\n\n7,8\n", "line 5: the table has 3 columns, but this row has 2"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "line 2: the table has 2 columns, but this row has 4"),
        ('a,b\n1,"x\n2,y\n', "line 2: a double quote is never closed"),
        ('a,b\n"1,200",x\n', r"line 2, column 'a': '1,200' may mean 1200 or 1\.2"),
        ("a;b\n1.200;x\n", r"may mean 1\.2 or 1200"),
        ('a,b\n1,"two\nlines"\n2,x\n3 m,y\n', "line 5, column 'a': '3 m' is not a number"),
        ("ab,cd\n1,2\n", "no column is named 'a'. Did you mean 'ab'"),
    ],
)
def test_faults_are_named_with_their_place(text, message):
    with pytest.raises(InputError, match=message):
        read(text).column("a").numbers()


def test_a_likely_slip_in_a_label_gets_a_notice():
    assert "both 'red' and 'RED'" in read("a,b\nred,1\nRED,2\n").notices[0]


@pytest.mark.parametrize("limit", ["TABLE_ROWS", "TABLE_COLUMNS", "TABLE_CELLS"])
def test_limits_are_enforced(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="more than the limit of 2 "):
        read("a,b,c\n" + "1,2,3\n" * 3)


def test_a_long_column_of_distinct_numbers_keeps_its_order():
    numbers = np.random.default_rng(0).normal(size=40_000).round(4).tolist()
    table = read("x,y\n" + "".join(f"{number},0\n" for number in numbers))
    assert table.column("x").numbers().tolist() == numbers
    assert table.lines[-1] == 40_001


def test_formulas_stay_text_and_negative_numbers_stay_numbers():
    write_table("out.csv", ["=name", "n"], [["=1+1", -5], ["@SUM(A1)", "-2.5"], ["-x", None]])
    cells = list(csv.reader(Path("out.csv").read_text().splitlines()))
    assert cells == [["'=name", "n"], ["'=1+1", "-5"], ["'@SUM(A1)", "-2.5"], ["'-x", ""]]


texts = st.text("ab=+-@'\" ,;\t\n?é1.", max_size=6).map(lambda s: unicodedata.normalize("NFC", s))
numbers = st.integers(-(2**64), 2**64) | st.floats(allow_nan=False, allow_infinity=False)


@given(st.lists(st.tuples(st.none() | texts, numbers, texts), min_size=1, max_size=6))
def test_what_is_written_reads_back(rows):
    write_table("out.csv", ["first", "number", "=last"], rows)
    table = read_table("out.csv")
    assert table.names == ("first", "number", "=last")
    first, number, last = table.columns
    assert list(zip(first.texts(), number.values(), last.texts(), strict=True)) == rows


@given(st.text("a1,;\t \"'\n.-#", max_size=30))
def test_any_text_is_read_or_refused(text):
    try:
        table = read(text)
        assert all(len(column.values()) == len(table) > 0 for column in table.columns)
    except InputError as error:
        assert "rows.csv" in str(error)


def test_repeated_names_are_numbered_and_a_repeated_header_is_left_out():
    table = read("a,a,a.1,a\n1,2,3,4\na,a,a.1,a\n5,6,7,8\n")
    assert table.names == ("a", "a.2", "a.1", "a.3") and len(table) == 2
    assert "'a' was read as 'a.2'" in table.notices[0] and "line 3" in table.notices[2]


def test_a_dash_or_na_is_a_value_among_words_and_missing_among_quantities():
    table = read("sign,region,price,paid\n+,EU,$5,yes\n-,NA,-,NA\n+,?,$6,no\n")
    assert [column.texts()[1] for column in table.columns] == ["-", "NA", None, None]
