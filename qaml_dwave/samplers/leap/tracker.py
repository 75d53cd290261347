"""Following journalled jobs by label and id, and writing down what became of them."""

import contextlib
import time
from datetime import UTC, datetime, timedelta
from typing import Any, NoReturn

import dimod
from dwave.cloud.api import Problems
from pydantic import ValidationError

from qaml_dwave.phrasing import option
from qaml_dwave.samplers.leap import requesting
from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.leap.answers import decode_answer, kept_form, reported_seconds
from qaml_dwave.samplers.leap.errors import (
    JobLostError,
    LeapError,
    NoReplyError,
    QuotaError,
    UnknownJobError,
)
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Journal

_FIRST_POLL, _SLOWEST_POLL = 0.1, 2.0
_REPLACED = "Resuming sends a new job in its place."
# Leap keeps an account's latest problems, for up to a year.
_KEPT_PROBLEMS, _KEPT_FOR = 1000, timedelta(days=364)
_CLOCK_ERROR = timedelta(hours=1)


class Tracker:
    """A follower of submitted jobs. One that ends unanswered raises `JobLostError`.

    One that Leap may have, but does not show, raises `UnknownJobError` and stays open.
    """

    def __init__(self, account: Account, journal: Journal) -> None:
        self._account, self._journal = account, journal

    def find(self, job: JobRecord) -> bool:
        """Look a job up by its label, and return whether Leap shows it."""
        for status in self._listed(job, label=job.label):
            if status.label == job.label:
                self._journal.update(job, state=JobState.PENDING, problem_id=status.id)
                return True
        self._require_same_server(job)
        return False

    def look(self, job: JobRecord) -> None:
        """Ask once about an open job, and keep its answer if it has one."""
        if job.problem_id is None and not self.find(job):
            self._require_never_sent(job)
            self._journal.update(job, state=JobState.UNSENT, message="It never reached Leap.")
            return
        try:
            status, answer = self._account.ask_problems(
                f"report on job {job.number}", lambda api: _status(api, str(job.problem_id))
            )
        except LeapError as error:
            if error.code not in (404, 410):
                raise
            self._require_same_server(job)
            if error.code == 404:
                raise self._unknown(
                    f"Leap does not show job {job.number} ({job.problem_id}) to this token. If "
                    "another token sent it, use that one."
                ) from None
            self._lose(job, JobState.EXPIRED, "has expired")
        if answer is not None:
            self.keep(job, answer)
        elif status.status.value == "CANCELLED":
            self._lose(job, JobState.CANCELLED, "was cancelled")
        elif status.status.value == "FAILED":
            said = self._account.quoted(getattr(status, "error_message", "no reason was given"))
            self._lose(job, JobState.FAILED, f"failed ({said})")

    def follow(self, job: JobRecord, started: float, seconds: float | None = None) -> None:
        """Ask until the job is settled, or `seconds` have passed: by default, the job timeout."""
        allowed = seconds or self._account.job_seconds + job.parameters.get("time_limit", 0)
        pause = _FIRST_POLL
        self.look(job)
        while job.is_open:
            left = started + allowed - time.monotonic()
            if left <= 0:
                raise NoReplyError(
                    f"Leap has not answered job {job.number} in {allowed:g} s, and still has it. "
                    f"Raise {option('job_timeout')} to wait longer."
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

    def _listed(self, job: JobRecord, **query: Any) -> list[Any]:
        try:
            return self._account.ask_problems(
                f"say whether it has job {job.number}", lambda api: [*api.list_problems(**query)]
            )
        except LeapError as error:
            raise self._unknown(str(error)) from None

    def _require_never_sent(self, job: JobRecord) -> None:
        """A search that finds nothing proves it only in the right account, and far enough back."""
        listed = self._listed(job, max_results=_KEPT_PROBLEMS)
        earlier = {each.problem_id for each in self._journal.jobs if each.number < job.number}
        if any(status.id in earlier for status in listed):
            return
        start = f"Job {job.number} may have reached Leap"
        if job.sender != self._account.mark(self._journal.id):
            raise self._unknown(f"{start} under another token. If so, use that one.")
        sent = job.sent or self._journal.run.started
        covered = len(listed) < _KEPT_PROBLEMS or any(
            status.submitted_on.timestamp() < (sent - _CLOCK_ERROR).timestamp() for status in listed
        )
        if not covered or datetime.now(UTC) - sent > _KEPT_FOR:
            raise self._unknown(f"{start}, whose list of problems no longer goes back that far.")

    def _unknown(self, reason: str) -> UnknownJobError:
        return UnknownJobError(
            f"{reason} The job is not sent again while its fate is unknown; "
            f"`qaml-dwave jobs cancel {self._journal.id}` gives it up."
        )

    def _lose(self, job: JobRecord, state: JobState, fate: str) -> NoReturn:
        self._journal.update(job, state=state, message=f"It {fate}.")
        if requesting.is_about_quota(fate):
            raise QuotaError from None
        raise JobLostError(f"Job {job.number} ({job.problem_id}) {fate}. {_REPLACED}") from None

    def _require_same_server(self, job: JobRecord) -> None:
        # The token goes only where the configuration says, never where a journal file does.
        if self._account.endpoint != self._journal.run.endpoint:
            raise self._unknown(
                f"Job {job.number} went to {self._journal.run.endpoint}, and the configuration now "
                f"names {self._account.endpoint}, which does not have it. Set the endpoint back."
            )


def _status(api: Problems, problem_id: str) -> tuple[Any, dimod.SampleSet | None]:
    # A poll may leave out an expired job, or hold an error in its place. The job's own page says.
    with contextlib.suppress(ValidationError):
        for status in api.get_problem_statuses([problem_id]):
            if status.id == problem_id and status.status.value != "COMPLETED":
                return status, None
    problem = api.get_problem(problem_id)
    return problem, decode_answer(problem) if problem.answer else None
