"""Which trials make up each experiment, at full size and at a small one."""

from dataclasses import dataclass

from qaml_dwave.paper.experiments.gaps import (
    LAYERED_TESTING,
    LAYERED_TRAINING,
    PAPER_TRAINING,
    GapTrial,
)
from qaml_dwave.paper.experiments.trials import LAYERED, PAIRS, PAPER, VARIANTS, TrainingTrial

_PAPERS_QUBITS = 16
_WIDEST = 64


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The size of each experiment.

    A two-frame run of the pair QUBO passes 45,753 pairs through its window, so it has the widest
    window and its own count, `pair_runs`.
    """

    sparsities: tuple[float, ...]
    runs: int
    qubits: tuple[int, ...]
    pair_runs: int
    gap_qubits: tuple[int, ...]
    gap_windows: int

    def by_sparsity(self) -> list[TrainingTrial]:
        return [
            TrainingTrial(PAPER, 1, _PAPERS_QUBITS, (each,) * self.runs) for each in self.sparsities
        ]

    def by_qubits(self) -> list[TrainingTrial]:
        """As in the paper, the runs at each Q are one for each lambda."""
        return [TrainingTrial(PAPER, 2, qubits, self.sparsities) for qubits in self.qubits]

    def by_method(self, frames: int) -> list[TrainingTrial]:
        runs = (0.0,) * self.runs
        trials = [TrainingTrial(method, frames, _PAPERS_QUBITS, runs) for method in VARIANTS]
        if frames > 1:
            trials = [trial for trial in trials if trial.method != PAIRS] + [
                TrainingTrial(PAIRS, frames, _WIDEST, (0.0,), part)
                for part in range(self.pair_runs)
            ]
        return [*trials, TrainingTrial(LAYERED, frames, _WIDEST, runs)]

    def gaps(self) -> list[GapTrial]:
        """Only the paper's windows are random, so only they are repeated."""
        repeats = {
            PAPER_TRAINING: self.gap_windows,
            LAYERED_TRAINING: 1,
            LAYERED_TESTING: 1,
        }
        return [
            GapTrial(family, qubits, part)
            for family, count in repeats.items()
            for qubits in self.gap_qubits
            for part in range(count)
        ]

    def trials(self) -> list[TrainingTrial | GapTrial]:
        by_method = [*self.by_method(1), *self.by_method(2)]
        # The first trial by sparsity is also the first by method.
        return list(
            dict.fromkeys([*by_method, *self.by_qubits(), *self.by_sparsity(), *self.gaps()])
        )


FULL = Plan(
    sparsities=tuple(step / 100 for step in range(26)),
    runs=50,
    qubits=(*range(16, 27), 31, 32, 47, 48, 63, 64),
    pair_runs=4,
    gap_qubits=(4, 6, 8, 10, 12, 14),
    gap_windows=5,
)
QUICK = Plan(
    sparsities=(0.0, 0.2),
    runs=2,
    qubits=(16, 17, 64),
    pair_runs=0,
    gap_qubits=(4, 6, 8),
    gap_windows=2,
)
