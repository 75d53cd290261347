"""From models to jobs: embed each, pack them, and split the anneals at the chip's limits."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.search import HASTY, find_chains
from qaml_dwave.embedding.source import graph_of, named_ising
from qaml_dwave.errors import TooLargeError
from qaml_dwave.samplers.annealer import SEED_LIMIT, Task, shares
from qaml_dwave.samplers.embedded.chain_strength import chosen_strength
from qaml_dwave.samplers.embedded.job import Job, JobPart
from qaml_dwave.samplers.embedded.packing import Item, Packer
from qaml_dwave.samplers.embedded.placement import Placement
from qaml_dwave.samplers.initial_states import starting_states
from qaml_dwave.samplers.limits import QpuLimits
from qaml_dwave.samplers.options import SamplerOptions

Refusals = dict[int, TooLargeError]
"""Why each of these tasks has no job."""


class Planner:
    """Makes the jobs for one chip. The same tasks and stored embeddings give the same jobs."""

    def __init__(
        self, chip: Chip, limits: QpuLimits, options: SamplerOptions, notify: Callable[[str], None]
    ) -> None:
        self.chip, self.limits, self._options = chip, limits, options
        self.placement = Placement(chip, options.embeddings, notify)
        self._packer = Packer(chip, notify)

    def plan(self, tasks: Mapping[int, Task]) -> tuple[list[Job], Refusals]:
        """Return the jobs that would sample the numbered tasks. Nothing is sent."""
        parts: dict[Item, JobPart] = {}
        refusals: Refusals = {}
        for number, task in tasks.items():
            try:
                item, part = self._embedded(number, task)
                parts[item] = part
            except TooLargeError as refusal:
                refusals[number] = refusal
        jobs: list[Job] = []
        # A job has one schedule, so forward and reverse anneals cannot share one.
        for reverse in (False, True):
            alike = [item for item in parts if self._reverses(tasks[parts[item].task]) == reverse]
            for group in self._packer.pack(alike):
                placed = [self._placed(parts[i], i, tasks[parts[i].task]) for i in group]
                rng = np.random.default_rng([tasks[part.task].seed for part in placed])
                jobs.extend(self._split(placed, rng))
        return [replace(job, position=place) for place, job in enumerate(jobs)], refusals

    def _reverses(self, task: Task) -> bool:
        return bool(task.effort.initial_states) and self.limits.reverse is not None

    def _embedded(self, number: int, task: Task) -> tuple[Item, JobPart]:
        model, effort, copies = named_ising(task.bqm), task.effort, self._options.copies
        source = graph_of(model)
        if effort.single_use:
            home = find_chains(source, self.chip, HASTY)
        else:
            home = self.placement.dense(source) if effort.dense else self.placement.sparse(source)
        # A job has one initial state, so each of the states needs a copy of its own.
        states = len(effort.initial_states or ()) if self._reverses(task) else 1
        wanted = min(copies or states, effort.reads)
        item = Item(
            source,
            home,
            effort.reads,
            wanted,
            fills=not copies,
            insists=bool(copies) and not effort.dense,
            # A strength that is on trial must be tried on the same chains as its rivals, and
            # minorminer is slow to match the native clique of a training window.
            keeps_chains=effort.dense or effort.chain_strength is not None,
        )
        strength = chosen_strength(model, effort, self._options)
        per_chain = self._options.per_chain_strength
        return item, JobPart(number, model, (), effort.reads, strength, per_chain)

    def _placed(self, part: JobPart, item: Item, task: Task) -> JobPart:
        part = replace(part, copies=tuple(item.copies))
        if not self._reverses(task):
            return part
        rows = starting_states(task.effort.initial_states, task.bqm, len(item.copies), task.seed)
        return replace(part, starts=tuple(map(tuple, np.where(rows > 0, 1, -1).tolist())))

    def _split(self, parts: list[JobPart], rng: np.random.Generator) -> Iterator[Job]:
        """Share the reads among the spin-reversal transforms, and among jobs of lawful length."""
        whole = self._job(parts, 0)
        reversals = self._options.spin_reversals or 0
        gauges = min(max(1, reversals), max(part.reads for part in parts))
        longest = self.limits.most_reads(whole.qubits, whole.is_reverse)
        each = math.ceil(math.ceil(whole.reads / gauges) / longest)
        reads = [shares(part.reads, gauges * each) for part in parts]
        for number in range(gauges * each):
            if reversals and number % each == 0:
                parts = [part.regauged(rng) for part in parts]
            pairs = zip(parts, reads, strict=True)
            if kept := [replace(part, reads=own[number]) for part, own in pairs if own[number]]:
                yield self._job(kept, int(rng.integers(SEED_LIMIT)))

    def _job(self, parts: list[JobPart], seed: int) -> Job:
        anneals = max(math.ceil(part.reads / len(part.copies)) for part in parts)
        return Job(tuple(parts), self._options.chain_break, anneals, seed)
