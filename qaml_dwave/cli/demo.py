"""`qaml-dwave demo`."""

from pathlib import Path

import click

from qaml_dwave.cli.options import json_option, report_option, seed_option
from qaml_dwave.cli.output import progress_line
from qaml_dwave.cli.verify import report_result, show
from qaml_dwave.errors import InputError, QamlError

DEFAULT_REPORT = Path("qaml-report.html")


@click.command("demo")
@seed_option
@report_option
@json_option
def command(seed: int, report: Path | None, as_json: bool) -> None:
    """Find the bugs of the paper's triplex monitor, on a simulated annealer.

    This is `verify triplex`, except that finding the bugs is success and exits 0. The report
    goes to qaml-report.html, unless --report names another file.
    """
    from qaml_dwave.api.verifying import verify

    with progress_line() as progress:
        result = verify("triplex", seed=seed, progress=progress)
    show(result, as_json)
    try:
        report_result(report or DEFAULT_REPORT, result)
    except InputError as refusal:
        if report is not None:
            raise
        click.echo(f"Note: No report was written (see --report). {refusal}", err=True)
    if not result.bugs:
        raise QamlError("The demo found no bug, so this installation is damaged. Reinstall it.")
