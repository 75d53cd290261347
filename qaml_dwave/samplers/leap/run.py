"""One run on Leap: its account, journal and budget, shared by all its annealers."""

import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol

from qaml_dwave import __version__
from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.leap.errors import BudgetError, HaltError, LeapError
from qaml_dwave.samplers.leap.history import find_run
from qaml_dwave.samplers.leap.journal import (
    JobRecord,
    JobState,
    Journal,
    Purchase,
    RunRecord,
    RunState,
    journal_home,
    lock_run,
)
from qaml_dwave.samplers.leap.submission import LeapSubmitter
from qaml_dwave.samplers.options import DEFAULT_QPU_BUDGET, SamplerOptions


class Submitter(Protocol):
    """What gets a run's jobs answered: Leap, or a dry run's local simulation."""

    def submit(self, purchases: Sequence[Purchase]) -> list[JobRecord]: ...

    def collect(self) -> None: ...

    def close(self) -> None: ...


class LeapRun:
    """The jobs of one command or call. Those in the journal are used before any is sent.

    `solver` is the name that the user gave this time. A resume with none keeps the run's own.
    """

    def __init__(
        self, account: Account, journal: Journal, submitter: Submitter, options: SamplerOptions
    ) -> None:
        self.account, self.journal, self._submitter = account, journal, submitter
        self.solver = options.solver
        self.halted = False
        self.other_seconds: Callable[[], float] = lambda: 0.0
        self._unused: dict[str, list[JobRecord]] = {}

    @property
    def how_to_resume(self) -> str:
        if self.journal.run.command is None:
            return f"Repeat the call with SamplerOptions(resume={self.journal.id!r}) to go on."
        return f"`qaml-dwave jobs resume {self.journal.id}` goes on from here."

    def advise(self, error: BaseException) -> None:
        """Add how to resume to an error that resuming can get past."""
        if not self.journal.jobs or self.how_to_resume in str(error):
            return
        if isinstance(error, LeapError | HaltError):
            error.args = (f"{error} {self.how_to_resume}",)
        elif isinstance(error, KeyboardInterrupt):
            error.add_note(self.how_to_resume)

    @property
    def replaying(self) -> bool:
        return bool(self._unused)

    def collect(self) -> None:
        """Fetch what was paid for, before anything else has the chance to fail."""
        self._submitter.collect()
        answered = defaultdict(list)
        for job in self.journal.jobs:
            if job.state is JobState.DONE:
                answered[job.call].append(job)
        self._unused = dict(answered)

    def take(self, call: str) -> list[JobRecord]:
        """Return the jobs that an earlier process had answered for this call."""
        return self._unused.pop(call, [])

    def require_same_run(self) -> None:
        """Refuse a new job while paid-for answers lie unused: this is no longer the same run."""
        if self._unused:
            number = min(jobs[0].number for jobs in self._unused.values())
            version = self.journal.run.version
            cause = (
                "The problem's files, the programs' answers or the seed have changed. Restore them"
            )
            if version != __version__ or self.journal.jobs[0].is_version_1:
                cause = (
                    f"Another release of qaml-dwave ({version}) began it, and may anneal other "
                    f"Hamiltonians. `qaml-dwave jobs export {self.journal.id} -o DIR` gives its "
                    "answers. Resume it with that release and the same files"
                )
            raise InputError(
                f"Run {self.journal.id} no longer asks for its job {number}, so nothing was sent. "
                f"{cause}, or start a new run."
            )

    @property
    def reserved_seconds(self) -> float:
        """What counts against the budget so far."""
        return sum(job.reserved_seconds for job in self.journal.jobs) + self.other_seconds()

    def require_budget(self, seconds: float) -> None:
        budget = self.journal.run.budget
        if seconds > (left := budget - self.reserved_seconds):
            raise BudgetError.short_of(
                seconds, left, budget, " when you resume" * bool(self.journal.jobs)
            )

    def buy(self, purchases: Sequence[Purchase]) -> list[JobRecord]:
        """Get independent jobs answered. None is sent unless the budget has room for all."""
        if not purchases:
            return []
        self.require_budget(sum(order.estimated_seconds for order, _ in purchases))
        return self._submitter.submit(purchases)

    def close(self, finished: bool) -> None:
        self._submitter.close()


class JournalledRun(LeapRun):
    """A run that really submits, and is the only one to use its journal until it is closed."""

    def __init__(
        self, options: SamplerOptions, command: Sequence[str] | None = None, wait: bool = True
    ) -> None:
        if options.chip and not options.solver:
            raise InputError(
                f"{option('chip')} stands for a chip offline, so nothing was sent. Leave it out, "
                f"or name the solver to use with {option('solver')}."
            )
        if options.resume is None:
            account = Account(options.profile, options.job_timeout)
            journal = Journal.create(journal_home(), new_record(account, options, command))
            self._lock = lock_run(journal.folder)
        else:
            folder = find_run(options.resume)
            self._lock = lock_run(folder)
            try:
                journal = Journal.read(folder)
                account = _reopen(journal, options)
            except BaseException:
                self._lock.close()
                raise
        super().__init__(account, journal, LeapSubmitter(account, journal, wait), options)

    def close(self, finished: bool) -> None:
        super().close(finished)
        try:
            if finished and not self.halted:
                self.journal.run.state = RunState.FINISHED
                self.journal.save()
        finally:
            self._lock.close()
        if not self.journal.jobs:
            self.journal.delete()


def new_record(
    account: Account, options: SamplerOptions, command: Sequence[str] | None
) -> RunRecord:
    return RunRecord(
        command=list(command) if command else None,
        folder=str(Path.cwd()),
        profile=options.profile or os.environ.get("DWAVE_PROFILE"),
        endpoint=account.endpoint,
        budget=DEFAULT_QPU_BUDGET if options.qpu_budget is None else options.qpu_budget,
        job_timeout=options.job_timeout,
    )


def _reopen(journal: Journal, options: SamplerOptions) -> Account:
    """Put the settings that are given anew in place of the recorded ones."""
    record = journal.run
    record.profile = options.profile or record.profile
    record.job_timeout = options.job_timeout or record.job_timeout
    account = Account(record.profile, record.job_timeout)
    if options.qpu_budget is not None:
        record.budget = options.qpu_budget
    if record.state is RunState.CANCELLED:
        record.state = RunState.UNFINISHED
    journal.save()
    return account
