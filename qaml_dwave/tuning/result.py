"""What tuning measured."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy import stats

CONFIDENCE = 0.95
_WANTED_SUCCESS = 0.99


@dataclass(frozen=True)
class Setting:
    """None stands for a knob that this sampler or this model does not have."""

    chain_strength: float | None
    ancilla_penalty: float | None


@dataclass(frozen=True)
class TuningTrial:
    """One call of the sampler. A read that was discarded counts as one that was not useful."""

    setting: Setting
    reads: int
    useful: int
    chain_break_rate: float | None
    broken_ancilla_rate: float | None

    @property
    def success_rate(self) -> float:
        return self.useful / self.reads

    def to_json(self) -> dict[str, Any]:
        own = asdict(self)
        return {**own.pop("setting"), "success_rate": self.success_rate, **own}


@dataclass(frozen=True)
class Measurement(TuningTrial):
    """Several trials of one setting, pooled, with a 95% interval for the success rate."""

    interval: tuple[float, float]

    @classmethod
    def pool(cls, trials: Sequence[TuningTrial]) -> "Measurement":
        """Reads of one job share its noise, so the interval also spans the spread among jobs."""
        weights = [trial.reads for trial in trials]
        reads, useful = sum(weights), sum(trial.useful for trial in trials)
        low, high = stats.binomtest(useful, reads).proportion_ci(CONFIDENCE, method="wilson")
        if len(trials) > 1:
            error = stats.sem([trial.success_rate for trial in trials])
            spread = error * stats.t.ppf((1 + CONFIDENCE) / 2, len(trials) - 1)
            low, high = min(low, useful / reads - spread), max(high, useful / reads + spread)
        return cls(
            trials[0].setting,
            reads,
            useful,
            _mean([trial.chain_break_rate for trial in trials], weights),
            _mean([trial.broken_ancilla_rate for trial in trials], weights),
            (max(0.0, float(low)), min(1.0, float(high))),
        )

    @property
    def reads_to_99(self) -> int | None:
        """How many reads hold a useful one with 99% probability. None if none was seen."""
        if self.useful in (0, self.reads):
            return 1 if self.useful else None
        return math.ceil(math.log1p(-_WANTED_SUCCESS) / math.log1p(-self.success_rate))

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "reads_to_99": self.reads_to_99}


@dataclass(frozen=True)
class Landscape:
    """The success rate as fitted to the trials: `rates[i][j]` is at penalty i and strength j.

    The axis of a knob that was not tuned is empty, and counts as one place in `rates`. A rate is
    None outside the range that was searched.
    """

    chain_strengths: tuple[float, ...]
    ancilla_penalties: tuple[float, ...]
    rates: tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True)
class Tuning:
    """`trials` chose the `tuned` setting; it and the `baseline` were then read afresh.

    `useful_means` says what a success is, and `chance_rate` is how often a random state is one.
    """

    problem: str
    phase: str
    sampler: str
    simulated: bool
    variables: int
    useful_means: str
    chance_rate: float
    baseline: Measurement
    tuned: Measurement
    trials: tuple[TuningTrial, ...]
    landscape: Landscape
    qpu_seconds: float
    notices: tuple[str, ...]

    @property
    def reads(self) -> int:
        return sum(each.reads for each in (*self.trials, self.baseline, self.tuned))

    @property
    def gain(self) -> float | None:
        """The tuned success rate over the baseline's. None if the baseline had no success."""
        baseline = self.baseline.success_rate
        return self.tuned.success_rate / baseline if baseline else None

    @property
    def is_clearly_better(self) -> bool:
        return self.tuned.interval[0] > self.baseline.interval[1]

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "baseline": self.baseline.to_json(),
            "tuned": self.tuned.to_json(),
            "gain": self.gain,
            "clearly_better": self.is_clearly_better,
            "reads": self.reads,
            "trials": [trial.to_json() for trial in self.trials],
            "landscape": asdict(self.landscape),
        }


def _mean(rates: Sequence[float | None], weights: Sequence[int]) -> float | None:
    known = [(rate, n) for rate, n in zip(rates, weights, strict=True) if rate is not None]
    if not known:
        return None
    return float(np.average([rate for rate, _ in known], weights=[n for _, n in known]))
