"""Following journalled jobs by label and id, and writing down what became of them."""

import contextlib
import time
from typing import Any, NoReturn

import dimod
from dwave.cloud.api import Problems
from dwave.cloud.api.exceptions import RequestError
from pydantic import ValidationError

from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.leap.answers import decode_answer, kept_form, reported_seconds
from qaml_dwave.samplers.leap.errors import JobLostError, LeapError, NoReplyError
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Journal, RunState

_GONE = (404, 410)
_FIRST_POLL, _SLOWEST_POLL = 0.1, 2.0
_REPLACED = "Resuming sends a new job in its place."


class Tracker:
    """A follower of submitted jobs. One that ends unanswered raises `JobLostError`."""

    def __init__(self, account: Account, journal: Journal) -> None:
        self._account, self._journal = account, journal

    def find(self, job: JobRecord) -> bool:
        """Look a job up by its label, and return whether Leap has it."""
        try:
            listed = self._account.ask_problems(
                f"say whether it has job {job.number}",
                lambda api: api.list_problems(label=job.label),
            )
        except LeapError as error:
            raise LeapError(
                f"{error} The job is not sent again while that is unknown; "
                f"`qaml-dwave jobs cancel {self._journal.id}` gives it up."
            ) from None
        for status in listed:
            if status.label == job.label:
                self._journal.update(job, state=JobState.PENDING, problem_id=status.id)
                return True
        self._require_same_server(job)
        return False

    def look(self, job: JobRecord) -> None:
        """Ask once about an open job, and keep its answer if it has one."""
        if job.problem_id is None and not self.find(job):
            self._journal.update(job, state=JobState.UNSENT, message="It never reached Leap.")
            return
        try:
            status, answer = self._account.ask_problems(
                f"report on job {job.number}", lambda api: _status(api, str(job.problem_id))
            )
        except LeapError as error:
            if error.code not in _GONE:
                raise
            self._require_same_server(job)
            self._lose(job, JobState.EXPIRED, "has expired, or belongs to another account")
        if answer is not None:
            self.keep(job, answer)
        elif status.status.value == "CANCELLED":
            self._lose(job, JobState.CANCELLED, "was cancelled")
        elif status.status.value == "FAILED":
            said = self._account.quoted(getattr(status, "error_message", "no reason was given"))
            self._lose(job, JobState.FAILED, f"failed ({said})")

    def follow(self, job: JobRecord, started: float) -> None:
        """Ask until the job is settled, or its deadline has passed."""
        allowed = self._account.job_seconds + job.parameters.get("time_limit", 0)
        pause = _FIRST_POLL
        self.look(job)
        while job.is_open:
            left = started + allowed - time.monotonic()
            if left <= 0:
                raise NoReplyError(
                    f"Leap has not answered job {job.number} in {allowed:g} s, and still has it. "
                    "Raise --job-timeout to wait longer."
                )
            time.sleep(min(pause, left))
            pause = min(2 * pause, _SLOWEST_POLL)
            self.look(job)

    def keep(self, job: JobRecord, answer: dimod.SampleSet) -> None:
        if not len(answer) or len(answer.variables) < (job.qubits or job.variables * job.reads):
            self._lose(job, JobState.FAILED, "came back with samples missing")
        seconds = reported_seconds(answer.info, self._journal.solver(job.solver).properties)
        self._journal.update(
            job, state=JobState.DONE, answer=kept_form(answer), reported_seconds=seconds
        )

    def cancel(self, job: JobRecord) -> str:
        """Cancel a job that has not run, or keep the answer of one that has, and say which."""
        if job.problem_id is None:
            try:
                self.find(job)
            except LeapError:
                self._journal.update(job, state=JobState.CANCELLED, message="It was given up.")
                return f"Job {job.number} was given up. If Leap has it, it may still be charged."
        if problem_id := job.problem_id:
            self._account.ask_problems(
                f"cancel job {job.number}", lambda api: _ask_to_cancel(api, problem_id)
            )
        with contextlib.suppress(JobLostError):
            self.look(job)
        if job.is_open:
            return f"Job {job.number} could not be cancelled. Resuming fetches its answer."
        if job.state is JobState.DONE:
            return f"Job {job.number} had already run, and its answer is kept."
        return f"Job {job.number} is {job.state}."

    def _lose(self, job: JobRecord, state: JobState, fate: str) -> NoReturn:
        self._journal.update(job, state=state, message=f"It {fate}.")
        raise JobLostError(f"Job {job.number} ({job.problem_id}) {fate}. {_REPLACED}") from None

    def _require_same_server(self, job: JobRecord) -> None:
        # The token goes only where the configuration says, never where a journal file does.
        if self._account.endpoint != self._journal.run.endpoint:
            raise LeapError(
                f"Job {job.number} went to {self._journal.run.endpoint}, and the configuration now "
                f"names {self._account.endpoint}, which does not have it. Set the endpoint back."
            )


def cancel_run(journal: Journal) -> list[str]:
    """Cancel the run's open jobs, close it if none is left, and say what became of each."""
    run, notices = journal.run, []
    if run.state is RunState.FINISHED:
        return ["The run had finished, so there was nothing to cancel."]
    if open_jobs := [job for job in journal.jobs if job.is_open]:
        tracker = Tracker(Account(run.profile, run.job_timeout), journal)
        notices = [tracker.cancel(job) for job in open_jobs]
    if not any(job.is_open for job in open_jobs):
        run.state = RunState.CANCELLED
        journal.save()
    return notices


def _status(api: Problems, problem_id: str) -> tuple[Any, dimod.SampleSet | None]:
    # A poll may leave out an expired job, or hold an error in its place. The job's own page says.
    with contextlib.suppress(ValidationError):
        for status in api.get_problem_statuses([problem_id]):
            if status.id == problem_id and status.status.value != "COMPLETED":
                return status, None
    problem = api.get_problem(problem_id)
    return problem, decode_answer(problem) if problem.answer else None


def _ask_to_cancel(api: Problems, problem_id: str) -> None:
    try:
        api.cancel_problems([problem_id])
    except RequestError as error:
        # It has run or gone already, or this server cancels nothing: the job's status will say.
        if error.error_code not in (404, 405, 409, 410, 501):
            raise
