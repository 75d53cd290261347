"""`qaml-dwave solvers`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from qaml_dwave.cli.leap_options import profile_flag
from qaml_dwave.cli.options import json_option
from qaml_dwave.cli.output import emit, progress_line

if TYPE_CHECKING:
    from rich.console import Console


@click.command("solvers")
@click.option(
    "--save",
    type=click.Path(path_type=Path),
    is_flag=False,
    flag_value=".",
    metavar="[FOLDER|FILE.json]",
    help="Write each QPU's properties, for --chip; or into FILE.json, those of the QPU that a run "
    "would use.  [default: this folder]",
)
@click.option("--solver", metavar="NAME", help="With --save: only this QPU.")
@profile_flag
@json_option
def command(save: Path | None, solver: str | None, profile: str | None, as_json: bool) -> None:
    """List the solvers of your Leap account, with the largest clique on each QPU.

    Nothing is submitted. Choose one with --solver NAME, or with --topology.
    """
    if solver and not save:
        raise click.UsageError("Here --solver goes with --save.")
    from qaml_dwave.report.terminal import style
    from qaml_dwave.report.terminal.leap import show_solvers
    from qaml_dwave.samplers.leap.account import Account
    from qaml_dwave.samplers.leap.solvers import list_solvers, save_chips, summarise

    with progress_line() as progress:
        progress("Asking Leap for its solvers")
        account = Account(profile)
        listed = list_solvers(account)
        saved = save_chips(account, listed, save, solver) if save else {}
        solvers = [summarise(each, progress) for each in listed]

    def show(console: "Console") -> None:
        show_solvers(console, account.endpoint, solvers)
        for name, path in saved.items():
            console.print(style.text(f"Saved {name} as {path}, for --chip."))

    content = {
        "endpoint": account.endpoint,
        "solvers": [asdict(each) for each in solvers],
        "saved": {name: str(path) for name, path in saved.items()},
    }
    emit(as_json, content, show)
