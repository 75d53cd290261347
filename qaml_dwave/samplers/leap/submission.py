"""Sending journalled jobs to Leap, and waiting for their answers."""

import contextlib
import threading
import time
from collections.abc import Sequence
from typing import Any

import dimod

from qaml_dwave.samplers.leap import requesting
from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.leap.errors import JobLostError, LeapError, NotWaiting, UnknownJobError
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Journal, Purchase
from qaml_dwave.samplers.leap.solvers import Solver
from qaml_dwave.samplers.leap.tracker import Tracker

# A job that Ocean's own polling has not settled in this many seconds is followed by its id.
_CLIENT_POLLING_SECONDS = 10.0


class LeapSubmitter:
    """A submitter that uses Ocean's samplers. It sends a job again only if Leap lacks it."""

    def __init__(self, account: Account, journal: Journal, wait: bool = True) -> None:
        self._account, self._journal, self._wait = account, journal, wait
        self._tracker = Tracker(account, journal)
        self._polling_seconds = min(
            _CLIENT_POLLING_SECONDS, account.job_seconds, account.request_seconds
        )
        self._samplers: dict[str, Any] = {}

    def submit(self, purchases: Sequence[Purchase]) -> list[JobRecord]:
        """Journal and send each job in turn, then wait for them all, and return them answered."""
        in_flight: list[tuple[JobRecord, dimod.SampleSet | None]] = []
        try:
            for order, problem in purchases:
                sampler = self._sampler(self._journal.solver(order.solver))
                job = self._journal.add(order, self._account.mark(self._journal.id))
                in_flight.append((job, self._submit(sampler, job, problem)))
        except LeapError as error:
            # The run may go on after a refusal, and must then have what it has paid for.
            if self._wait and is_refusal(error):
                self._await_all(in_flight)
            raise
        if not self._wait:
            raise NotWaiting
        self._await_all(in_flight)
        return [job for job, _ in in_flight]

    def collect(self) -> None:
        """Fetch the answers that an earlier process left with Leap."""
        self._await_all([(job, None) for job in self._journal.jobs if job.is_open])
        if any(job.is_open for job in self._journal.jobs):
            raise NotWaiting

    def close(self) -> None:
        # Even when told not to wait, a client sits out the poll that it has in flight.
        for sampler in self._samplers.values():
            threading.Thread(target=sampler.client.close, args=(False,), daemon=True).start()

    def _sampler(self, solver: Solver) -> Any:
        # This import takes seconds, so only a run that has a job to send pays for it.
        from dwave.system import DWaveSampler, LeapHybridSampler

        if solver.key not in self._samplers:
            kind = DWaveSampler if solver.kind == "qpu" else LeapHybridSampler
            settings = self._account.client_settings(
                solver={"name": solver.name}, polling_timeout=self._polling_seconds
            )
            sampler = self._account.ask(f"open {solver.name}", lambda: kind(**settings))
            if Solver.of(sampler.solver).key != solver.key:
                sampler.close()
                raise JobLostError(f"{solver.name} has just changed its working graph.")
            self._samplers[solver.key] = sampler
        return self._samplers[solver.key]

    def _submit(
        self, sampler: Any, job: JobRecord, problem: dimod.BinaryQuadraticModel
    ) -> dimod.SampleSet | None:
        """Return once Leap has the job, with Ocean's future of the answer if there is one."""

        def post() -> tuple[dimod.SampleSet, str]:
            coming = sampler.sample(problem, label=job.label, **job.parameters)
            # When there is no id, reading the info raises the reason.
            return coming, coming.wait_id() or coming.info["problem_id"]

        pauses = iter(requesting.PAUSES)
        while True:
            try:
                coming, problem_id = self._account.attempt(f"take job {job.number}", post)
            except LeapError as error:
                if self._arrived(job, error):
                    return None
                pause = next(pauses, None)
                if pause is None or error.code is None or not requesting.is_passing(error):
                    raise
                time.sleep(pause)
                self._journal.update(job, state=JobState.SENDING, message=None)
            else:
                self._journal.update(job, state=JobState.PENDING, problem_id=problem_id)
                return coming

    def _arrived(self, job: JobRecord, error: LeapError) -> bool:
        """Find out whether Leap has a job whose submission failed, and journal what is certain."""
        refused = is_refusal(error)
        if not refused:
            time.sleep(requesting.PAUSES[0])
            try:
                if self._tracker.find(job):
                    return True
            except LeapError as second:
                raise LeapError(f"{error} {second}") from None
        # With no reply at all, the server may be about to accept it. Resuming looks again.
        if refused or error.code is not None:
            self._journal.update(job, state=JobState.UNSENT, message=str(error))
        return False

    def _await_all(self, in_flight: Sequence[tuple[JobRecord, dimod.SampleSet | None]]) -> None:
        """Settle every job. One that is lost raises its error only once the others are kept."""
        losses: list[LeapError] = []
        for job, coming in in_flight:
            try:
                self._await(job, coming)
            except (JobLostError, UnknownJobError) as loss:
                losses.append(loss)
        if losses:
            raise losses[0]

    def _await(self, job: JobRecord, coming: dimod.SampleSet | None) -> None:
        started = time.monotonic()
        if not self._wait:
            self._tracker.look(job)
        elif coming is not None and self._resolves(coming):
            self._tracker.keep(job, coming)
        else:
            self._tracker.follow(job, started)

    def _resolves(self, coming: dimod.SampleSet) -> bool:
        # Ocean's errors do not say whether the job lives on. Asking by its id does.
        with contextlib.suppress(Exception):
            requesting.within(self._polling_seconds, coming.resolve)
            return True
        return False


def is_refusal(error: LeapError) -> bool:
    """Whether Leap is known to have turned a job down."""
    return isinstance(error, JobLostError) or 400 <= (error.code or 0) < 500
