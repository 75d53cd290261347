"""`qaml-dwave demo`."""

import click

from qaml_dwave.cli.options import json_option, seed_option
from qaml_dwave.cli.output import progress_line
from qaml_dwave.cli.verify import show
from qaml_dwave.errors import QamlError


@click.command("demo")
@seed_option
@json_option
def command(seed: int, as_json: bool) -> None:
    """Find the bugs of the paper's triplex monitor, on a simulated annealer.

    This is `verify triplex`, except that finding the bugs is success and exits 0.
    """
    from qaml_dwave.verification.api import verify

    with progress_line() as progress:
        result = verify("triplex", seed=seed, progress=progress)
    show(result, as_json)
    if not result.bugs:
        raise QamlError("The demo found no bug, so this installation is damaged. Reinstall it.")
