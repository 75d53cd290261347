"""The flags of the Leap samplers, and what makes a command resumable."""

import contextlib
import json
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.cli.options import POSITIVE, stacked
from qaml_dwave.cli.output import emit
from qaml_dwave.embedding.defaults import TOPOLOGIES
from qaml_dwave.samplers.leap.errors import NotWaiting
from qaml_dwave.samplers.leap.scope import Scope, current_scope, leap_scope
from qaml_dwave.samplers.options import (
    DEFAULT_JOB_TIMEOUT,
    DEFAULT_QPU_BUDGET,
    LEAP_NAMES,
    SamplerOptions,
)
from qaml_dwave.samplers.schedule import Schedule

if TYPE_CHECKING:
    from qaml_dwave.samplers.leap.dry_run import DryRun
    from qaml_dwave.samplers.leap.run import LeapRun

_NO_WAIT = "qaml_dwave.no_wait"


def _schedule(_context: object, _option: object, text: str | None) -> Schedule | None:
    if text is None:
        return None
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,;:()\[\]]+", text)]
        return tuple(zip(numbers[::2], numbers[1::2], strict=True))
    except ValueError:
        raise click.BadParameter(
            f"{text!r} is not a list of time,s points, such as '0,0 10,0.4 30,0.4 40,1'."
        ) from None


def _parameters(_context: object, _option: object, given: tuple[str, ...]) -> dict[str, Any] | None:
    parameters = {}
    for each in given:
        name, equals, text = each.partition("=")
        if not (name and equals):
            raise click.BadParameter(f"{each!r} is not NAME=VALUE, such as fast_anneal=true.")
        try:
            parameters[name] = json.loads(text.lower() if text in ("True", "False") else text)
        except (ValueError, RecursionError):
            if not text.isidentifier():
                raise click.BadParameter(f"The value of {name} is not JSON or a word.") from None
            parameters[name] = text
    return parameters or None


def _note_no_wait(context: click.Context, _option: object, given: bool) -> None:
    context.meta[_NO_WAIT] = given


profile_flag = click.option("--profile", metavar="NAME", help="Leap: the profile in dwave.conf.")
# What may be given anew when a run is resumed.
resumable_flags = stacked(
    click.option("--solver", metavar="NAME", help="Leap: the solver; see `qaml-dwave solvers`."),
    profile_flag,
    click.option(
        "--qpu-budget",
        type=POSITIVE,
        metavar="SECONDS",
        help=f"Leap: the most QPU time for the whole run.  [default: {DEFAULT_QPU_BUDGET:g}]",
    ),
    click.option(
        "--job-timeout",
        type=POSITIVE,
        metavar="SECONDS",
        help="Leap: how long to wait for a job.  "
        f"[default: polling_timeout in dwave.conf, or {DEFAULT_JOB_TIMEOUT:g}]",
    ),
    click.option(
        "--no-wait",
        is_flag=True,
        expose_value=False,
        callback=_note_no_wait,
        help="Leap: submit the next jobs and return; `jobs resume` goes on.",
    ),
)
leap_flags = stacked(
    click.option(
        "--anneal-time", type=POSITIVE, metavar="MICROSECONDS", help="Length of each anneal."
    ),
    click.option(
        "--anneal-schedule",
        callback=_schedule,
        metavar="POINTS",
        help="Chips: time,s points in place of a length, such as '0,0 10,0.4 30,0.4 40,1'.",
    ),
    click.option(
        "--reverse-schedule",
        callback=_schedule,
        metavar="POINTS",
        help="Chips: the same for anneals that start from a read, such as '0,1 5,0.5 15,0.5 20,1'.",
    ),
    click.option(
        "--solver-parameter",
        "solver_parameters",
        multiple=True,
        callback=_parameters,
        metavar="NAME=VALUE",
        help="Any other parameter that the solver lists, with a JSON value. May be repeated.",
    ),
    click.option(
        "--topology", type=click.Choice(TOPOLOGIES), help="qpu: use the largest QPU of this kind."
    ),
    resumable_flags,
)
dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Leap: estimate qubits, jobs and QPU time, and submit nothing."
)


@contextlib.contextmanager
def leap_command() -> Iterator[Scope]:
    """Make the Leap annealers of a command one run, which is finished only when the command is."""
    if outer := current_scope():
        yield outer
        return
    context = click.get_current_context()
    arguments, wait = context.meta.get("arguments", ()), not context.meta.get(_NO_WAIT)

    def start(options: SamplerOptions) -> "LeapRun":
        from qaml_dwave.samplers.leap.history import unfinished_twin
        from qaml_dwave.samplers.leap.run import JournalledRun

        if twin := options.resume is None and unfinished_twin(arguments):
            click.echo(
                f"Note: This is a new run, with new jobs. Run {twin} of the same command is "
                f"unfinished, and `qaml-dwave jobs resume {twin}` would use its answers.",
                err=True,
            )
        return JournalledRun(options, arguments, wait)

    scope, leaving = Scope(start), None
    try:
        with leap_scope(scope):
            try:
                yield scope
            except click.exceptions.Exit as request:
                leaving = request
    except NotWaiting:
        _show_submitted(scope, context.params.get("as_json", False))
    except KeyboardInterrupt as interrupt:
        for note in getattr(interrupt, "__notes__", ()):
            click.echo(note, err=True)
        raise
    if leaving is not None:
        raise leaving


def show_dry_run(work: Callable[[], object], as_json: bool) -> None:
    """Simulate `work`, and show what it would send to Leap."""
    require_leap_sampler()
    from qaml_dwave.samplers.leap.dry_run import dry_running

    with dry_running() as runner:
        work()
    show_estimate(runner.estimate(), as_json)


def require_leap_sampler() -> None:
    given: dict[str, Any] = click.get_current_context().params
    named = {given.get("sampler"), given.get("train_sampler")} - {None}
    if any(":" in str(name) for name in named):
        raise click.UsageError("--dry-run cannot keep a sampler of your own from submitting.")
    if not named & set(LEAP_NAMES):
        raise click.UsageError(
            "--dry-run goes with --sampler qpu or hybrid. Local samplers cost nothing, and "
            "`qaml-dwave embed` measures chains on a virtual chip."
        )


def show_estimate(estimate: "DryRun", as_json: bool) -> None:
    from qaml_dwave.report.terminal import leap

    emit(as_json, estimate.to_json(), lambda console: leap.show_estimate(console, estimate))


def _show_submitted(scope: Scope, as_json: bool) -> None:
    from qaml_dwave.report.terminal.leap import show_submitted
    from qaml_dwave.samplers.leap.history import describe_run

    assert scope.run is not None
    run, advice = describe_run(scope.run.journal), scope.run.how_to_resume
    emit(
        as_json, {**run, "notices": [advice]}, lambda console: show_submitted(console, run, advice)
    )
