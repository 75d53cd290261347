"""The one plug through which training and testing reach any sampler."""

from dataclasses import dataclass, field, replace
from typing import Any

import dimod
import numpy as np

from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.errors import SamplerError

# Ocean's simulated annealer refuses seeds from here on.
SEED_LIMIT = 2**31


@dataclass(frozen=True)
class Effort:
    """How hard to sample one model. A sampler uses the parts that it understands.

    `beta_range` is in the model's own energy units. `dense` marks a fully connected training
    window, for which a chip reuses one clique embedding. `chain_strength` overrides the one in
    the sampler's options, in the same units.
    """

    reads: int = 64
    sweeps: int = 1000
    beta_range: tuple[float, float] | None = None
    dense: bool = False
    chain_strength: float | None = None


@dataclass
class Usage:
    """What a sampler has been asked for so far."""

    calls: int = 0
    reads: int = 0
    largest_model: int = 0
    qpu_seconds: float = 0.0
    chain_break_rate: float | None = None
    notices: list[str] = field(default_factory=list)


class Annealer:
    """A dimod sampler with a seed stream and a record of its use.

    Subclasses translate an `Effort` into their sampler's parameters. `reads`, if given,
    replaces every effort's number of reads.
    """

    simulated = True

    def __init__(
        self, name: str, sampler: dimod.Sampler, seed: int, reads: int | None = None
    ) -> None:
        self.name = name
        self.sampler = sampler
        self.usage = Usage()
        self._reads = reads
        self._seeds = np.random.default_rng(seed)

    @property
    def window(self) -> int:
        """The most variables that a dense training problem may have."""
        return DEFAULT_WINDOW

    def sample(self, bqm: dimod.BinaryQuadraticModel, effort: Effort) -> dimod.SampleSet:
        """Sample `bqm`, or raise `TooLargeError`. Index the result's columns by label."""
        if not bqm.num_variables:
            return dimod.SampleSet.from_samples_bqm((np.empty((1, 0), dtype=np.int8), []), bqm)
        if self._reads is not None:
            effort = replace(effort, reads=self._reads)
        samples = self._sample(bqm, effort, int(self._seeds.integers(SEED_LIMIT)))
        self.usage.calls += 1
        self.usage.reads += int(samples.record.num_occurrences.sum())
        self.usage.largest_model = max(self.usage.largest_model, bqm.num_variables)
        return samples

    def close(self) -> None:
        """Release what the sampler holds."""

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        parameters = self._accepted(
            num_reads=effort.reads,
            num_sweeps=effort.sweeps,
            beta_range=effort.beta_range,
            seed=seed,
        )
        try:
            samples = self.sampler.sample(bqm, **parameters)
            return samples.change_vartype(bqm.vartype)
        # Any sampler may be plugged in, so any error may come out.
        except Exception as error:
            raise SamplerError(
                f"The sampler {self.name} failed on a model of {bqm.num_variables:,} variables "
                f"({type(error).__name__}: {error}). Mend it, or choose another."
            ) from error

    def _accepted(self, **offered: Any) -> dict[str, Any]:
        """Return those of the parameters that are set, and that the sampler knows."""
        return {
            name: value
            for name, value in offered.items()
            if name in self.sampler.parameters and value is not None
        }
