"""What tuning measured."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from qaml_dwave.display import Displayed
from qaml_dwave.tuning.settings import save_settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CONFIDENCE = 0.95
_WANTED_SUCCESS = 0.99


@dataclass(frozen=True)
class Setting:
    """A chain strength and an ancilla penalty. None is one that the model or sampler lacks."""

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
    def chain_strength(self) -> float | None:
        """In the units of the model's spin form; for training, of its strongest coupling."""
        return self.setting.chain_strength

    @property
    def ancilla_penalty(self) -> float | None:
        return self.setting.ancilla_penalty

    @property
    def success_rate(self) -> float:
        """The share of the reads that were useful."""
        return self.useful / self.reads

    def to_json(self) -> dict[str, Any]:
        own = asdict(self)
        return {**own.pop("setting"), "success_rate": self.success_rate, **own}


@dataclass(frozen=True, repr=False)
class Measurement(TuningTrial):
    """Several trials of one setting, pooled, with a 95% interval for the success rate."""

    interval: tuple[float, float]

    def __repr__(self) -> str:
        knobs = [f"{name}={value:g}" for name, value in vars(self.setting).items() if value]
        return f"<Measurement {', '.join(knobs)}: {self.useful:,} of {self.reads:,} reads useful>"

    @classmethod
    def pool(cls, trials: Sequence[TuningTrial]) -> "Measurement":
        """A trial's reads share their noise, so the interval also spans the spread among trials."""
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


@dataclass(frozen=True, repr=False)
class Tuning(Displayed):
    """The best chain strength and ancilla penalty found for a Hamiltonian, beside the defaults.

    Attributes:
        tuned: The winner, measured on fresh reads: its `chain_strength`, `ancilla_penalty`,
            `success_rate` and that rate's 95% `interval`.
        baseline: The same for the safe penalty with Ocean's default chain strength.
        chance_rate: How often a random state is a success.
        useful_means: What counts as a success.
        trials: The sampler calls that chose the winner.
        form: The testing Hamiltonian's form, which saved settings carry to `verify`.
        landscape: The success rate as fitted to them.

    >>> import qaml_dwave as qaml
    >>> tuning = qaml.tune(qaml.train("triplex").testing_hamiltonian(), reads=1000)
    >>> tuning.tuned.success_rate > tuning.baseline.success_rate
    True
    """

    _display = "tuning"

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
    form: str | None = None

    def __repr__(self) -> str:
        return (
            f"<Tuning of {self.problem} on {self.sampler}: useful reads "
            f"{self.baseline.success_rate:.1%} to {self.tuned.success_rate:.1%}>"
        )

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Return a matplotlib figure of the landscape, saved at `path` too if one is given."""
        figure: Figure = self._renderer().as_figure(self, path)
        return figure

    def save(self, path: str | Path) -> None:
        """Write the tuned setting as a file for ``qaml-dwave verify --settings``."""
        knobs = {**vars(self.tuned.setting), "form": self.form}
        if self.phase != "testing":
            knobs = {"train_chain_strength": self.tuned.chain_strength}
        save_settings(self.problem, self.sampler, knobs, path)

    @property
    def reads(self) -> int:
        """The reads used in all."""
        return sum(each.reads for each in (*self.trials, self.baseline, self.tuned))

    @property
    def gain(self) -> float | None:
        """The tuned success rate over the baseline's. None if the baseline had no success."""
        baseline = self.baseline.success_rate
        return self.tuned.success_rate / baseline if baseline else None

    @property
    def is_clearly_better(self) -> bool:
        """Whether the tuned rate's interval lies wholly above the baseline's."""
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
