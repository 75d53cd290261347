"""Writing the HTML report, once the result is safely out."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from qaml_dwave.files.atomic import write_atomically

if TYPE_CHECKING:
    from qaml_dwave.report.html.provenance import Invocation


def invocation(seed: int | None = None) -> "Invocation":
    from qaml_dwave.report.html.provenance import Invocation

    return Invocation(click.get_current_context().meta["arguments"], seed)


def write_report(path: Path, page: str) -> None:
    write_atomically(path, page)
    click.echo(f"Wrote the report to {click.format_filename(path)}", err=True)
