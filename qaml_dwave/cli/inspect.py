"""`qaml-dwave inspect`."""

from pathlib import Path

import click

from qaml_dwave.cli.chip_options import chip_of_solver, solver_flags
from qaml_dwave.cli.options import FILE, json_option, report_option
from qaml_dwave.cli.output import emit
from qaml_dwave.cli.reporting import invocation, write_report
from qaml_dwave.cli.sampler_options import (
    chain_strength_flag,
    chip_flags,
    gather_options,
    noise_flag,
)
from qaml_dwave.samplers.options import SamplerOptions


@click.command("inspect")
@click.argument("file", type=FILE, metavar="FILE.json")
@click.option("--plot", type=FILE, help="Draw the graph and its chains: .png, .svg or .pdf.")
@report_option
@chain_strength_flag
@noise_flag
@chip_flags
@solver_flags
@json_option
@gather_options
def command(
    file: Path, plot: Path | None, report: Path | None, options: SamplerOptions, as_json: bool
) -> None:
    """Check, measure and draw a saved embedding.

    It is checked on the chip that it was made for, unless --solver, --chip-size or
    --broken-qubits names another. Exits 0 if it is valid and 1 if it has faults.
    """
    from qaml_dwave.embedding.inspection import inspect_file
    from qaml_dwave.report.terminal.embedding import show_inspection

    inspection = inspect_file(
        file,
        chip_of_solver(options),
        chip_size=options.chip_size,
        broken_qubits=options.broken_qubits,
        chain_strength=options.chain_strength,
        noise=options.noise,
    )
    if plot:
        from qaml_dwave.report.figures.embedding import embedding_figure
        from qaml_dwave.report.figures.saving import save_figure

        save_figure(embedding_figure(inspection.embedding), plot)
    emit(as_json, inspection.to_json(), lambda console: show_inspection(console, inspection))
    if report:
        from qaml_dwave.report.html.inspection import inspection_page

        write_report(report, inspection_page(inspection, file.name, invocation()))
    if not inspection.valid:
        raise click.exceptions.Exit(1)
