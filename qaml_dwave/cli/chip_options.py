"""The flags that name a real solver's chip, for `embed` and `inspect`."""

from typing import TYPE_CHECKING

import click

from qaml_dwave.cli.options import stacked
from qaml_dwave.samplers.options import SamplerOptions

if TYPE_CHECKING:
    from qaml_dwave.embedding.chips.chip import Chip

solver_flags = stacked(
    click.option(
        "--solver", metavar="NAME", help="Use this Leap solver's working graph. Submits nothing."
    ),
    click.option("--profile", metavar="NAME", help="With --solver: the profile in dwave.conf."),
)


def chip_of_solver(options: SamplerOptions) -> "Chip | None":
    if options.solver is None:
        if options.profile:
            raise click.UsageError("--profile goes with --solver.")
        return None
    if options.topology or options.chip_size or options.broken_qubits:
        raise click.UsageError("A solver has its own topology, size and faults. Leave those out.")
    from qaml_dwave.samplers.leap.solvers import solver_chip

    return solver_chip(options.solver, options.profile)
