"""`qaml-dwave jobs`."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from qaml_dwave.cli.leap_options import leap_command, resumable_flags
from qaml_dwave.cli.options import json_option
from qaml_dwave.cli.output import emit, progress_line
from qaml_dwave.errors import InputError
from qaml_dwave.samplers.options import SamplerOptions

_id_argument = click.argument("run_id", metavar="[ID]", required=False)


@click.group("jobs")
def command() -> None:
    """List, show, resume, cancel or export runs on Leap.

    ID is a run's id, or a part of it; by default, the latest unfinished run. The journal is in
    $QAML_JOURNAL, or else in your state folder.
    """


@command.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the runs in the journal. Leap is not contacted."""
    from qaml_dwave.report.terminal.leap import show_runs
    from qaml_dwave.samplers.leap.history import list_runs

    listing = list_runs()
    emit(as_json, listing, lambda console: show_runs(console, listing))


@command.command()
@_id_argument
@json_option
def show(run_id: str | None, as_json: bool) -> None:
    """Show a run and its jobs, as the journal has them. Leap is not contacted."""
    from qaml_dwave.samplers.leap.history import describe_run, find_run
    from qaml_dwave.samplers.leap.journal import Journal

    _show(describe_run(Journal.read(find_run(run_id, or_any=True))), as_json)


@command.command()
@_id_argument
@resumable_flags
@json_option
def resume(run_id: str | None, as_json: bool, **anew: Any) -> None:
    """Fetch what was paid for, and carry a run on to its result.

    The run's command is repeated in its folder, and exits as it would have. Jobs in the journal
    are not sent again. Options given here replace the run's own.
    """
    from qaml_dwave.samplers.leap.history import find_run
    from qaml_dwave.samplers.leap.journal import read_run

    options, folder = SamplerOptions(**anew), find_run(run_id)
    record = read_run(folder)
    with _working_in(record.folder), leap_command() as scope:
        with progress_line() as progress:
            progress(f"Fetching the answers of run {folder.name}")
            run = scope.open(replace(options, resume=str(folder)))
        if record.command is None:
            raise InputError(
                f"Run {folder.name} was started from Python. Its answers are fetched. "
                f"{run.how_to_resume}"
            )
        if not Path(record.folder).is_dir():
            raise InputError(f"{record.folder}: the run's folder has gone. Put it back.")
        _repeat(record.command, as_json)


@command.command()
@_id_argument
@json_option
def cancel(run_id: str | None, as_json: bool) -> None:
    """Cancel a run's waiting jobs, and close the run. Its answers are kept."""
    from qaml_dwave.samplers.leap.cancelling import cancel_run
    from qaml_dwave.samplers.leap.history import describe_run, find_run
    from qaml_dwave.samplers.leap.journal import Journal

    journal = Journal.read(find_run(run_id))
    with _working_in(journal.run.folder):
        notices = cancel_run(journal)
    _show({**describe_run(journal), "notices": notices}, as_json)


@command.command()
@_id_argument
@click.option(
    "-o",
    "--output",
    "folder",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The folder to write in.",
)
@json_option
def export(run_id: str | None, folder: Path, as_json: bool) -> None:
    """Write each job's raw and unembedded reads as dimod SampleSets. Leap is not contacted."""
    from qaml_dwave.report.terminal.leap import show_export
    from qaml_dwave.samplers.leap.export import export_run
    from qaml_dwave.samplers.leap.history import find_run
    from qaml_dwave.samplers.leap.journal import Journal

    journal = Journal.read(find_run(run_id, or_any=True))
    files = [str(path) for path in export_run(journal, folder)]
    listing = {"id": journal.id, "folder": str(folder), "files": files}
    emit(as_json, listing, lambda console: show_export(console, listing))


def _show(run: dict[str, Any], as_json: bool) -> None:
    from qaml_dwave.report.terminal.leap import show_run

    emit(as_json, run, lambda console: show_run(console, run))


def _working_in(folder: str) -> contextlib.AbstractContextManager[None]:
    """The run's folder has its files, and perhaps its dwave.conf."""
    return contextlib.chdir(folder if Path(folder).is_dir() else ".")


def _repeat(recorded: list[str], as_json: bool) -> None:
    root = click.get_current_context().find_root()
    assert isinstance(root.command, click.Group)
    name, *arguments = [word for word in recorded if word != "--json"]
    repeated = root.command.get_command(root, name)
    assert repeated is not None
    root.meta["arguments"] = tuple(word for word in recorded if word != "--no-wait")
    with repeated.make_context(name, ["--json"] * as_json + arguments, root) as context:
        repeated.invoke(context)
