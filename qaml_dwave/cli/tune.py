"""`qaml-dwave tune`."""

import contextlib
from pathlib import Path
from typing import Any

import click

from qaml_dwave.cli.choosing import chosen_hamiltonian
from qaml_dwave.cli.leap_options import dry_run_option, show_dry_run
from qaml_dwave.cli.options import (
    FILE,
    ProblemArguments,
    form_option,
    json_option,
    method_option,
    phase_option,
    pinned_option,
    problem_options,
    report_option,
    seed_option,
    worst_case_option,
)
from qaml_dwave.cli.output import emit, progress_line
from qaml_dwave.cli.reporting import invocation, write_report
from qaml_dwave.cli.sampler_options import gather_options, sampler_option, untuned_flags
from qaml_dwave.errors import InputError
from qaml_dwave.samplers.options import FEWEST_TUNING_READS, TUNING_READS, SamplerOptions


@click.command("tune")
@problem_options
@sampler_option
@phase_option
@worst_case_option
@pinned_option
@form_option("cells")
@method_option
@click.option(
    "--reads",
    "total_reads",
    type=click.IntRange(min=FEWEST_TUNING_READS),
    default=TUNING_READS,
    show_default=True,
    metavar="N",
    help="The most reads to use in all.",
)
@untuned_flags
@dry_run_option
@click.option(
    "-o", "--output", type=FILE, metavar="FILE.json", help="Save settings for `verify --settings`."
)
@click.option("--plot", type=FILE, help="Draw the landscape: .png, .svg or .pdf.")
@report_option
@seed_option
@json_option
@gather_options
def command(
    problem: ProblemArguments,
    sampler: str,
    total_reads: int,
    dry_run: bool,
    output: Path | None,
    plot: Path | None,
    report: Path | None,
    seed: int,
    as_json: bool,
    options: SamplerOptions,
    **which: Any,
) -> None:
    """Tune chain strength and ancilla penalty together, for the most useful reads.

    Without chains only the penalty is tuned, and for training only the chain strength. The winner
    and the baseline (the safe penalty, Ocean's default chain strength) are measured on fresh reads.
    """
    from qaml_dwave.api.tuning import tune
    from qaml_dwave.report.terminal.style import make_console
    from qaml_dwave.report.terminal.tuning import show_tuning
    from qaml_dwave.samplers.by_name import open_annealer
    from qaml_dwave.tuning.result import Tuning

    if plot:
        from qaml_dwave.report.figures.saving import figure_kind

        # Refuse a wrong name before any reads are paid for.
        figure_kind(plot)
    loaded = problem.load()

    def run() -> Tuning:
        annealer = open_annealer(sampler, seed, options)
        with contextlib.closing(annealer), progress_line() as progress:
            if which["phase"] == "training":
                # A chip finds its window on request, which testing has no need of.
                which["window"] = annealer.window
            chosen = chosen_hamiltonian(loaded, seed=seed, progress=progress, **which)
            return tune(chosen, annealer, reads=total_reads, seed=seed, progress=progress)

    if dry_run:
        show_dry_run(run, as_json)
        return
    tuning = run()
    try:
        if output:
            tuning.save(output)
        if plot:
            tuning.plot(plot)
    except InputError:
        # The reads are spent, so their result is shown even if a file cannot be written.
        show_tuning(make_console(stderr=as_json), tuning)
        raise
    emit(as_json, tuning.to_json(), lambda console: show_tuning(console, tuning))
    if report:
        from qaml_dwave.report.html.tuning import tuning_page

        write_report(report, tuning_page(tuning, invocation(seed)))
