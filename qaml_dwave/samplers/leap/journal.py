"""The journal: a folder for each run, with a file for each job, written before it is sent."""

import os
import re
import secrets
import shutil
import sqlite3
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path
from typing import Any

import dimod
from pydantic import AwareDatetime, BaseModel, Field, field_validator

from qaml_dwave import __version__
from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Format
from qaml_dwave.samplers.leap.solvers import Solver

LABEL_PREFIX = "qaml-dwave "

_CURE = "Restore it from a backup, or start the run again."
_RUN = Format("Leap run", 1, _CURE)
_JOB = Format("Leap job", 2, _CURE)
_FIRST_JOB = Format("Leap job", 1, _CURE)
_SOLVER = Format("Leap solver", 1, _CURE)
_JOB_FILE = re.compile(r"job-(\d+)\.json")


class RunState(StrEnum):
    UNFINISHED = "unfinished"
    FINISHED = "finished"
    CANCELLED = "cancelled"


class JobState(StrEnum):
    SENDING = "sending"  # Leap may or may not have it
    PENDING = "pending"
    DONE = "done"
    UNSENT = "unsent"  # known not to have been accepted
    FAILED = "failed"
    CANCELLED = "cancelled"
    EXPIRED = "expired"


class Order(BaseModel):
    """What a job is for: it answers the sampler call with the digest `call`, or a part of it.

    `solver` is the key of a saved description, and `decoding` turns the answer into samples.
    """

    call: str
    sampler: str
    solver: str = Field(pattern=r"^[0-9a-f]+$")
    parameters: dict[str, Any]
    models: int = 1
    variables: int
    reads: int
    qubits: int | None = None
    longest_chain: int | None = None
    estimated_seconds: float = Field(ge=0)
    decoding: dict[str, Any]


Purchase = tuple[Order, dimod.BinaryQuadraticModel]
"""An order, with the problem to send for it."""


class JobRecord(Order):
    """An order and what became of it. Leap can find it by its `label` when its id was lost.

    `sender` is the mark of the token that sent it. Version 1 has neither that nor the time `sent`.
    """

    number: int
    label: str
    sent: AwareDatetime | None = None
    sender: str | None = None
    state: JobState = JobState.SENDING
    problem_id: str | None = None
    message: str | None = None
    reported_seconds: float | None = None
    answer: dict[str, Any] | None = None

    @field_validator("answer")
    @classmethod
    def _is_a_sample_set(cls, answer: dict[str, Any] | None) -> dict[str, Any] | None:
        try:
            if answer is not None:
                dimod.SampleSet.from_serializable(answer)
        except Exception as error:
            raise ValueError("the answer is damaged") from error
        return answer

    @property
    def is_version_1(self) -> bool:
        return self.sent is None

    @property
    def is_open(self) -> bool:
        return self.state in (JobState.SENDING, JobState.PENDING)

    @property
    def samples(self) -> dimod.SampleSet:
        return dimod.SampleSet.from_serializable(self.answer)

    @property
    def used_seconds(self) -> float:
        """The QPU time that Leap reported or, if it ran the job and did not say, the estimate."""
        if self.state not in (JobState.DONE, JobState.EXPIRED):
            return 0.0
        return self.estimated_seconds if self.reported_seconds is None else self.reported_seconds

    @property
    def reserved_seconds(self) -> float:
        """What counts against the budget: the most that the job can have cost."""
        if self.state is JobState.UNSENT:
            return 0.0
        return max(self.estimated_seconds, self.used_seconds)


class RunRecord(BaseModel):
    """What repeats a run. `command` is None for one that Python code started.

    `solvers` has the latest solver of each sampler. `window` and `refusals` (by call) are what else
    the chip decided, kept so that a replay takes the same course when the chip has changed.
    """

    started: AwareDatetime = Field(default_factory=lambda: datetime.now(UTC))
    version: str = __version__
    state: RunState = RunState.UNFINISHED
    command: list[str] | None = Field(min_length=1)
    folder: str
    profile: str | None
    endpoint: str
    budget: float = Field(ge=0)
    job_timeout: float | None = None
    solvers: dict[str, str] = {}
    window: int | None = None
    refusals: dict[str, str] = {}


def journal_home() -> Path:
    state = Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state", "qaml-dwave", "runs")
    return Path(os.environ.get("QAML_JOURNAL") or state).expanduser().absolute()


class Journal:
    """One run's folder. Every file in it is replaced whole, so a kill leaves none half written."""

    def __init__(self, folder: Path, run: RunRecord, jobs: list[JobRecord]) -> None:
        self.folder, self.run, self.jobs = folder, run, jobs
        self._solvers: dict[str, Solver] = {}

    @classmethod
    def create(cls, home: Path, run: RunRecord) -> "Journal":
        journal = cls(home / f"{run.started:%Y%m%d}-{secrets.token_hex(4)}", run, [])
        try:
            journal.save()
        except InputError as error:
            raise InputError(
                f"The job journal cannot be written in {home}, so nothing was sent. Name another "
                "folder in QAML_JOURNAL."
            ) from error
        return journal

    @classmethod
    def read(cls, folder: Path) -> "Journal":
        numbers = [int(m[1]) for path in folder.iterdir() if (m := _JOB_FILE.fullmatch(path.name))]
        # Reading every number up to the last shows up a missing file, whose job would be repaid.
        paths = [_job_path(folder, number + 1) for number in range(len(numbers))]
        jobs = [_JOB.read(path, JobRecord) for path in paths]
        return cls(folder, read_run(folder), jobs)

    @property
    def id(self) -> str:
        return self.folder.name

    def save(self) -> None:
        _RUN.write(self.folder / "run.json", self.run)

    def add(self, order: Order, sender: str | None = None) -> JobRecord:
        number = len(self.jobs) + 1
        # Leap matches labels by substring, so none may be the start of another.
        job = JobRecord(
            **dict(order), number=number, label=f"{LABEL_PREFIX}{self.id} job {number:05}"
        )
        self.update(job, sent=datetime.now(UTC), sender=sender)
        self.jobs.append(job)
        return job

    def update(self, job: JobRecord, **changes: Any) -> None:
        for name, value in changes.items():
            setattr(job, name, value)
        # An earlier release's run may need that release to go on, so its jobs stay readable by it.
        written_as = _FIRST_JOB if job.is_version_1 else _JOB
        written_as.write(_job_path(self.folder, job.number), job)

    def adopt(self, sampler: str, solver: Solver) -> None:
        """Keep the solver's description, and make it the sampler's latest."""
        self._solvers[solver.key] = solver
        if self.run.solvers.get(sampler) != solver.key:
            _SOLVER.write(self._solver_path(solver.key), solver)
            self.run.solvers[sampler] = solver.key
            self.save()

    def solver(self, key: str) -> Solver:
        if key not in self._solvers:
            self._solvers[key] = _SOLVER.read(self._solver_path(key), Solver)
        return self._solvers[key]

    def delete(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _solver_path(self, key: str) -> Path:
        return self.folder / f"solver-{key}.json"


def read_run(folder: Path) -> RunRecord:
    return _RUN.read(folder / "run.json", RunRecord)


def lock_run(folder: Path) -> sqlite3.Connection:
    """Keep other processes from sending this run's jobs, until the result is closed.

    An SQLite transaction is the standard library's portable lock, and it ends with its process.
    """
    try:
        lock = sqlite3.connect(folder / "lock", timeout=0, check_same_thread=False)
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise InputError(
                f"Run {folder.name} is going on in another process. Let it end, or stop it."
            ) from None
        raise InputError(f"{folder}: cannot be locked ({error}). Check its permissions.") from None
    return lock


def _job_path(folder: Path, number: int) -> Path:
    return folder / f"job-{number:05}.json"
