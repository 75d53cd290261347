"""The annealer for every structured sampler: embed, send jobs, read the chains back."""

import math

import dimod
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.record import (
    Chains,
    Embedding,
    default_chain_strength,
    graph_of,
    named_ising,
)
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.annealer import SEED_LIMIT, Annealer, Effort, shares
from qaml_dwave.samplers.embedded.job import Job
from qaml_dwave.samplers.embedded.placement import Placement
from qaml_dwave.samplers.limits import QpuLimits
from qaml_dwave.samplers.options import SamplerOptions

# Past this share of broken chains, the reads say more about the repair than about the anneal.
HIGH_CHAIN_BREAK_RATE = 0.1


class EmbeddedAnnealer(Annealer):
    """Samples any model on a chip. The same seed and stored embeddings give the same jobs.

    Results have a `chain_break_fraction` vector, and their info has the `embedding`. To reach a
    chip in another way, override `send`.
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
        self.chip = chip
        self.options = options
        self.limits = limits or QpuLimits(name, sampler.properties, sampler.parameters, options)
        self.placement = Placement(chip, options.embeddings, self.usage.notify)
        self._chains_read = self._emptied = 0
        self._chains_broken = 0.0
        self.chain_warning: str | None = None

    @property
    def window(self) -> int:
        return len(self.placement.window.chains)

    @property
    def takes_initial_states(self) -> bool:
        return False

    def plan(self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int = 0) -> list[Job]:
        """Embed the model and return the jobs that would sample it. Nothing is sent."""
        model = named_ising(bqm)
        source = graph_of(model)
        copies: tuple[Chains, ...]
        if effort.dense:
            copies = (self.placement.dense(source),)
        else:
            copies = self.placement.sparse(source, min(self.options.copies, effort.reads))
        qubits = sum(len(chain) for chains in copies for chain in chains.values())
        strength = self._chain_strength(model, effort)
        anneals = math.ceil(effort.reads / len(copies))
        rng = np.random.default_rng(seed)
        reversals = self.options.spin_reversals or 0
        jobs = []
        for share in shares(anneals, min(anneals, max(1, reversals))):
            reversing = rng.random(model.num_variables) < (0.5 if reversals else 0.0)
            flips = tuple(v for v, flip in zip(model.variables, reversing, strict=True) if flip)
            for reads in shares(share, math.ceil(share / self.limits.most_reads(qubits))):
                job_seed = int(rng.integers(SEED_LIMIT))
                jobs.append(
                    Job(model, copies, flips, strength, self.options.chain_break, reads, job_seed)
                )
        return jobs

    def send(self, problem: dimod.BinaryQuadraticModel, job: Job) -> dimod.SampleSet:
        """Run `job.reads` anneals of one physical Ising problem, and return the qubits' spins."""
        parameters = self._accepted(**self.limits.parameters(job.reads), seed=job.seed)
        with self._explaining(problem.num_variables):
            answer = self.sampler.sample(problem, **parameters)
            answer.resolve()
        return answer

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        jobs = self.plan(bqm, effort, seed)
        parts = [job.decode(self.send(job.problem(self.chip), job)) for job in jobs]
        rate = float(
            np.average(
                [part.info["chain_break_rate"] for part in parts], weights=[j.reads for j in jobs]
            )
        )
        self._count_breaks(rate, effort.reads * bqm.num_variables)
        if not any(map(len, parts)):
            self._emptied += 1
            self.usage.notify(
                f"On {self.name}, {self._emptied:,} anneal{'s' * (self._emptied > 1)} gave "
                "nothing: every read had a broken chain, and was discarded. Raise the chain "
                f"strength, or use {option('chain_break', 'majority')}.",
                topic="discarded",
            )
        first = jobs[0]
        embedding = Embedding(
            self.chip, graph_of(first.model), first.copies[0], first.model, first.chain_strength
        )
        # Copies come in whole anneals, which can give a few more reads than were asked for.
        record = dimod.concatenate(parts).record[: effort.reads]
        values = record.sample if bqm.vartype is dimod.SPIN else (record.sample + 1) // 2
        return dimod.SampleSet.from_samples_bqm(
            (values, list(bqm.variables)),
            bqm,
            info={"embedding": embedding, "chain_break_rate": rate},
            chain_break_fraction=record.chain_break_fraction,
        )

    def _chain_strength(self, model: dimod.BinaryQuadraticModel, effort: Effort) -> float:
        chosen = self.options.train_chain_strength if effort.dense else self.options.chain_strength
        chosen = effort.chain_strength or chosen
        if chosen is None:
            return default_chain_strength(model)
        return float(chosen) * (strongest_coupling(model) if effort.dense else 1.0)

    def _count_breaks(self, rate: float, chains: int) -> None:
        self._chains_read += chains
        self._chains_broken += rate * chains
        overall = self.usage.chain_break_rate = self._chains_broken / self._chains_read
        if self.chain_warning in self.usage.notices:
            self.usage.notices.remove(self.chain_warning)
        if overall > HIGH_CHAIN_BREAK_RATE:
            self.chain_warning = (
                f"{overall:.0%} of the chains broke on {self.name}. "
                "Raise the chain strength, or let `qaml-dwave tune` choose it."
            )
            self.usage.notices.append(self.chain_warning)


def strongest_coupling(ising: dimod.BinaryQuadraticModel) -> float:
    """Return the unit of a training window's chain strength: windows differ widely in scale."""
    return float(max(map(abs, ising.quadratic.values()), default=0.0)) or 1.0
