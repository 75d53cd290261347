"""Cancelling a run's open jobs. What has run already was paid for, so its answer is kept."""

import contextlib
import time
from functools import partial

from dwave.cloud.api import Problems
from dwave.cloud.api.exceptions import RequestError

from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.leap.errors import JobLostError, NoReplyError, UnknownJobError
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Journal, RunState
from qaml_dwave.samplers.leap.tracker import Tracker

# Leap answers 202 for a job in progress, and its status says later whether it was in time.
_ATTEMPTING = 202
_PATIENCE_SECONDS = 10.0


def cancel_run(journal: Journal) -> list[str]:
    """Cancel the run's open jobs, close it if none is left, and say what became of each."""
    run, notices = journal.run, []
    if run.state is RunState.FINISHED:
        return ["The run had finished, so there was nothing to cancel."]
    if open_jobs := [job for job in journal.jobs if job.is_open]:
        account = Account(run.profile, run.job_timeout)
        tracker = Tracker(account, journal)
        # Every request goes out before any is waited on, so that no job starts meanwhile.
        attempts = [_request(account, tracker, job) for job in open_jobs]
        started, patience = time.monotonic(), min(_PATIENCE_SECONDS, account.job_seconds)
        for job, attempting in zip(open_jobs, attempts, strict=True):
            try:
                with contextlib.suppress(JobLostError, NoReplyError):
                    tracker.follow(job, started, patience) if attempting else tracker.look(job)
                notices.append(_outcome(job, attempting))
            except UnknownJobError:
                journal.update(job, state=JobState.CANCELLED, message="It was given up.")
                notices.append(
                    f"Job {job.number} was given up. If Leap has it, it may still be charged."
                )
    if not any(job.is_open for job in open_jobs):
        run.state = RunState.CANCELLED
        journal.save()
    return notices


def _request(account: Account, tracker: Tracker, job: JobRecord) -> bool:
    """Ask Leap to cancel a job, and return whether it is still trying to."""
    if job.problem_id is None:
        with contextlib.suppress(UnknownJobError):
            tracker.find(job)
    if job.problem_id is None:
        return False
    return account.ask_problems(f"cancel job {job.number}", partial(_cancel, job.problem_id))


def _cancel(problem_id: str, api: Problems) -> bool:
    try:
        replies = api.cancel_problems([problem_id])
    except RequestError as error:
        # It has run or gone already, or this server cancels nothing: the job's status will say.
        if error.error_code not in (404, 405, 409, 410, 501):
            raise
        return False
    return any(getattr(reply, "error_code", None) == _ATTEMPTING for reply in replies)


def _outcome(job: JobRecord, attempting: bool) -> str:
    if job.is_open and attempting:
        return f"Leap is still trying to cancel job {job.number}. Cancel again to learn its fate."
    if job.is_open:
        return f"Job {job.number} could not be cancelled. Resuming fetches its answer."
    if job.state is JobState.DONE:
        return f"Job {job.number} had already run, and its answer is kept."
    return f"Job {job.number} is {job.state}."
