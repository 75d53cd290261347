"""`qaml-dwave verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.cli import options as shared
from qaml_dwave.cli.leap_options import dry_run_option, require_leap_sampler, show_estimate
from qaml_dwave.cli.output import emit, progress_line
from qaml_dwave.cli.reporting import invocation, write_report
from qaml_dwave.cli.sampler_options import sampler_option, sampler_options
from qaml_dwave.cli.sections import SectionedCommand
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.verification.settings import DEFAULT_BUDGET, DEFAULT_MAX_BUGS, SEARCHES, RunSettings

if TYPE_CHECKING:
    from qaml_dwave.verification.results.result import Result

EXIT_FOUND = 1
# The flag with which each section of the help starts.
_SECTIONS = {
    "--input": "The problem",
    "--method": "The search",
    "--report": "Output",
    "--sampler": "Sampler and penalties",
    "--chip": "Chips, virtual or real",
    "--topology": "Leap",
    "--help": "Help",
}


@click.command("verify", cls=SectionedCommand, sections=_SECTIONS)
@shared.problem_options
@shared.method_option
@click.option(
    "--worst-case", is_flag=True, help="Spend the budget on the largest numeric difference."
)
@click.option(
    "--budget",
    type=click.IntRange(min=1),
    default=DEFAULT_BUDGET,
    show_default=True,
    help="The most distinct inputs to run, training included.",
)
@click.option(
    "--max-bugs",
    type=click.IntRange(min=1),
    default=DEFAULT_MAX_BUGS,
    show_default=True,
    help="Stop at this many bugs.",
)
@click.option("--time-limit", type=shared.POSITIVE, metavar="SECONDS", help="Stop after this long.")
@click.option(
    "--effort",
    type=shared.POSITIVE,
    default=1.0,
    help="Anneal this many times the usual amount before giving up.",
)
@click.option(
    "--search",
    type=click.Choice(SEARCHES),
    default="auto",
    show_default=True,
    help="Anneal the whole testing Hamiltonian, pinned ones, or both.",
)
@shared.form_option(None, "cells, or what --settings were tuned for")
@click.option(
    "--explain/--no-explain",
    default=True,
    help="Simplify findings and group them by cause, within the budget.  [default: explain]",
)
@click.option(
    "--prove/--no-prove",
    default=True,
    help="Let a SAT solver settle what annealing leaves open between circuits or equations.  "
    "[default: prove]",
)
@shared.seed_option
@shared.report_option
@click.option("--csv", type=shared.FILE, help="Also write the findings as CSV.")
@click.option("--pytest", type=shared.FILE, help="Also write the findings as a pytest file.")
@click.option(
    "--testbench", type=shared.FILE, help="Also write a circuit's bugs as a Verilog test bench."
)
@click.option(
    "--save-logs",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Save every run as DIR/spec.csv and DIR/impl.csv, to reuse as logs.",
)
@shared.json_option
@sampler_option
@click.option("--train-sampler", metavar="NAME", help="For training.  [default: --sampler]")
@shared.penalty_option
@click.option("--settings", "tuned", type=shared.FILE, help="Settings that `tune` saved.")
@sampler_options
@dry_run_option
def command(
    problem: shared.ProblemArguments,
    sampler: str,
    train_sampler: str | None,
    options: SamplerOptions,
    tuned: Path | None,
    report: Path | None,
    csv: Path | None,
    pytest: Path | None,
    testbench: Path | None,
    save_logs: Path | None,
    dry_run: bool,
    as_json: bool,
    **settings: Any,
) -> None:
    """Search for inputs on which an implementation differs from its specification.

    PROBLEM is a TOML file or a bundled example, such as triplex. SPEC and IMPL are each
    file.py:function, a circuit (.bench, .blif, .pla, .aig, .v) or a log (.csv).

    Exits 0 if nothing is found, 1 with bugs or suspects, and 2 on an error.
    """
    from qaml_dwave.api.verifying import verify, with_tuned
    from qaml_dwave.files.deadline import time_limited
    from qaml_dwave.report import exports
    from qaml_dwave.report.testbench import check_has_circuit, write_testbench
    from qaml_dwave.verification.run import Interrupted

    options, settings["ancilla_penalty"], settings["form"] = with_tuned(
        tuned, options, settings["ancilla_penalty"], settings["form"]
    )
    run_settings, interrupt = RunSettings(**settings), None
    if dry_run:
        require_leap_sampler()
        from qaml_dwave.api.dry_run import estimate_run

        with progress_line() as progress:
            estimate = estimate_run(
                problem.load(), run_settings, sampler, train_sampler, options, progress
            )
        show_estimate(estimate, as_json)
        return
    with progress_line() as progress, time_limited(run_settings.time_limit):
        loaded = problem.load()
        if pytest is not None:
            exports.check_exportable(loaded)
        if testbench is not None:
            check_has_circuit(loaded)
        try:
            result = verify(
                loaded,
                sampler=sampler,
                train_sampler=train_sampler,
                sampler_options=options,
                save_logs=save_logs,
                progress=progress,
                **settings,
            )
        except Interrupted as caught:
            result, interrupt = caught.result, caught
    show(result, as_json)
    if csv is not None:
        exports.write_csv(csv, loaded, result)
    if pytest is not None:
        exports.write_pytest(pytest, loaded, result)
    if testbench is not None:
        write_testbench(testbench, loaded, result)
    if report is not None:
        report_result(report, result)
    if interrupt is not None:
        raise interrupt
    if result.findings:
        click.get_current_context().exit(EXIT_FOUND)


def report_result(path: Path, result: "Result") -> None:
    from qaml_dwave.report.html.verification import verification_page

    write_report(path, verification_page(result, invocation(result.seed)))


def show(result: "Result", as_json: bool) -> None:
    from qaml_dwave.report.terminal.verification import show_result

    emit(as_json, result.to_json(), lambda console: show_result(console, result))
