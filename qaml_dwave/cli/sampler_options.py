"""The flags that set up a sampler."""

import functools
from typing import Any

import click

from qaml_dwave.annealing.options import SAMPLER_NAMES, SamplerOptions
from qaml_dwave.cli.options import Handler, stacked

sampler_option = click.option(
    "--sampler",
    default="neal",
    show_default=True,
    metavar="NAME",
    help=f"One of {', '.join(SAMPLER_NAMES)}, or module:factory.",
)


def sampler_options(handler: Handler) -> Handler:
    """Add the samplers' settings, passed on as `options: SamplerOptions`."""

    @stacked(click.option("--reads", type=click.IntRange(min=1), help="Reads for each anneal."))
    @functools.wraps(handler)
    def gathered(**flags: Any) -> Any:
        return handler(options=SamplerOptions(reads=flags.pop("reads")), **flags)

    return gathered
