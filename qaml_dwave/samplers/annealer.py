"""The one interface through which training and testing reach any sampler."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import dimod
import numpy as np

from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.errors import SamplerError, TooLargeError
from qaml_dwave.samplers.descent import DescentRates, descend
from qaml_dwave.samplers.initial_states import colder_half, starting_states

# Ocean's simulated annealer refuses seeds from here on.
SEED_LIMIT = 2**31


@dataclass(frozen=True)
class Effort:
    """How hard to sample one model. A sampler uses the parts that it understands.

    `beta_range` is in the model's own energy units. `dense` marks a fully connected training
    window, for which a chip reuses one clique embedding. `chain_strength` overrides the one in
    the sampler's options, in the same units. `single_use` marks a model whose graph will not come
    again, so that a chip embeds it in haste and stores nothing.

    `initial_states` are reads to start from, taken in turn, if the annealer
    `takes_initial_states`. Their variables that the model lacks are ignored, and the model's that
    they lack start at random. Without a `beta_range`, simulated annealing then starts halfway
    down its usual range, so that the states are not forgotten at once.
    """

    reads: int = 64
    sweeps: int = 1000
    beta_range: tuple[float, float] | None = None
    dense: bool = False
    chain_strength: float | None = None
    initial_states: dimod.SampleSet | None = field(default=None, compare=False)
    single_use: bool = False


Request = tuple[dimod.BinaryQuadraticModel, Effort]
"""A model, and how hard to sample it."""

Outcome: TypeAlias = dimod.SampleSet | TooLargeError
"""A model's reads, or why it has none."""


class Task(NamedTuple):
    """A request with its own seed."""

    bqm: dimod.BinaryQuadraticModel
    effort: Effort
    seed: int


@dataclass
class Usage:
    """What a sampler has been asked for so far."""

    calls: int = 0
    reads: int = 0
    largest_model: int = 0
    qpu_seconds: float = 0.0
    chain_break_rate: float | None = None
    notices: list[str] = field(default_factory=list)
    descent: DescentRates | None = None

    def __post_init__(self) -> None:
        self._latest: dict[str, str | None] = {}

    def notify(self, notice: str | None, topic: str | None = None) -> None:
        """Tell the user something, once. A notice replaces the last one on the same `topic`."""
        if topic is not None:
            if (outdated := self._latest.get(topic)) in self.notices:
                self.notices.remove(outdated)
            self._latest[topic] = notice
        if notice is not None and notice not in self.notices:
            self.notices.append(notice)


class Annealer:
    """A dimod sampler with a seed stream and a record of its use.

    Subclasses translate an `Effort` into their sampler's parameters. `reads`, if given,
    replaces every effort's number of reads. `descent` says whether a steepest descent follows each
    read, and None leaves that to the kind of sampler.
    """

    def __init__(
        self, name: str, sampler: dimod.Sampler, seed: int, reads: int | None = None
    ) -> None:
        self.name = name
        self.sampler = sampler
        self.usage = Usage()
        self.descent: bool | None = None
        self._reads = reads
        self._seeds = np.random.default_rng(seed)

    @property
    def simulated(self) -> bool:
        """Whether the reads are made on this computer, and none on Leap."""
        return True

    @property
    def window(self) -> int:
        """The most variables that a dense training problem may have."""
        return DEFAULT_WINDOW

    @property
    def takes_initial_states(self) -> bool:
        """Whether reads start from an effort's `initial_states`. If not, those are ignored."""
        return "initial_states" in self.sampler.parameters

    @property
    def batch_size(self) -> int:
        """How many models are worth giving to `sample_many` together."""
        return 1

    def sample_many(self, requests: Sequence[Request]) -> list[Outcome]:
        """Sample independent models, in order. One that is too large gives its error instead."""
        outcomes: list[Outcome] = []
        for bqm, effort in requests:
            try:
                outcomes.append(self.sample(bqm, effort))
            except TooLargeError as error:
                outcomes.append(error)
        return outcomes

    def sample(self, bqm: dimod.BinaryQuadraticModel, effort: Effort) -> dimod.SampleSet:
        """Sample `bqm`, or raise `TooLargeError`. Index the result's columns by label."""
        return reads_or_raise(self._sample_together([(bqm, effort)])[0])

    def close(self) -> None:
        """Release what the sampler holds."""

    def _sample_together(self, requests: Sequence[Request]) -> list[Outcome]:
        tasks = [
            Task(bqm, replace(effort, reads=self._reads or effort.reads), self._next_seed())
            for bqm, effort in requests
            if bqm.num_variables
        ]
        outcomes = map(self._finished, tasks, self._sample_all(tasks) if tasks else ())
        nothing: Any = np.empty((1, 0), dtype=np.int8), []
        return [
            next(outcomes) if bqm.num_variables else dimod.SampleSet.from_samples_bqm(nothing, bqm)
            for bqm, _ in requests
        ]

    def _next_seed(self) -> int:
        return int(self._seeds.integers(SEED_LIMIT))

    def _finished(self, task: Task, outcome: Outcome) -> Outcome:
        if isinstance(outcome, TooLargeError):
            return outcome
        self.usage.calls += 1
        self.usage.reads += int(outcome.record.num_occurrences.sum())
        self.usage.largest_model = max(self.usage.largest_model, task.bqm.num_variables)
        if not (len(outcome) and self._descends(task.effort)):
            return outcome
        samples, rates = descend(outcome, task.bqm)
        self.usage.descent = rates + (self.usage.descent or DescentRates())
        return samples

    def _descends(self, effort: Effort) -> bool:
        return bool(self.descent)

    def _sample_all(self, tasks: Sequence[Task]) -> list[Outcome]:
        return [self._sample(*task) for task in tasks]

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        parameters = self._parameters(bqm, effort, seed)
        with self._explaining(bqm.num_variables):
            samples = self.sampler.sample(bqm, **parameters)
            samples.resolve()
            return samples.change_vartype(bqm.vartype)

    def _parameters(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dict[str, Any]:
        start = self._start(bqm, effort, seed)
        beta_range = effort.beta_range
        if beta_range is None and not (any(bqm.linear.values()) or any(bqm.quadratic.values())):
            # Every state has one energy. Ocean would choose this range too, with a warning.
            beta_range = (0.1, 1.0)
        if start is not None and beta_range is None and "beta_range" in self.sampler.parameters:
            beta_range = colder_half(bqm)
        return self._accepted(
            num_reads=effort.reads,
            num_sweeps=effort.sweeps,
            beta_range=beta_range,
            initial_states=start,
            seed=seed,
        )

    @contextlib.contextmanager
    def _explaining(self, variables: int) -> Iterator[None]:
        try:
            yield
        # Any sampler may be plugged in, so any error may come out.
        except Exception as error:
            raise SamplerError(
                f"The sampler {self.name} failed on a model of {variables:,} variables "
                f"({type(error).__name__}: {error}). Mend it, or choose another."
            ) from error

    def _start(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet | None:
        """Return a state for each read to start from, or None if the reads start afresh."""
        if not (effort.initial_states and self.takes_initial_states):
            return None
        rows = starting_states(effort.initial_states, bqm, effort.reads, seed)
        return dimod.SampleSet.from_samples_bqm((rows, list(bqm.variables)), bqm)

    def _accepted(self, **offered: Any) -> dict[str, Any]:
        """Return those of the parameters that are set, and that the sampler knows."""
        return {
            name: value
            for name, value in offered.items()
            if name in self.sampler.parameters and value is not None
        }


def reads_or_raise(outcome: Outcome) -> dimod.SampleSet:
    """Return an outcome's reads, for a caller that cannot do without them."""
    if isinstance(outcome, TooLargeError):
        raise outcome
    return outcome


def shares(total: int, parts: int) -> list[int]:
    """Split `total` into `parts` whole numbers that differ by at most one."""
    return [total // parts + (index < total % parts) for index in range(parts)]
