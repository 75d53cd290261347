"""The `qpu` sampler: the embedded path of the virtual QPUs, ending in Ocean's `DWaveSampler`."""

from dataclasses import replace

import dimod
import numpy as np

from qaml_dwave.embedding.chips.scaling import scale_factor
from qaml_dwave.errors import TooLargeError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.embedded.annealer import EmbeddedAnnealer
from qaml_dwave.samplers.embedded.job import Job
from qaml_dwave.samplers.embedded.placement import Placement
from qaml_dwave.samplers.leap.journal import Order
from qaml_dwave.samplers.leap.qpu_limits import QpuLimits
from qaml_dwave.samplers.leap.solver_session import Desk, call_key
from qaml_dwave.samplers.leap.solvers import Solver
from qaml_dwave.samplers.options import SamplerOptions


class QpuAnnealer(EmbeddedAnnealer):
    """A journalled job is decoded with its own chains, whatever has since become of the chip."""

    simulated = False

    def __init__(self, seed: int, options: SamplerOptions) -> None:
        self._desk = Desk("qpu", options)
        self._solver = self._desk.solver
        with self._desk.opening():
            self._limits = QpuLimits(self._solver, options)
            super().__init__("qpu", None, seed, options, self._solver.chip)
        self.usage = self._desk.usage
        self.usage.notices.extend(self._limits.notices)
        # The call being served: its key, its answers so far, and the number of its jobs.
        self._call, self._answers, self._parts = "", list[tuple[Job, dimod.SampleSet]](), 0

    @property
    def window(self) -> int:
        journal = self._desk.run.journal
        if journal.run.window is None:
            journal.run.window = super().window
            journal.save()
        return journal.run.window

    def most_reads(self, qubits: int) -> int:
        return self._limits.most_reads(qubits)

    def plan(self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int = 0) -> list[Job]:
        """Return the call's journalled jobs, and after them any that are still to be sent."""
        run = self._desk.run
        if self._call in run.journal.run.refusals:
            raise TooLargeError(run.journal.run.refusals[self._call])
        had = [job for job, _ in self._answers]
        if had and (len(had) == self._parts or run.replaying):
            return had
        solver = self._desk.live_solver()
        # A call that a change of chip cut short makes do with the reads that it has.
        if had and solver.key != self._solver.key:
            return had
        self._use(solver)
        jobs = self._plan_anew(bqm, effort, seed)
        self._parts, wanted = len(jobs), jobs[len(had) :]
        run.require_budget(sum(self._limits.seconds(_qubits(job), job.reads) for job in wanted))
        return had + wanted

    def send(self, problem: dimod.BinaryQuadraticModel, job: Job) -> dimod.SampleSet:
        for known, answer in self._answers:
            if known is job:
                return answer
        # Leap would rescale it in the same way; this way it is in range whatever the defaults.
        problem.scale(scale_factor(problem, self.chip))
        answer = self._desk.buy(self._order(job), problem).samples
        self._answers.append((job, answer))
        return answer

    def close(self) -> None:
        self._desk.close()

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        run, sample = self._desk.run, super()._sample
        self._call = call_key(self.name, bqm, effort, seed)
        records = run.take(self._call)
        self._answers = [(Job.from_json(each.decoding), each.samples) for each in records]
        if records:
            self._parts = records[0].parts
            self._use(run.journal.solver(records[0].solver))
        return self._desk.serve(lambda: sample(bqm, effort, seed))

    def _plan_anew(self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int) -> list[Job]:
        try:
            jobs = super().plan(bqm, effort, seed)
        except TooLargeError as refusal:
            journal = self._desk.run.journal
            journal.run.refusals[self._call] = str(refusal)
            journal.save()
            raise
        return jobs if self.options.spin_reversals is not None else list(map(_regauged, jobs))

    def _use(self, solver: Solver) -> None:
        if solver.key != self._solver.key:
            self._solver, self.chip = solver, solver.chip
            self._limits = QpuLimits(solver, self.options)
            self.placement = Placement(self.chip, self.options.embeddings, self.notify)

    def _order(self, job: Job) -> Order:
        return Order(
            call=self._call,
            parts=self._parts,
            sampler=self.name,
            solver=self._solver.key,
            parameters={"num_reads": job.reads, **self._limits.anneal},
            variables=job.model.num_variables,
            reads=job.reads,
            qubits=_qubits(job),
            longest_chain=max(len(chain) for chains in job.copies for chain in chains.values()),
            estimated_seconds=self._limits.seconds(_qubits(job), job.reads),
            decoding=job.to_json(),
        )


def _qubits(job: Job) -> int:
    return sum(len(chain) for chains in job.copies for chain in chains.values())


def _regauged(job: Job) -> Job:
    """Give a job its own spin-reversal transform: it is free, and evens out a chip's biases."""
    rng = np.random.default_rng([job.seed, 1])
    return replace(job, flips=tuple(name for name in job.model.variables if rng.random() < 0.5))
