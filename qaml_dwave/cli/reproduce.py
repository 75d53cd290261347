"""`qaml-dwave reproduce`."""

from pathlib import Path

import click

from qaml_dwave.cli.options import json_option, seed_option
from qaml_dwave.cli.output import emit, progress_line

_EVERY_CORE = -1


@click.command("reproduce")
@click.option("--quick", is_flag=True, help="A small version, in seconds instead of minutes.")
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Where results.json and the figures go.  [default: reproduction, or reproduction-quick]",
)
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    help="Trials to run at once.  [default: one for each core, or 1 with --quick]",
)
@seed_option
@json_option
def command(quick: bool, output: Path | None, jobs: int | None, seed: int, as_json: bool) -> None:
    """Rerun the paper's experiments, and those that it leaves out, as figures and JSON.

    Every Hamiltonian is solved by simulated annealing. After an interruption, the same command
    goes on from the last finished trial.
    """
    from qaml_dwave.paper.experiments.results import RESULTS_FILE, reproduce
    from qaml_dwave.report.figures.reproduction import save_figures
    from qaml_dwave.report.terminal.reproduction import show_reproduction

    folder = output or Path("reproduction-quick" if quick else "reproduction")
    jobs = jobs or (1 if quick else _EVERY_CORE)
    with progress_line() as progress:
        try:
            results = reproduce(folder, quick=quick, seed=seed, jobs=jobs, progress=progress)
        except KeyboardInterrupt:
            click.echo(f"Finished trials are kept in {folder}. Run this again to go on.", err=True)
            raise
        progress("Drawing the figures")
        files = [str(path) for path in (folder / RESULTS_FILE, *save_figures(results, folder))]
    # The map is 155,000 digits, so it is only in the file.
    shown = {name: value for name, value in results.items() if name != "accuracy_map"}
    emit(as_json, {**shown, "files": files}, lambda out: show_reproduction(out, results, files))
