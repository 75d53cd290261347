"""Tables that come packed, as a workbook, or as Parquet."""

import gzip
import sys
from datetime import date
from pathlib import Path

import pytest

from qaml_dwave.errors import InputError
from qaml_dwave.files.tables import read_table
from qaml_dwave.files.text import read_bytes

WORKBOOK = Path(__file__).parents[1] / "samples" / "rows.xlsx"
ROWS = "size,when,mode\n1.125,2024-01-31,up\n-1200,,down\n"


def assert_are_the_rows(table):
    assert table.names == ("size", "when", "mode")
    assert table.column("size").numbers().tolist() == [1.125, -1200]
    assert table.column("when").texts().tolist() == ["2024-01-31", None]
    assert table.column("mode").texts().tolist() == ["up", "down"]


def test_gzip_is_unpacked_up_to_the_limit():
    Path("rows.csv.gz").write_bytes(gzip.compress(ROWS.encode()))
    assert_are_the_rows(read_table("rows.csv.gz"))
    Path("large.gz").write_bytes(gzip.compress(b"0" * 10_000))
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(Path("large.gz"), limit=1000)


def test_the_first_sheet_is_read_below_its_title():
    pytest.importorskip("python_calamine")
    table = read_table(WORKBOOK)
    assert_are_the_rows(table)
    assert "and not 'Notes'" in table.notices[0] and table.lines.tolist() == [4, 5]
    Path("cut.xlsx").write_bytes(WORKBOOK.read_bytes()[:500])
    with pytest.raises(InputError, match=r"cut\.xlsx: cannot be read as a spreadsheet"):
        read_table("cut.xlsx")


def test_parquet_is_read():
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    columns = {"size": [1.125, -1200], "when": [date(2024, 1, 31), None], "mode": ["up", "down"]}
    parquet.write_table(arrow.table(columns), "rows.parquet")
    assert_are_the_rows(read_table("rows.parquet"))


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match=r"qaml-dwave\[tables\]"):
        read_table(WORKBOOK)
