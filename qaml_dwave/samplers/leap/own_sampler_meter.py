"""The QPU time of a user's own sampler, counted where Ocean's client submits each job.

A composite may drop `info`, send several jobs for one call, or make its `DWaveSampler` on the way.
Ocean's `before_sample` and `after_sample` events see every job regardless.
"""

import contextlib
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dwave.cloud import events
from dwave.cloud.solver import BaseSolver

from qaml_dwave.errors import QamlError
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.annealer import Usage
from qaml_dwave.samplers.leap import requesting
from qaml_dwave.samplers.leap.answers import quota_rate, reported_seconds
from qaml_dwave.samplers.leap.errors import BudgetError, QuotaError
from qaml_dwave.samplers.leap.journal import LABEL_PREFIX
from qaml_dwave.samplers.leap.scope import Scope, current_scope
from qaml_dwave.samplers.limits import TimingModel
from qaml_dwave.samplers.options import DEFAULT_QPU_BUDGET

# Seconds, for a hybrid job that names no limit: the longest of the hybrid solvers' minimums.
_HYBRID_TIME_LIMIT = 5.0


class _JobRefused(BaseException):
    """Stops a job inside Ocean, which would swallow an ordinary exception from a handler."""


@dataclass(eq=False)
class _Job:
    solver: Any
    estimated_seconds: float
    arguments: Mapping[str, Any] | None
    future: Any = None


def leap_solvers(sampler: object) -> list[Any]:
    """Return the Leap solvers under a sampler, through any depth of composites."""
    if isinstance(solver := getattr(sampler, "solver", None), BaseSolver):
        return [solver]
    children = getattr(sampler, "children", None) or [getattr(sampler, "child", None)]
    return [found for child in children if child is not None for found in leap_solvers(child)]


class Meter:
    """Counts one sampler's jobs in `usage`, and stops any that would pass the run's budget."""

    def __init__(self, name: str, sampler: object, budget: float | None, usage: Usage) -> None:
        self.solvers = leap_solvers(sampler)
        self._name, self._usage = name, usage
        self._scope = current_scope() or Scope()
        self._budget = DEFAULT_QPU_BUDGET if budget is None else budget
        self._thread: int | None = None
        self._jobs: list[_Job] = []
        self._accepted = 0
        self._refusal: BudgetError | None = None

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """Count the jobs that are submitted inside. No error that comes out holds a token."""
        self._thread, self._refusal = threading.get_ident(), None
        failure: QamlError | None = None
        with _lock:
            _watching.append(self)
        try:
            yield
        except _JobRefused:
            pass
        except QamlError as error:
            if not self.solvers:
                raise
            failure = self._without_token(error)
        finally:
            with _lock:
                _watching.remove(self)
            self._settle()
        # The sampler may have turned the refusal into an error of its own, or gone on without.
        if failure := self._refusal or failure:
            raise failure from None

    def require_budget(self, seconds: float) -> None:
        run = self._scope.run
        budget = run.journal.run.budget if run else self._budget
        left = budget - (run.reserved_seconds if run else self._scope.unjournalled_seconds)
        if seconds > left:
            raise BudgetError.short_of(seconds, left, budget)

    def _before(self, solver: Any, arguments: Mapping[str, Any]) -> None:
        if solver not in self.solvers:
            self.solvers.append(solver)
        seconds = _estimate(solver, arguments)
        try:
            self.require_budget(seconds)
        except BudgetError as refusal:
            self._refusal = refusal
            raise _JobRefused from None
        self._scope.unjournalled_seconds += seconds
        self._jobs.append(_Job(solver, seconds, arguments))

    def _after(self, arguments: Mapping[str, Any], future: Any) -> None:
        for job in self._jobs:
            if job.arguments is arguments:
                job.arguments, job.future = None, future
                if future is None:
                    # The client refused it, and the sampler may try another way in the same call.
                    self._scope.unjournalled_seconds -= job.estimated_seconds
                    job.estimated_seconds = 0.0

    def _settle(self) -> None:
        """Put what Leap reported in place of the estimates."""
        jobs, self._jobs = self._jobs, []
        for job in jobs:
            if job.future is None or (job.future.done() and job.future.id is None):
                self._scope.unjournalled_seconds -= job.estimated_seconds
                continue
            seconds = _used_seconds(job)
            self._accepted += 1
            self._usage.qpu_seconds += seconds
            self._scope.unjournalled_seconds += max(0.0, seconds - job.estimated_seconds)
        if self._accepted:
            names = ", ".join(dict.fromkeys(solver.name for solver in self.solvers))
            self._usage.notify(
                f"{self._name} sent {self._accepted} job{'s' * (self._accepted != 1)} to {names}, "
                f"for {self._usage.qpu_seconds:.3g} s of the QPU budget of {self._budget:g} s. "
                f"They are in no journal; with {option('sampler', 'qpu')} a run can be resumed.",
                topic="receipt",
            )

    def _without_token(self, error: QamlError) -> QamlError:
        said = str(error)
        for solver in self.solvers:
            said = said.replace(solver.client.config.token, "[token]")
        return QuotaError() if requesting.is_about_quota(said) else type(error)(said)


def _estimate(solver: Any, arguments: Mapping[str, Any]) -> float:
    if "linear" not in arguments:
        limit = arguments["sample_params"].get("time_limit") or _HYBRID_TIME_LIMIT
        return float(limit) / quota_rate(solver.properties)
    qubits = set(arguments["linear"]).union(*arguments["quadratic"])
    return TimingModel(solver.properties).seconds(len(qubits), arguments["params"])


def _used_seconds(job: _Job) -> float:
    """Return the time that Leap reported: none for a failed job, and the estimate if unknown."""
    if not job.future.done():
        return job.estimated_seconds
    try:
        result = job.future.result()
    except Exception:
        return 0.0
    info = result["sampleset"].info if "sampleset" in result else result
    reported = reported_seconds(info, job.solver.properties)
    return job.estimated_seconds if reported is None else reported


_lock = threading.RLock()
_watching: list[Meter] = []


def _meter_of(solver: Any, label: object, meters: Sequence[Meter]) -> Meter | None:
    """Return the meter of this thread or, for a job from a sampler's worker, the likeliest one."""
    if str(label).startswith(LABEL_PREFIX):
        return None
    here = [meter for meter in meters if meter._thread == threading.get_ident()]
    owners = [meter for meter in meters if solver in meter.solvers]
    return next(reversed(here or owners or meters), None)


def _before_sample(_event: str, obj: Any, args: Mapping[str, Any]) -> None:
    with _lock:
        if meter := _meter_of(obj, args.get("label"), _watching):
            meter._before(obj, args)


def _after_sample(_event: str, args: Mapping[str, Any], **outcome: Any) -> None:
    with _lock:
        for meter in _watching:
            meter._after(args, outcome.get("return_value"))


events.add_handler("before_sample", _before_sample)
events.add_handler("after_sample", _after_sample)
