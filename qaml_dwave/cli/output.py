"""Where a command's words go: results to standard output, progress to standard error."""

import contextlib
import json
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.errors import InputError
from qaml_dwave.progress import Progress

if TYPE_CHECKING:
    from rich.console import Console

# Without a terminal, progress is a log: quick work stays silent, long work gets a line this often.
_LOG_SECONDS = 5.0


def emit(as_json: bool, content: Mapping[str, Any], show: Callable[["Console"], None]) -> None:
    """Print `content` as one JSON object, or let `show` write for people."""
    if as_json:
        click.get_current_context().meta["printed"] = True
        click.echo(json.dumps(content, allow_nan=False))
        return
    from qaml_dwave.report.terminal.style import make_console

    console = make_console()
    if console.is_terminal:
        show(console)
        return
    with console.capture() as captured:
        show(console)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def check_output(output: Path, *inputs: Path | None) -> None:
    """Refuse to write a result over a file that it is made from."""
    if output.exists() and any(each and each.exists() and each.samefile(output) for each in inputs):
        raise InputError(f"{output}: is also an input, and would be lost. Choose another path.")


@contextlib.contextmanager
def progress_line() -> Iterator[Progress]:
    """Yield a `Progress` that shows a spinner on a terminal, and occasional lines elsewhere."""
    if sys.stderr.isatty():
        from rich.status import Status

        from qaml_dwave.report.terminal.style import make_console, text

        with Status("Starting", console=make_console(stderr=True)) as status:
            yield lambda message: status.update(text(message))
        return
    last = time.monotonic()

    def log(message: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _LOG_SECONDS:
            last = time.monotonic()
            click.echo(message, err=True)

    yield log
