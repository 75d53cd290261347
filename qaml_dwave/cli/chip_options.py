"""The flags that name the chip of `embed` and `inspect`."""

from pathlib import Path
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


def named_chip(options: SamplerOptions) -> "Chip | Path | str | None":
    """Return the solver's chip, the chip file or the topology, whichever was given."""
    if options.profile and not options.solver:
        raise click.UsageError("--profile goes with --solver.")
    if options.solver and options.chip:
        raise click.UsageError("Give --chip or --solver, not both.")
    real = options.solver or options.chip
    if real and (options.topology or options.chip_size or options.broken_qubits):
        raise click.UsageError(
            "A real chip has its own topology, size and faults. Leave those out."
        )
    if options.solver:
        from qaml_dwave.samplers.leap.solvers import solver_chip

        return solver_chip(options.solver, options.profile)
    return Path(options.chip) if options.chip else options.topology
