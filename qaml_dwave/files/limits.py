"""Every limit on what is read. The manual lists them beside each format."""

from pathlib import Path

from qaml_dwave.errors import InputError

FILE_BYTES = 256 * 2**20
PROBLEM_FILE_BYTES = 2**20
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 20_000
TABLE_CELLS = 50_000_000
GATES = 1_000_000
VERILOG_BYTES = 16 * 2**20
YOSYS_SECONDS = 120
GENLIB_BYTES = 2**20
FRAMES = 1_000
FIELDS = 10_000
CHOICES = 1_000
INTEGER_BITS = 64
INPUT_ITEMS = 256
PATH_CHARACTERS = 200
EXPRESSION_CHARACTERS = 100_000
EXPRESSION_DEPTH = 1_000
EXPRESSION_BITS = 1_024
COMMAND_OUTPUT_BYTES = 2**20
RUN_SECONDS = 1_000_000
JOBS = 256
ITERATOR_ITEMS = 10_000
ANSWER_DEPTH = 100
CONTENT_VALUES = 2_000
SHOWN_ITEMS = 32


def check_table(path: Path, rows: int, columns: int, cells: int | None = None) -> None:
    """Refuse a table that is past a limit. By default it has `rows` times `columns` cells."""
    for size, limit, what in (
        (rows, TABLE_ROWS, "rows"),
        (columns, TABLE_COLUMNS, "columns"),
        (rows * columns if cells is None else cells, TABLE_CELLS, "cells"),
    ):
        if size > limit:
            raise InputError(f"{path}: more than the limit of {limit:,} {what}. Use a part of it.")
