"""The flags that set up a sampler."""

import dataclasses
import functools
import inspect
from pathlib import Path
from typing import Any

import click

from qaml_dwave.cli.leap_options import leap_command, leap_flags
from qaml_dwave.cli.options import POSITIVE, Handler, stacked
from qaml_dwave.embedding.defaults import DEFAULT_NOISE, BrokenQubits
from qaml_dwave.samplers.options import CHAIN_BREAK_METHODS, SAMPLER_NAMES, SamplerOptions


def _broken_qubits(_context: object, _option: object, text: str | None) -> BrokenQubits | None:
    if text is None:
        return None
    try:
        if "," in text:
            return tuple(int(qubit) for qubit in text.split(",") if qubit.strip())
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if 0 <= share < 1:
            return share
    except ValueError:
        pass
    raise click.BadParameter(
        f"{text!r} is neither a share, such as 3% or 0.03, nor a list of qubits, such as 40,41 "
        "(end a list of one with a comma)."
    )


sampler_option = click.option(
    "--sampler",
    default="neal",
    show_default=True,
    metavar="NAME",
    help=f"One of {', '.join(SAMPLER_NAMES)}, or module:factory.",
)
chip_flags = stacked(
    click.option(
        "--chip",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="FILE.json",
        help="A real chip offline: its properties, as `solvers --save` writes them.",
    ),
    click.option(
        "--chip-size",
        type=click.IntRange(min=1),
        metavar="M",
        help="Size of a virtual chip.  [default: Chimera 16, Pegasus 16, Zephyr 12]",
    ),
    click.option(
        "--broken-qubits",
        callback=_broken_qubits,
        metavar="SHARE|LIST",
        help="Qubits of a virtual chip that do not work: 3%, or 40,41.",
    ),
)
noise_flag = click.option(
    "--noise",
    type=click.FloatRange(min=0, max=1, max_open=True),
    metavar="SIGMA",
    help=f"Control error of a virtual chip, after rescaling.  [default: {DEFAULT_NOISE}]",
)
chain_strength_flag = click.option(
    "--chain-strength",
    type=POSITIVE,
    metavar="J",
    help="Coupling inside a chain, in spin units.  [default: from the couplings]",
)
embeddings_flag = click.option(
    "--embeddings",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Folder of stored embeddings.  [default: in the user's cache]",
)
# Every setting but the reads and the chain strengths, which `tune` chooses for itself.
untuned_flags = stacked(
    chip_flags,
    noise_flag,
    click.option(
        "--chain-break",
        type=click.Choice(CHAIN_BREAK_METHODS),
        help="How to read a broken chain.  [default: majority]",
    ),
    click.option(
        "--spin-reversals",
        type=click.IntRange(min=0),
        metavar="N",
        help="Share the reads among N spin-reversal transforms.",
    ),
    click.option(
        "--copies",
        type=click.IntRange(min=1),
        metavar="N",
        help="Lay up to N copies of each model on the chip.  [default: all that shorten the job]",
    ),
    click.option(
        "--per-chain-strength/--no-per-chain-strength",
        default=None,
        help="Give each chain a strength that follows the couplings on it.",
    ),
    click.option(
        "--descent/--no-descent",
        default=None,
        help="Follow each read with a steepest descent.  [default: on chips, when testing]",
    ),
    embeddings_flag,
    leap_flags,
)
_all_flags = stacked(
    click.option("--reads", type=click.IntRange(min=1), metavar="N", help="Reads for each anneal."),
    chain_strength_flag,
    click.option(
        "--train-chain-strength",
        type=POSITIVE,
        metavar="J",
        help="The same for training, in units of the window's strongest coupling.",
    ),
    untuned_flags,
)


def gather_options(handler: Handler) -> Handler:
    """Pass on whichever of the flags above a command has as one `options: SamplerOptions`.

    A flag that the handler has a parameter for is left to it.
    """
    taken = inspect.signature(handler).parameters
    names = [own.name for own in dataclasses.fields(SamplerOptions) if own.name not in taken]

    @functools.wraps(handler)
    def gathered(**flags: Any) -> None:
        given = {name: flags.pop(name, None) for name in names}
        options = SamplerOptions(**{name: v for name, v in given.items() if v is not None})
        chosen = click.get_current_context().get_parameter_source("sampler")
        if options.chip and chosen is click.core.ParameterSource.DEFAULT:
            flags["sampler"] = "virtual"
        with leap_command():
            handler(options=options, **flags)

    return gathered


def sampler_options(handler: Handler) -> Handler:
    """Add all the samplers' settings, passed on as `options: SamplerOptions`."""
    return _all_flags(gather_options(handler))
