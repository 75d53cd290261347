"""`qaml-dwave inspect`."""

from pathlib import Path

import click

from qaml_dwave.cli.chip_options import named_chip, solver_flags
from qaml_dwave.cli.options import FILE, json_option, report_option
from qaml_dwave.cli.output import emit
from qaml_dwave.cli.reporting import invocation, write_report
from qaml_dwave.cli.sampler_options import (
    chain_strength_flag,
    chip_flags,
    gather_options,
    noise_flag,
)
from qaml_dwave.embedding.defaults import TOPOLOGIES
from qaml_dwave.samplers.options import SamplerOptions


@click.command("inspect")
@click.argument("file", type=FILE, metavar="FILE.json")
@click.option("--plot", type=FILE, help="Draw the graph and its chains: .png, .svg or .pdf.")
@report_option
@click.option("--bqm", type=FILE, help="The dimod BQM that the chains should carry.")
@chain_strength_flag
@noise_flag
@click.option("--topology", type=click.Choice(TOPOLOGIES), help="Check it on this virtual chip.")
@chip_flags
@solver_flags
@json_option
@gather_options
def command(
    file: Path,
    plot: Path | None,
    report: Path | None,
    bqm: Path | None,
    options: SamplerOptions,
    as_json: bool,
) -> None:
    """Check, measure and draw a saved embedding.

    It is checked on the chip that it was made for, unless another is named. A JSON of
    minorminer's plain chains needs --bqm and a chip. Exits 0 if it is valid and 1 if it has faults.
    """
    from qaml_dwave.api.embedding import load_embedding
    from qaml_dwave.embedding.inspecting.inspection import inspect_embedding
    from qaml_dwave.report.terminal.embedding import show_inspection
    from qaml_dwave.samplers.bqm_files import read_bqm

    embedding = load_embedding(
        file,
        read_bqm(bqm) if bqm else None,
        named_chip(options),
        chip_size=options.chip_size,
        broken_qubits=options.broken_qubits,
    )
    inspection = inspect_embedding(embedding, options.chain_strength, options.noise)
    if plot:
        embedding.plot(plot)
    emit(as_json, inspection.to_json(), lambda console: show_inspection(console, inspection))
    if report:
        from qaml_dwave.report.html.inspection import inspection_page

        write_report(report, inspection_page(inspection, file.name, invocation()))
    if not inspection.valid:
        raise click.exceptions.Exit(1)
