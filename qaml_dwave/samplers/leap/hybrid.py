"""The `hybrid` sampler: Leap's hybrid BQM solver, made to give many reads for the price of one."""

from collections.abc import Hashable, Iterable, Sequence

import dimod
import numpy as np

from qaml_dwave.embedding.source import named_ising
from qaml_dwave.errors import SamplerError, TooLargeError
from qaml_dwave.samplers.annealer import Annealer, Effort, Outcome, Request, Task
from qaml_dwave.samplers.leap.answers import quota_rate
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Order, Purchase
from qaml_dwave.samplers.leap.solver_session import SolverSession, task_key
from qaml_dwave.samplers.leap.solvers import Solver
from qaml_dwave.samplers.options import SamplerOptions

# Leap's shortest time limit covers this many variables.
CHEAPEST_SIZE = 1024
# Each copy's biases are nudged by this share of the smallest coefficient: enough to break ties.
_NUDGE = 1e-3


class HybridAnnealer(Annealer):
    """The annealer for Leap's hybrid solver, which returns one low state a job.

    So a job holds disjoint copies of the model, and each copy is one read. Their ties are broken
    differently, so they find different ground states.
    """

    def __init__(self, seed: int, options: SamplerOptions) -> None:
        super().__init__("hybrid", None, seed, options.reads)
        self._session = SolverSession(self.name, options)
        self.usage = self._session.usage
        if options.solver_parameters:
            self.usage.notify(
                "The hybrid sampler sets its own time limit, and ignores other solver parameters."
            )
        self.usage.notify(
            f"Leap charges {quota_rate(self._session.solver.properties):g} s of the hybrid "
            "solver's time as 1 s of QPU time, and so do the figures here."
        )

    @property
    def simulated(self) -> bool:
        return False

    @property
    def takes_initial_states(self) -> bool:
        return False

    def close(self) -> None:
        self._session.close()

    def sample_many(self, requests: Sequence[Request]) -> list[Outcome]:
        return self._sample_together(requests)

    def _sample_all(self, tasks: Sequence[Task]) -> list[Outcome]:
        run, keys = self._session.run, [task_key(self.name, task) for task in tasks]
        earlier, first_new = [job for key in keys for job in run.take(key)], len(run.journal.jobs)

        def answered() -> dict[str, JobRecord]:
            jobs = earlier + run.journal.jobs[first_new:]
            return {job.call: job for job in jobs if job.state is JobState.DONE}

        def refusal(task: Task) -> TooLargeError | None:
            return _refusal(self._session.solver, task.bqm)

        def complete() -> None:
            had, pairs = answered(), zip(keys, tasks, strict=True)
            wanted = [(key, task) for key, task in pairs if key not in had and not refusal(task)]
            self._session.buy([self._purchase(key, *task) for key, task in wanted])

        self._session.serve(complete)
        jobs = answered()
        return [
            reads_of(jobs[key], task.bqm, task.bqm.variables) if key in jobs else refusal(task)
            for key, task in zip(keys, tasks, strict=True)
        ]

    def _purchase(
        self, call: str, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> Purchase:
        solver, model = self._session.live_solver(), named_ising(bqm)
        room = min(CHEAPEST_SIZE, solver.properties.get("maximum_number_of_variables", np.inf))
        copies = int(max(1, min(effort.reads, room // model.num_variables)))
        limit = time_limit(solver, copies * model.num_variables)
        order = Order(
            call=call,
            sampler=self.name,
            solver=solver.key,
            parameters={"time_limit": limit},
            variables=model.num_variables,
            reads=copies,
            estimated_seconds=limit / quota_rate(solver.properties),
            decoding={"model": model.to_serializable(), "variables": list(model.variables)},
        )
        return order, side_by_side(model, copies, seed)


def reads_of(
    job: JobRecord, bqm: dimod.BinaryQuadraticModel, order: Iterable[Hashable]
) -> dimod.SampleSet:
    """Return one read of `bqm` for each of its copies in a hybrid job's answer.

    `order` lists the variables as the job numbered them.
    """
    best = job.samples.first.sample
    spins = np.array([best[index] for index in range(job.reads * job.variables)], dtype=np.int8)
    values = spins if bqm.vartype is dimod.SPIN else (spins + 1) // 2
    rows = values.reshape(job.reads, job.variables)
    return dimod.SampleSet.from_samples_bqm((rows, list(order)), bqm)


def time_limit(solver: Solver, variables: int) -> float:
    """Return the least solver time, in seconds, that Leap allows for a problem of this size."""
    listed = solver.properties.get("minimum_time_limit")
    if not listed:
        raise SamplerError(f"{solver.name} lists no minimum_time_limit. Choose another solver.")
    sizes, seconds = zip(*listed, strict=True)
    return float(np.interp(variables, sizes, seconds))


def side_by_side(
    model: dimod.BinaryQuadraticModel, copies: int, seed: int
) -> dimod.BinaryQuadraticModel:
    """Return nudged copies of an Ising model, with variable i of copy c numbered c * size + i."""
    biases, (rows, columns, couplings), _ = model.to_numpy_vectors(list(model.variables))
    sizes = np.abs(np.concatenate([biases, couplings]))
    # What is left of terms that cancelled is no measure of the model.
    smallest = min(sizes[sizes > 1e-9 * sizes.max()], default=1.0)
    nudges = np.random.default_rng(seed).uniform(-1, 1, copies * len(biases)) * _NUDGE * smallest
    starts = np.repeat(np.arange(copies) * len(biases), len(couplings))
    quadratic = (
        np.tile(rows, copies) + starts,
        np.tile(columns, copies) + starts,
        np.tile(couplings, copies),
    )
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        np.tile(biases, copies) + nudges, quadratic, 0.0, dimod.SPIN
    )


def _refusal(solver: Solver, bqm: dimod.BinaryQuadraticModel) -> TooLargeError | None:
    sizes = {"variables": bqm.num_variables, "biases": bqm.num_variables + bqm.num_interactions}
    for what, size in sizes.items():
        most = solver.properties.get(f"maximum_number_of_{what}", size)
        if size > most:
            return TooLargeError(
                f"{solver.name} takes up to {most:,} {what}, and this Hamiltonian has {size:,}. "
                "Use the neal sampler."
            )
    return None
