"""The `qpu` sampler: the embedded path of the virtual QPUs, ending in Ocean's `DWaveSampler`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from qaml_dwave.errors import SamplerError, TooLargeError
from qaml_dwave.samplers.annealer import Task
from qaml_dwave.samplers.embedded.annealer import Answered, EmbeddedAnnealer
from qaml_dwave.samplers.embedded.job import Job
from qaml_dwave.samplers.embedded.planning import Planner, Refusals
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Order
from qaml_dwave.samplers.leap.solver_session import SolverSession, call_key, task_key
from qaml_dwave.samplers.leap.solvers import Solver
from qaml_dwave.samplers.limits import QpuLimits
from qaml_dwave.samplers.options import SamplerOptions


class QpuAnnealer(EmbeddedAnnealer):
    """The annealer for a QPU on Leap, which answers from the journal before it sends anything.

    A journalled job is decoded with its own chains, whatever has since become of the chip.
    """

    def __init__(self, seed: int, options: SamplerOptions) -> None:
        self._session = SolverSession("qpu", options)
        self._solver = self._session.solver
        with self._session.opening():
            limits = limits_of(self._solver, options)
            super().__init__("qpu", None, seed, options, self._solver.chip, limits)
        self.usage = self._session.usage
        self.usage.notices.extend(limits.notices)
        self.planner = Planner(self.chip, limits, options, self.usage.notify)

    @property
    def simulated(self) -> bool:
        return False

    @property
    def window(self) -> int:
        journal = self._session.run.journal
        if journal.run.window is None:
            journal.run.window = super().window
            journal.save()
        return journal.run.window

    def close(self) -> None:
        self._session.close()

    def _answer(self, tasks: Sequence[Task]) -> tuple[Answered, Refusals]:
        run, keys = self._session.run, [task_key(self.name, task) for task in tasks]
        earlier, first_new = run.take(call_key(keys)), len(run.journal.jobs)
        if earlier:
            self._use(run.journal.solver(earlier[0].solver))

        def answered() -> list[JobRecord]:
            new = run.journal.jobs[first_new:]
            return earlier + [record for record in new if record.state is JobState.DONE]

        self._session.serve(lambda: self._complete(tasks, keys, answered()))
        refused = run.journal.run.refusals
        return (
            [(Job.from_json(record.decoding), record.samples) for record in answered()],
            {n: TooLargeError(refused[key]) for n, key in enumerate(keys) if key in refused},
        )

    def _complete(self, tasks: Sequence[Task], keys: list[str], records: list[JobRecord]) -> None:
        """Buy whatever the answered `records` leave wanting."""
        run, had = self._session.run, [Job.from_json(record.decoding) for record in records]
        refused, reads = run.journal.run.refusals, Counter[int]()
        for job in had:
            reads.update({part.task: part.reads for part in job.parts})
        fitting = {n: task for n, task in enumerate(tasks) if keys[n] not in refused}
        # If later calls were answered, this one has all that it ever got.
        if all(reads[n] >= (1 if run.replaying else t.effort.reads) for n, t in fitting.items()):
            return
        self._use(self._session.live_solver())
        jobs, refusals = self._missing_jobs(fitting, had)
        if refusals:
            refused.update({keys[number]: str(error) for number, error in refusals.items()})
            run.journal.save()
        # Building thousands of problems takes minutes, so the budget is asked first.
        if jobs:
            run.require_budget(sum(map(self._seconds, jobs)))
        if self.options.spin_reversals is None:
            jobs = list(map(_regauged, jobs))
        call = call_key(keys)
        self._session.buy([(self._order(call, job), job.problem(self.chip)) for job in jobs])

    def _missing_jobs(
        self, tasks: Mapping[int, Task], had: list[Job]
    ) -> tuple[list[Job], Refusals]:
        jobs, refusals = self.planner.plan(tasks)
        if all(any(map(old.is_same, jobs)) for old in had):
            return [job for job in jobs if not any(map(job.is_same, had))], refusals
        # The chip or the stored embeddings have changed. A task with some reads makes do.
        served = {part.task for job in had for part in job.parts}
        return self.planner.plan({n: task for n, task in tasks.items() if n not in served})

    def _use(self, solver: Solver) -> None:
        if solver.key != self._solver.key:
            self._solver, limits = solver, limits_of(solver, self.options)
            self.planner = Planner(solver.chip, limits, self.options, self.usage.notify)

    def _order(self, call: str, job: Job) -> Order:
        return Order(
            call=call,
            sampler=self.name,
            solver=self._solver.key,
            parameters=self._job_parameters(job),
            models=len(job.parts),
            variables=sum(part.model.num_variables for part in job.parts),
            reads=job.reads,
            qubits=job.qubits,
            longest_chain=max(map(len, job.chains)),
            estimated_seconds=self._seconds(job),
            decoding=job.to_json(),
        )


def limits_of(solver: Solver, options: SamplerOptions) -> QpuLimits:
    if "num_reads" not in solver.properties.get("parameters", ()):
        raise SamplerError(f"{solver.name} takes no num_reads. Choose another solver.")
    return QpuLimits.on_leap(solver.name, solver.properties, options)


def _regauged(job: Job) -> Job:
    """Give a job its own spin-reversal transform: it is free, and evens out a chip's biases."""
    rng = np.random.default_rng([job.seed, 1])
    return replace(job, parts=tuple(part.regauged(rng) for part in job.parts))
