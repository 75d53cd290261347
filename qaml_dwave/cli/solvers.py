"""`qaml-dwave solvers`."""

from dataclasses import asdict

import click

from qaml_dwave.cli.leap_options import profile_flag
from qaml_dwave.cli.options import json_option
from qaml_dwave.cli.output import emit, progress_line


@click.command("solvers")
@profile_flag
@json_option
def command(profile: str | None, as_json: bool) -> None:
    """List the solvers of your Leap account, with the largest clique on each QPU.

    Nothing is submitted. Choose one with --solver NAME, or with --topology.
    """
    from qaml_dwave.report.terminal.leap import show_solvers
    from qaml_dwave.samplers.leap.account import Account
    from qaml_dwave.samplers.leap.solvers import list_solvers, summarise

    with progress_line() as progress:
        progress("Asking Leap for its solvers")
        account = Account(profile)
        solvers = [summarise(solver) for solver in list_solvers(account)]
    content = {"endpoint": account.endpoint, "solvers": [asdict(solver) for solver in solvers]}
    emit(as_json, content, lambda console: show_solvers(console, account.endpoint, solvers))
