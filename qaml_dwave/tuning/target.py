"""The model being tuned on a sampler: its knobs, and what counts as a useful read of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import dimod
import numpy as np
from dwave.samplers import RandomSampler

from qaml_dwave.embedding.finding.search import PATIENT
from qaml_dwave.embedding.source import default_chain_strength, graph_of, named_ising
from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.annealer import SEED_LIMIT, Annealer, Effort, reads_or_raise
from qaml_dwave.samplers.descent import descend
from qaml_dwave.samplers.embedded.annealer import EmbeddedAnnealer
from qaml_dwave.samplers.embedded.chain_strength import strongest_coupling
from qaml_dwave.tuning.result import Setting, TuningTrial
from qaml_dwave.verification.search.whole import WHOLE_EFFORT
from qaml_dwave.verification.stepwise.hamiltonians import ProblemHamiltonian, TestingHamiltonian

_CHANCE_READS = 4000
# A training read is useful if it is as low as this share of the first trial's. A chip may never
# reach the true ground state, which would leave the search nothing to follow.
_TARGET_SHARE = 0.1


class TuningTarget:
    """The Hamiltonian and the annealer that are being tuned.

    `baseline` is the safe penalty with Ocean's default chain strength.
    """

    def __init__(self, tuned: ProblemHamiltonian, annealer: Annealer, seed: int) -> None:
        if not tuned.bqm.num_variables:
            raise InputError("This Hamiltonian has no variables, so there is nothing to tune.")
        self._annealer, self._seed = annealer, seed % SEED_LIMIT
        # Tuning measures the anneal itself, unless a descent is asked for.
        annealer.descent = bool(annealer.descent)
        self.useful_before_descent = Counter[Setting]()
        testing = tuned if isinstance(tuned, TestingHamiltonian) else None
        self._training = testing is None
        self._useful = testing.useful if testing else self._reaches_target
        self._bqm = testing.terms.bqm() if testing else tuned.bqm
        self._target: float | None = None
        hamiltonian = self._terms = testing.terms if testing else None
        # With nothing to weigh against the constraints, a penalty only scales the whole model.
        weighed = hamiltonian and hamiltonian.ancillas and hamiltonian.objective.num_variables
        penalty = float(hamiltonian.safe_penalty) if hamiltonian and weighed else None
        strength = self.oceans_strength(penalty) if self._embed(self._model(penalty)) else None
        if strength is None and penalty is None:
            raise InputError(
                f"There is nothing to tune: on {annealer.name} this model has no chains, and it "
                "has no ancilla penalty to weigh. Try a chip, such as "
                f"{option('sampler', 'virtual-pegasus')}."
            )
        self.baseline = Setting(strength, penalty)

    @property
    def useful_means(self) -> str:
        if self._training:
            return f"its energy is as low as the best {_TARGET_SHARE:.0%} of the first trial's"
        return "its input is one on which the two sides differ"

    def oceans_strength(self, penalty: float | None) -> float:
        hamiltonian = self._terms
        ising = named_ising(hamiltonian.bqm(penalty) if hamiltonian else self._bqm)
        return default_chain_strength(ising) / (strongest_coupling(ising) if self._training else 1)

    def chance_rate(self) -> float:
        guesses = RandomSampler().sample(self._bqm, num_reads=_CHANCE_READS, seed=self._seed)
        if self._annealer.descent:
            guesses, _ = descend(guesses, self._bqm)
        return float(np.average(self._useful(guesses), weights=guesses.record.num_occurrences))

    def trials(self, settings: Sequence[Setting], reads: int) -> list[TuningTrial]:
        """Measure settings that are all known beforehand. On a chip they share jobs."""
        effort = replace(Effort(dense=True) if self._training else WHOLE_EFFORT, reads=reads)
        requests = [
            (self._model(each.ancilla_penalty), replace(effort, chain_strength=each.chain_strength))
            for each in settings
        ]
        outcomes = map(reads_or_raise, self._annealer.sample_many(requests))
        return [self._trial(each, reads, got) for each, got in zip(settings, outcomes, strict=True)]

    def _trial(self, setting: Setting, reads: int, samples: dimod.SampleSet) -> TuningTrial:
        counts, hamiltonian = samples.record.num_occurrences, self._terms
        breaks = samples.info.get("chain_break_rate")
        if not len(samples):
            return TuningTrial(setting, reads, 0, breaks, None)
        # A chip ran every read, even those discarded; other samplers may run fewer than asked.
        made = reads if isinstance(self._annealer, EmbeddedAnnealer) else int(counts.sum())
        broken = None
        if hamiltonian:
            broken = float(np.average(hamiltonian.broken(samples), weights=counts))
        useful = int(counts[self._useful(samples)].sum())
        if (raw := samples.info.get("before_descent")) is not None:
            self.useful_before_descent[setting] += int(counts[self._useful(raw)].sum())
        return TuningTrial(setting, made, useful, breaks, broken)

    def _reaches_target(self, samples: dimod.SampleSet) -> BoolArray:
        energies = samples.record.energy
        if self._target is None:
            self._target = float(np.quantile(energies, _TARGET_SHARE, method="lower"))
        return np.asarray((energies <= self._target) | np.isclose(energies, self._target, 1e-9, 0))

    def _model(self, penalty: float | None) -> dimod.BinaryQuadraticModel:
        if self._terms is None:
            return self._bqm
        bqm = self._terms.bqm(penalty)
        # Terms cancel at some penalties. Kept as zeros, they leave every trial the same embedding.
        bqm.add_quadratic_from((u, v, 0.0) for u, v in self._bqm.quadratic)
        return bqm

    def _embed(self, bqm: dimod.BinaryQuadraticModel) -> bool:
        """Embed the model if the sampler is a chip, and say whether that takes any chain."""
        if not isinstance(self._annealer, EmbeddedAnnealer):
            return False
        placement, source = self._annealer.placement, graph_of(named_ising(bqm))
        try:
            chains = placement.dense(source) if self._training else placement.sparse(source)
        except TooLargeError:
            # One embedding serves every trial, so it is worth more time than a run would give it.
            chains = placement.sparse(source, search=PATIENT)
        return any(len(chain) > 1 for chain in chains.values())
