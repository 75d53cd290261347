"""Dry runs: the real run's planning on the real solver's graph, with every job answered locally."""

import contextlib
import math
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler

from qaml_dwave.phrasing import option
from qaml_dwave.samplers.leap.answers import kept_form, quota_rate
from qaml_dwave.samplers.leap.hybrid import CHEAPEST_SIZE, time_limit
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Journal, Order, Purchase
from qaml_dwave.samplers.leap.qpu import limits_of
from qaml_dwave.samplers.leap.recorded import account_for_dry_run
from qaml_dwave.samplers.leap.run import LeapRun, new_record
from qaml_dwave.samplers.leap.scope import Scope, leap_scope
from qaml_dwave.samplers.leap.solvers import Solver
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.samplers.virtual.qpu import VirtualQPU

# More reads than this would take longer, and hardly change what the run does next.
_MOST_READS = 2000
_REVERSE = ("initial_state", "anneal_schedule")


@dataclass(frozen=True)
class Allowance:
    """The most calls that one step can make of a sampler, and the most that each asks for."""

    sampler: str
    calls: int
    reads: int
    variables: int


@dataclass(frozen=True, kw_only=True)
class DryRun:
    """The estimated cost of a run.

    The `likely` figures are the simulation's. No real run passes the `most` ones.
    `qubits` and `longest_chain` are the simulation's largest, and None on the hybrid solver.
    """

    solvers: tuple[str, ...]
    variables: int
    qubits: int | None
    longest_chain: int | None
    likely_jobs: int
    likely_reads: int
    likely_qpu_seconds: float
    most_jobs: int
    most_qpu_seconds: float
    qpu_budget: float
    notices: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {"dry_run": True, **asdict(self)}


class _LocalSubmitter:
    """A submitter that simulates each job. It has no account, so it cannot reach Leap."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._chip: VirtualQPU | None = None

    def submit(self, purchases: Sequence[Purchase]) -> list[JobRecord]:
        return [self._simulate(*purchase) for purchase in purchases]

    def _simulate(self, order: Order, problem: dimod.BinaryQuadraticModel) -> JobRecord:
        job = self._journal.add(order)
        if order.sampler == "qpu":
            self._chip = self._chip or VirtualQPU(self._journal.solver(order.solver).chip)
            reads = min(order.reads, _MOST_READS)
            reverse = {
                n: order.parameters[n] for n in _REVERSE if "initial_state" in order.parameters
            }
            answer = self._chip.sample(problem, num_reads=reads, seed=job.number, **reverse)
        else:
            answer = SimulatedAnnealingSampler().sample(problem, seed=job.number)
        job.state, job.answer = JobState.DONE, kept_form(answer)
        return job

    def collect(self) -> None:
        """Nothing was ever left with Leap."""

    def close(self) -> None:
        """Nothing was opened."""


class DryRunner:
    """The jobs that some work would have sent, journalled in a folder that is thrown away."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._options = SamplerOptions()
        self._budget = 0.0
        self._journal: Journal | None = None

    def start(self, options: SamplerOptions) -> LeapRun:
        account = account_for_dry_run(options)
        record = new_record(account, options, None)
        # The simulation goes past the budget, to show what the whole run would need.
        self._options, self._budget, record.budget = options, record.budget, sys.float_info.max
        self._journal = journal = Journal.create(self._folder, record)
        return LeapRun(account, journal, _LocalSubmitter(journal), options)

    def estimate(self, allowances: Sequence[Allowance] | None = None) -> DryRun:
        """Sum up. Without `allowances`, the budget is the only bound on a real run."""
        journal = self._journal
        assert journal is not None
        jobs, seconds = journal.jobs, sum(job.estimated_seconds for job in journal.jobs)
        most_jobs, most_seconds = self._bound(journal, allowances)
        solvers = [journal.solver(key) for key in journal.run.solvers.values()]
        return DryRun(
            solvers=tuple(solver.full_name for solver in solvers),
            variables=max((job.variables for job in jobs), default=0),
            qubits=max((job.qubits or 0 for job in jobs), default=0) or None,
            longest_chain=max((job.longest_chain or 0 for job in jobs), default=0) or None,
            likely_jobs=len(jobs),
            likely_reads=sum(job.reads for job in jobs),
            likely_qpu_seconds=seconds,
            most_jobs=most_jobs,
            most_qpu_seconds=most_seconds,
            qpu_budget=self._budget,
            notices=tuple(self._notices(journal, seconds)),
        )

    def _notices(self, journal: Journal, seconds: float) -> Iterator[str]:
        if seconds > self._budget:
            yield f"The budget is likely to stop the run early. Raise {option('qpu_budget')}."
        if refusals := list(journal.run.refusals.values()):
            yield f"Hamiltonians that did not fit the chip: {len(refusals)}. {refusals[0]}"
        if key := journal.run.solvers.get("qpu"):
            yield from limits_of(journal.solver(key), self._options).notices

    def _bound(self, journal: Journal, allowances: Sequence[Allowance] | None) -> tuple[int, float]:
        solvers = {name: journal.solver(key) for name, key in journal.run.solvers.items()}
        cheapest = min(_cheapest_job(solver, self._options) for solver in solvers.values())
        affordable = math.floor(self._budget / cheapest + 1e-9)
        if allowances is None:
            return affordable, self._budget
        jobs, seconds = 0, 0.0
        for allowance in allowances:
            if solver := solvers.get(allowance.sampler):
                parts, cost = _costliest_call(solver, self._options, allowance)
                jobs, seconds = jobs + allowance.calls * parts, seconds + allowance.calls * cost
        return min(jobs, affordable), min(seconds, self._budget)


@contextlib.contextmanager
def dry_running() -> Iterator[DryRunner]:
    """Answer locally every job of the Leap annealers that are opened inside."""
    with tempfile.TemporaryDirectory(prefix="qaml-dwave-") as folder:
        runner = DryRunner(Path(folder))
        with leap_scope(Scope(runner.start)):
            yield runner


def _cheapest_job(solver: Solver, options: SamplerOptions) -> float:
    if solver.kind == "hybrid":
        return time_limit(solver, 1) / quota_rate(solver.properties)
    limits = limits_of(solver, options)
    return min(limits.seconds(1, 1, reverse) for reverse in limits.directions)


def _costliest_call(solver: Solver, options: SamplerOptions, most: Allowance) -> tuple[int, float]:
    """Return the jobs and the QPU time of a call that fills the solver."""
    if solver.kind == "hybrid":
        return 1, time_limit(solver, max(most.variables, CHEAPEST_SIZE)) / quota_rate(
            solver.properties
        )
    limits, reads = limits_of(solver, options), options.reads or most.reads
    gauges = min(reads, options.spin_reversals or 1)
    longest = min(limits.most_reads(solver.qubits, reverse) for reverse in limits.directions)
    jobs = gauges * math.ceil(math.ceil(reads / gauges) / longest)
    return jobs, max(
        limits.seconds(solver.qubits, reads, reverse) + (jobs - 1) * limits.seconds(1, 0, reverse)
        for reverse in limits.directions
    )
