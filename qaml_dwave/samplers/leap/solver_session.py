"""One annealer's dealings with a run: its solver, its jobs, and what the user is told of them."""

import contextlib
import hashlib
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.samplers.annealer import Task, Usage
from qaml_dwave.samplers.initial_states import starting_states
from qaml_dwave.samplers.leap.errors import HaltError, JobLostError, LeapError
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Purchase
from qaml_dwave.samplers.leap.scope import Scope, current_scope
from qaml_dwave.samplers.leap.solvers import Solver, choose_solver, current_solver
from qaml_dwave.samplers.options import SamplerOptions

T = TypeVar("T")


def call_key(task_keys: Sequence[str]) -> str:
    """Return the digest by which a replay knows a call of the sampler with these tasks."""
    if len(task_keys) == 1:
        return task_keys[0]
    return hashlib.sha256(" ".join(task_keys).encode()).hexdigest()[:24]


def task_key(sampler: str, task: Task) -> str:
    """Return the digest of one task. No chip has a part in it."""
    bqm, effort, seed = task
    linear, quadratic, _ = bqm.to_numpy_vectors(list(bqm.variables), sort_indices=True)
    numbers = np.concatenate([linear, *quadratic], dtype=float)
    if not np.isfinite(numbers).all():
        raise InputError("A bias or a coupling is not a finite number, so nothing was sent.")
    # Single precision, so that sums taken in another order still agree.
    digest = hashlib.sha256(numbers.astype("<f4").tobytes())
    asked = effort.reads, effort.sweeps, effort.beta_range, effort.dense, effort.chain_strength
    settings = [sampler, bqm.vartype.name, list(bqm.variables), asked, seed]
    digest.update(json.dumps(settings, default=str).encode())
    if effort.initial_states:
        digest.update(starting_states(effort.initial_states, bqm, effort.reads, seed).tobytes())
    return digest.hexdigest()[:24]


class SolverSession:
    """An open connection to one Leap solver.

    Its jobs are recorded in the current run or, if there is none, in one that ends with it.
    `solver` is the latest one known. A replay needs no other, so Leap is asked for the solver's
    present state only when there is a job to send.
    """

    def __init__(self, sampler: str, options: SamplerOptions) -> None:
        self.usage = Usage()
        self._sampler, self._options = sampler, options
        scope = current_scope() or Scope()
        self._own = None if current_scope() else scope
        self._handled = sys.exception()
        with self.opening():
            self.run = scope.open(options)
            known = self.run.journal.run.solvers.get(sampler)
            self._is_current = known is None
            self.solver = self.run.journal.solver(known) if known else self._choose()
            self.run.journal.adopt(sampler, self.solver)
        self._account_for_jobs()

    @contextlib.contextmanager
    def opening(self) -> Iterator[None]:
        """Close the session if the annealer around it cannot be made, since nobody else will."""
        try:
            yield
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        # Closing from a `finally` or a `with`, the error on its way out is the one being handled.
        error = sys.exception()
        if self._own is not None:
            self._own.close(None if error is self._handled else error)
            self._own = None

    def live_solver(self) -> Solver:
        """Return the solver for a new job."""
        self.run.require_same_run()
        if not self._is_current:
            self._refresh()
        return self.solver

    def buy(self, purchases: Sequence[Purchase]) -> list[JobRecord]:
        try:
            return self.run.buy(purchases)
        finally:
            self._account_for_jobs()

    def serve(self, call: Callable[[], T]) -> T:
        """Make a sampler call, and make it again if it failed because the solver changed."""
        try:
            try:
                return call()
            except LeapError as error:
                refused = isinstance(error, JobLostError) or error.code in (400, 404, 409, 422)
                # A job that is still open would be planned, and paid for, a second time.
                settled = not any(job.is_open for job in self.run.journal.jobs)
                if not (refused and settled and self._has_changed()):
                    raise
            return call()
        except HaltError as halt:
            # The caller may make a result of what it has, and the run must still be resumable.
            self.run.halted = True
            self.run.advise(halt)
            raise

    def _choose(self) -> Solver:
        name = self.run.solver or self._options.solver
        topology = self._options.topology if name == self._options.solver else None
        return choose_solver(self.run.account, self._sampler, name, topology)

    def _has_changed(self) -> bool:
        before = self.solver.key
        # Why the job was lost matters more than why this failed.
        with contextlib.suppress(LeapError):
            self._refresh()
        return self.solver.key != before

    def _refresh(self) -> None:
        old, named = self.solver, self.run.solver
        self.solver = self._choose() if named else current_solver(self.run.account, old)
        self._is_current = True
        self.run.journal.adopt(self._sampler, self.solver)
        if self.solver.name != old.name:
            self.usage.notify(f"The run began on {old.name} and went on with {self.solver.name}.")
        elif self.solver.key != old.key:
            self.usage.notify(
                f"The working graph of {old.name} changed, and later jobs use the new one."
            )

    def _account_for_jobs(self) -> None:
        journal = self.run.journal
        jobs = [job for job in journal.jobs if job.sampler == self._sampler]
        answered = [job for job in jobs if job.state is JobState.DONE]
        self.usage.qpu_seconds = sum(job.used_seconds for job in jobs)
        how = "an estimated " * any(job.reported_seconds is None for job in answered)
        receipt = (
            f"Run {journal.id} had {len(answered)} job{'s' * (len(answered) != 1)} answered by "
            f"{self.solver.name} at {journal.run.endpoint}, for {how}"
            f"{self.usage.qpu_seconds:.3g} s of its QPU budget of {journal.run.budget:g} s."
        )
        self.usage.notify(receipt, topic="receipt")
