"""The annealer for every structured sampler: embed, send jobs, read the chains back."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import dimod
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import graph_of
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.annealer import Annealer, Effort, Outcome, Request, Task
from qaml_dwave.samplers.embedded.job import Job, JobPart
from qaml_dwave.samplers.embedded.placement import Placement
from qaml_dwave.samplers.embedded.planning import Planner, Refusals
from qaml_dwave.samplers.limits import QpuLimits
from qaml_dwave.samplers.options import SamplerOptions

# Past this share of broken chains, the reads say more about the repair than about the anneal.
HIGH_CHAIN_BREAK_RATE = 0.1
# The same on every chip, so that a run that is resumed on another asks the same questions.
_BATCH_SIZE = 32

Answered = list[tuple[Job, dimod.SampleSet]]
"""Jobs, each with the spins of its qubits."""


class EmbeddedAnnealer(Annealer):
    """An annealer for any model on a chip. Models that are asked for together share jobs.

    Results have a `chain_break_fraction` vector, and their info has the `embedding`. Initial
    states make a reverse anneal, in which each copy of the model starts from one of them.
    """

    def __init__(
        self,
        name: str,
        sampler: dimod.Sampler,
        seed: int,
        options: SamplerOptions,
        chip: Chip,
        limits: QpuLimits | None = None,
    ) -> None:
        super().__init__(name, sampler, seed, options.reads)
        self.options = options
        limits = limits or QpuLimits(name, sampler.properties, sampler.parameters, options)
        self.planner = Planner(chip, limits, options, self.usage.notify)
        self._chains_read = self._emptied = 0
        self._chains_broken = 0.0
        self.chain_warning: str | None = None

    @property
    def chip(self) -> Chip:
        return self.planner.chip

    @property
    def placement(self) -> Placement:
        return self.planner.placement

    @property
    def window(self) -> int:
        return len(self.placement.window.chains)

    @property
    def takes_initial_states(self) -> bool:
        return self.planner.limits.reverse is not None

    @property
    def batch_size(self) -> int:
        return _BATCH_SIZE

    def sample_many(self, requests: Sequence[Request]) -> list[Outcome]:
        return self._sample_together(requests)

    def _descends(self, effort: Effort) -> bool:
        return not effort.dense if self.descent is None else self.descent

    def _sample_all(self, tasks: Sequence[Task]) -> list[Outcome]:
        answered, refusals = self._answer(tasks)
        decoded = defaultdict(list)
        for job, answer in sorted(answered, key=lambda pair: pair[0].position):
            for part, samples in zip(job.parts, job.decode(answer), strict=True):
                decoded[part.task].append((part, samples))
        return [
            self._gathered(task, decoded[number]) if number in decoded else refusals[number]
            for number, task in enumerate(tasks)
        ]

    def _answer(self, tasks: Sequence[Task]) -> tuple[Answered, Refusals]:
        jobs, refusals = self.planner.plan(dict(enumerate(tasks)))
        return list(zip(jobs, self._send(jobs), strict=True)), refusals

    def _send(self, jobs: Sequence[Job]) -> list[dimod.SampleSet]:
        """Submit every job before waiting for any, and return the spins of their qubits."""
        answers = []
        for job in jobs:
            problem = job.problem(self.chip)
            parameters = self._accepted(**self._job_parameters(job), seed=job.seed)
            with self._explaining(job.qubits):
                answers.append(self.sampler.sample(problem, **parameters))
        for job, answer in zip(jobs, answers, strict=True):
            with self._explaining(job.qubits):
                answer.resolve()
        return answers

    def _job_parameters(self, job: Job) -> dict[str, Any]:
        start = {"initial_state": job.initial_state()} if job.is_reverse else {}
        return {**self.planner.limits.parameters(job.reads, job.is_reverse), **start}

    def _seconds(self, job: Job) -> float:
        return self.planner.limits.seconds(job.qubits, job.reads, job.is_reverse)

    def _gathered(
        self, task: Task, decoded: list[tuple[JobPart, dimod.SampleSet]]
    ) -> dimod.SampleSet:
        """Return one task's reads from all its jobs, in its model's own terms."""
        bqm, (parts, reads) = task.bqm, zip(*decoded, strict=True)
        rates = [samples.info["chain_break_rate"] for samples in reads]
        rate = float(np.average(rates, weights=[part.reads for part in parts]))
        self._count_breaks(rate, task.effort.reads * bqm.num_variables)
        record = dimod.concatenate(reads).record[: task.effort.reads]
        if not len(record):
            self._count_emptied()
        first = parts[0]
        embedding = Embedding(
            self.chip, graph_of(first.model), first.copies[0], first.model, first.chain_strength
        )
        values = record.sample if bqm.vartype is dimod.SPIN else (record.sample + 1) // 2
        return dimod.SampleSet.from_samples_bqm(
            (values, list(bqm.variables)),
            bqm,
            info={"embedding": embedding, "chain_break_rate": rate},
            chain_break_fraction=record.chain_break_fraction,
        )

    def _count_breaks(self, rate: float, chains: int) -> None:
        self._chains_read += chains
        self._chains_broken += rate * chains
        overall = self.usage.chain_break_rate = self._chains_broken / self._chains_read
        self.chain_warning = None
        if overall > HIGH_CHAIN_BREAK_RATE:
            self.chain_warning = (
                f"{overall:.0%} of the chains broke on {self.name}. "
                "Raise the chain strength, or let `qaml-dwave tune` choose it."
            )
        self.usage.notify(self.chain_warning, topic="chain breaks")

    def _count_emptied(self) -> None:
        self._emptied += 1
        self.usage.notify(
            f"On {self.name}, {self._emptied:,} anneal{'s' * (self._emptied > 1)} gave nothing: "
            "every read had a broken chain, and was discarded. Raise the chain strength, or use "
            f"{option('chain_break', 'majority')}.",
            topic="discarded",
        )
