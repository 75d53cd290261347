"""A user's own dimod sampler: given the options that it takes, and metered if it reaches Leap."""

import math
from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from typing import Any

import dimod

from qaml_dwave.embedding.chips.choice import open_chip
from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.errors import InputError, SamplerError, TooLargeError
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.annealer import Annealer, Effort, shares
from qaml_dwave.samplers.embedded.annealer import EmbeddedAnnealer
from qaml_dwave.samplers.embedded.job import Job
from qaml_dwave.samplers.leap.own_sampler_meter import Meter, leap_solvers
from qaml_dwave.samplers.limits import QpuLimits
from qaml_dwave.samplers.local import BruteForceAnnealer
from qaml_dwave.samplers.options import SamplerOptions

_FOR_ANY = ("qpu_budget", "descent", "solver_parameters")
_FOR_CHIPS = (
    *("chain_strength", "train_chain_strength", "chain_break"),
    *("spin_reversals", "copies", "embeddings", "per_chain_strength"),
)
# Options that a sampler can be given only if it lists this parameter.
_PARAMETER_OF = {
    "reads": "num_reads",
    "anneal_time": "annealing_time",
    "anneal_schedule": "anneal_schedule",
    "chain_strength": "chain_strength",
}
# What Ocean's embedding composites and its clique sampler say of a model that does not fit.
_NO_ROOM = ("no embedding found", "Cannot embed given BQM")


def open_own(name: str, sampler: Any, seed: int, options: SamplerOptions) -> Annealer:
    """Return the annealer for a sampler that the user made, with a notice of options ignored."""
    if isinstance(sampler, type):
        raise InputError(f"{sampler.__name__} is a class. Give a sampler: {sampler.__name__}().")
    if not (callable(getattr(sampler, "sample", None)) and hasattr(sampler, "parameters")):
        raise InputError(
            f"{name} is not a dimod sampler. Give a dimod.Sampler or a sampler's name."
        )
    used = [*_FOR_ANY, *(own for own, its in _PARAMETER_OF.items() if its in sampler.parameters)]
    annealer: Annealer
    if isinstance(sampler, dimod.Structured):
        used += [*_FOR_CHIPS, *["reverse_schedule"] * ("initial_state" in sampler.parameters)]
        annealer = _OwnChip(name, sampler, seed, _only(options, used))
    elif isinstance(sampler, dimod.ExactSolver):
        used = ["reads", "qpu_budget", "descent"]
        annealer = BruteForceAnnealer(name, sampler, seed, options.reads)
    else:
        annealer = _OwnSampler(name, sampler, seed, _only(options, used))
    if ignored := [option(each) for each in options.given() if each not in used]:
        annealer.usage.notify(
            f"{name} is your own sampler, and ignores {', '.join(ignored)}. Set it up yourself, or "
            f"use a built-in one such as {option('sampler', 'qpu')}."
        )
    return annealer


class _OwnChip(EmbeddedAnnealer):
    """A structured sampler, such as a `DWaveSampler`, at the end of the embedded path."""

    def __init__(self, name: str, sampler: Any, seed: int, options: SamplerOptions) -> None:
        limits = _limits(name, sampler, options)
        super().__init__(name, sampler, seed, options, open_chip(sampler), limits)
        self._meter = Meter(name, sampler, options.qpu_budget, self.usage)

    @property
    def simulated(self) -> bool:
        return not self._meter.solvers

    def _send(self, jobs: Sequence[Job]) -> list[dimod.SampleSet]:
        # Stopped halfway, a call would have paid for answers that nobody gets.
        if not self.simulated:
            self._meter.require_budget(sum(map(self._seconds, jobs)))
        with self._meter.watching():
            return super()._send(jobs)


class _OwnSampler(Annealer):
    """A sampler that takes any graph, such as an `EmbeddingComposite` or a hybrid solver."""

    def __init__(self, name: str, sampler: Any, seed: int, options: SamplerOptions) -> None:
        super().__init__(name, sampler, seed, options.reads)
        self._options, self._limits = options, _limits(name, sampler, options)
        self._meter = Meter(name, sampler, options.qpu_budget, self.usage)

    @property
    def simulated(self) -> bool:
        return not self._meter.solvers

    @property
    def window(self) -> int:
        return min(DEFAULT_WINDOW, getattr(self.sampler, "largest_clique_size", DEFAULT_WINDOW))

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        # The sampler chooses its own qubits, so a job's duration is reckoned for the whole chip.
        chips = [len(solver.nodes) for solver in self._meter.solvers if solver.qpu]
        most = self._limits.most_reads(max(chips)) if chips else effort.reads
        calls = math.ceil(effort.reads / most) if "num_reads" in self.sampler.parameters else 1
        parts = []
        with self._meter.watching():
            for reads in shares(effort.reads, calls):
                try:
                    parts.append(super()._sample(bqm, replace(effort, reads=reads), seed))
                except SamplerError as error:
                    if not any(words in str(error) for words in _NO_ROOM):
                        raise
                    raise TooLargeError(
                        f"{self.name} found no embedding of a model of {bqm.num_variables:,} "
                        f"variables. Use a larger chip, or {option('sampler', 'neal')}."
                    ) from None
        return parts[0] if calls == 1 else dimod.concatenate(parts)

    def _parameters(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dict[str, Any]:
        strength = effort.chain_strength or (None if effort.dense else self._options.chain_strength)
        return {
            **super()._parameters(bqm, effort, seed),
            **self._accepted(chain_strength=strength),
            **self._limits.forward,
        }


def _limits(name: str, sampler: Any, options: SamplerOptions) -> QpuLimits:
    """A composite hides the limits of the QPU under it, so they are read from the solver."""
    for solver in leap_solvers(sampler):
        if solver.qpu:
            return QpuLimits.on_leap(solver.name, solver.properties, options, sampler.parameters)
    return QpuLimits(name, getattr(sampler, "properties", {}), sampler.parameters, options)


def _only(options: SamplerOptions, names: Collection[str]) -> SamplerOptions:
    kept = {own.name: getattr(options, own.name) for own in fields(options) if own.name in names}
    return SamplerOptions(**kept)
