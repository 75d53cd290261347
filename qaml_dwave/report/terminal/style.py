"""The few shapes that all terminal output is made of. None of them reads markup."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from qaml_dwave.report.wording import visible

_PIPED_WIDTH = 100


def make_console(stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="backslashreplace")
    width = None if stream.isatty() else _PIPED_WIDTH
    return Console(file=stream, width=width, markup=False, highlight=False, emoji=False)


def text(value: object, style: str = "") -> Text:
    """Return `value` as inert text: control characters in users' names are spelled out."""
    return Text(visible(str(value)), style)


def heading(console: Console, title: str) -> None:
    console.print()
    console.print(text(title, "bold"))


def line(console: Console, message: str, style: str = "") -> None:
    """Print an indented paragraph."""
    console.print(Padding(text(message, style), (0, 0, 0, 2), expand=False))


def facts(console: Console, pairs: Iterable[tuple[str, object]]) -> None:
    """Print labels with their values, aligned."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="cyan", overflow="fold")
    grid.add_column(overflow="fold")
    for label, value in pairs:
        grid.add_row(text(label), text(value))
    console.print(Padding(grid, (0, 0, 0, 2), expand=False))


def table(console: Console, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table. A cell that is already `Text` keeps its style."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in header:
        grid.add_column(text(title), overflow="fold")
    for row in rows:
        grid.add_row(*(cell if isinstance(cell, Text) else text(cell) for cell in row))
    console.print(Padding(grid, (0, 0, 0, 2), expand=False))


def notices(console: Console, messages: Iterable[str]) -> None:
    for message in messages:
        console.print(text(f"Note: {message}", "yellow"))
