"""The `qpu` sampler: the embedded path of the virtual QPUs, ending in Ocean's `DWaveSampler`."""

from dataclasses import replace

import dimod
import numpy as np

from qaml_dwave.embedding.chips.scaling import scale_factor
from qaml_dwave.errors import SamplerError, TooLargeError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.embedded.annealer import EmbeddedAnnealer
from qaml_dwave.samplers.embedded.job import Job
from qaml_dwave.samplers.embedded.placement import Placement
from qaml_dwave.samplers.leap.journal import Order
from qaml_dwave.samplers.leap.solver_session import SolverSession, call_key
from qaml_dwave.samplers.leap.solvers import Solver
from qaml_dwave.samplers.limits import QpuLimits
from qaml_dwave.samplers.options import SamplerOptions


class QpuAnnealer(EmbeddedAnnealer):
    """A journalled job is decoded with its own chains, whatever has since become of the chip."""

    def __init__(self, seed: int, options: SamplerOptions) -> None:
        self._session = SolverSession("qpu", options)
        self._solver = self._session.solver
        with self._session.opening():
            limits = limits_of(self._solver, options)
            super().__init__("qpu", None, seed, options, self._solver.chip, limits)
        self.usage = self._session.usage
        self.placement = Placement(self.chip, options.embeddings, self.usage.notify)
        self.usage.notices.extend(self.limits.notices)
        # The call being served: its key, its answers so far, and the number of its jobs.
        self._call, self._answers, self._parts = "", list[tuple[Job, dimod.SampleSet]](), 0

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

    def plan(self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int = 0) -> list[Job]:
        """Return the call's journalled jobs, and after them any that are still to be sent."""
        run = self._session.run
        if self._call in run.journal.run.refusals:
            raise TooLargeError(run.journal.run.refusals[self._call])
        had = [job for job, _ in self._answers]
        if had and (len(had) == self._parts or run.replaying):
            return had
        solver = self._session.live_solver()
        # A call that a change of chip cut short makes do with the reads that it has.
        if had and solver.key != self._solver.key:
            return had
        self._use(solver)
        jobs = self._plan_anew(bqm, effort, seed)
        self._parts, wanted = len(jobs), jobs[len(had) :]
        run.require_budget(sum(self.limits.seconds(_qubits(job), job.reads) for job in wanted))
        return had + wanted

    def send(self, problem: dimod.BinaryQuadraticModel, job: Job) -> dimod.SampleSet:
        for known, answer in self._answers:
            if known is job:
                return answer
        # Leap would rescale it in the same way; this way it is in range whatever the defaults.
        problem.scale(scale_factor(problem, self.chip))
        answer = self._session.buy(self._order(job), problem).samples
        self._answers.append((job, answer))
        return answer

    def close(self) -> None:
        self._session.close()

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        run, sample = self._session.run, super()._sample
        self._call = call_key(self.name, bqm, effort, seed)
        records = run.take(self._call)
        self._answers = [(Job.from_json(each.decoding), each.samples) for each in records]
        if records:
            self._parts = records[0].parts
            self._use(run.journal.solver(records[0].solver))
        return self._session.serve(lambda: sample(bqm, effort, seed))

    def _plan_anew(self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int) -> list[Job]:
        try:
            jobs = super().plan(bqm, effort, seed)
        except TooLargeError as refusal:
            journal = self._session.run.journal
            journal.run.refusals[self._call] = str(refusal)
            journal.save()
            raise
        return jobs if self.options.spin_reversals is not None else list(map(_regauged, jobs))

    def _use(self, solver: Solver) -> None:
        if solver.key != self._solver.key:
            self._solver, self.chip = solver, solver.chip
            self.limits = limits_of(solver, self.options)
            self.placement = Placement(self.chip, self.options.embeddings, self.usage.notify)

    def _order(self, job: Job) -> Order:
        return Order(
            call=self._call,
            parts=self._parts,
            sampler=self.name,
            solver=self._solver.key,
            parameters=self.limits.parameters(job.reads),
            variables=job.model.num_variables,
            reads=job.reads,
            qubits=_qubits(job),
            longest_chain=max(len(chain) for chains in job.copies for chain in chains.values()),
            estimated_seconds=self.limits.seconds(_qubits(job), job.reads),
            decoding=job.to_json(),
        )


def limits_of(solver: Solver, options: SamplerOptions) -> QpuLimits:
    if "num_reads" not in solver.properties.get("parameters", ()):
        raise SamplerError(f"{solver.name} takes no num_reads. Choose another solver.")
    return QpuLimits.on_leap(solver.name, solver.properties, options)


def _qubits(job: Job) -> int:
    return sum(len(chain) for chains in job.copies for chain in chains.values())


def _regauged(job: Job) -> Job:
    """Give a job its own spin-reversal transform: it is free, and evens out a chip's biases."""
    rng = np.random.default_rng([job.seed, 1])
    return replace(job, flips=tuple(name for name in job.model.variables if rng.random() < 0.5))
