"""The runs in the journal, as `qaml-dwave jobs` finds and describes them."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.samplers.leap.journal import Journal, RunState, journal_home, read_run


def run_folders() -> list[Path]:
    return [path.parent for path in journal_home().glob("*/run.json")]


def find_run(name: str | None, or_any: bool = False) -> Path:
    """Return the folder of the run with this id or folder, or with a telling part of the id.

    With no name it is the latest unfinished run. If there is none, `or_any` takes the latest.
    """
    if name and (Path(name) / "run.json").is_file():
        return Path(name).absolute()
    folders = run_folders()
    if not folders:
        raise InputError(
            f"The journal in {journal_home()} has no run. Name another in QAML_JOURNAL."
        )
    if name is None:
        return _latest(folders, or_any)
    found = [folder for folder in folders if name in folder.name]
    if len(found) == 1:
        return found[0]
    hint = did_you_mean(name, [folder.name for folder in folders])
    trouble = (
        f"{len(found)} runs have {name!r} in their id."
        if found
        else f"There is no run {name!r}.{hint}"
    )
    raise InputError(f"{trouble} See `qaml-dwave jobs list`.")


def unfinished_twin(command: Sequence[str]) -> str | None:
    """Return the id of an unfinished run of this command, in this folder."""
    for folder in run_folders():
        with contextlib.suppress(InputError):
            run = read_run(folder)
            if (run.state, run.command, run.folder) == (
                RunState.UNFINISHED,
                list(command),
                str(Path.cwd()),
            ):
                return folder.name
    return None


def list_runs() -> dict[str, Any]:
    """Describe every run, the latest first. One that cannot be read becomes a notice."""
    runs, notices = [], []
    for folder in run_folders():
        try:
            runs.append(Journal.read(folder))
        except InputError as error:
            notices.append(str(error))
    runs.sort(key=lambda journal: journal.run.started, reverse=True)
    return {"journal": str(journal_home()), "runs": list(map(_outline, runs)), "notices": notices}


def describe_run(journal: Journal) -> dict[str, Any]:
    shown = {"number", "label", "problem_id", "state", "message", "sampler", "variables", "reads"}
    shown |= {"qubits", "longest_chain", "models", "estimated_seconds"}
    jobs = [
        {
            **job.model_dump(mode="json", include=shown),
            "solver": journal.solver(job.solver).full_name,
            "qpu_seconds": job.used_seconds,
        }
        for job in journal.jobs
    ]
    place = {"folder": journal.run.folder, "endpoint": journal.run.endpoint}
    return {**_outline(journal), **place, "journal": str(journal.folder), "jobs": jobs}


def _outline(journal: Journal) -> dict[str, Any]:
    return {
        "id": journal.id,
        **journal.run.model_dump(mode="json", include={"started", "state", "command"}),
        "job_count": len(journal.jobs),
        "open_jobs": sum(job.is_open for job in journal.jobs),
        "qpu_seconds": sum(job.used_seconds for job in journal.jobs),
        "qpu_budget": journal.run.budget,
    }


def _latest(folders: list[Path], or_any: bool) -> Path:
    runs, damage = {}, None
    for folder in folders:
        try:
            runs[folder] = read_run(folder)
        except InputError as error:
            damage = error
    unfinished = [folder for folder, run in runs.items() if run.state is RunState.UNFINISHED]
    if damage and not unfinished:
        raise damage
    latest = max(unfinished or runs, key=lambda folder: runs[folder].started)
    if unfinished or or_any:
        return latest
    raise InputError(
        f"No run is unfinished. The latest, {latest.name}, is {runs[latest].state}: give its id if "
        "you mean that one."
    )
