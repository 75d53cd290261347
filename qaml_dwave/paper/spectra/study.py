"""All that `spectrum` reports about one Hamiltonian."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from qaml_dwave.paper.spectra.evolution import check_times, longest_time, success_probability
from qaml_dwave.paper.spectra.gap import DEFAULT_LEVELS, Spectrum, spectrum
from qaml_dwave.paper.spectra.path import AnnealPath
from qaml_dwave.paper.spectra.schedule import (
    DEFAULT_MICROSECONDS,
    DEFAULT_POINTS,
    Schedule,
    check_schedule_size,
    derive_schedule,
)
from qaml_dwave.progress import Progress, silent

_DEFAULT_TIMES = (1, 2, 4, 8, 16, 32, 64, 128, 256)
# Integration costs about time * 2**qubits, so larger models get only the shorter default times.
_WORK = 2**20


@dataclass(frozen=True)
class Success:
    """The chance of a ground state after an anneal of this length, under each schedule."""

    time: float
    linear: float
    derived: float


@dataclass(frozen=True, eq=False)
class Study:
    path: AnnealPath
    spectrum: Spectrum
    schedule: Schedule
    success: tuple[Success, ...]

    def to_json(self) -> dict[str, Any]:
        path, found = self.path, self.spectrum
        return {
            "simulated": True,
            "qubits": path.qubits,
            "variables": [str(variable) for variable in path.variables],
            "idle_variables": [str(variable) for variable in path.idle],
            "scale": path.scale,
            "ground_energy": float(path.final.min() * path.scale),
            "ground_states": found.degeneracy,
            "minimum_gap": found.minimum_gap,
            "minimum_gap_at": found.minimum_at,
            "s": found.s.tolist(),
            "levels": found.levels.tolist(),
            "gaps": found.gaps.tolist(),
            "success": [asdict(each) for each in self.success],
            "anneal_schedule": [list(point) for point in self.schedule],
        }


def study_anneal(
    path: AnnealPath,
    *,
    levels: int = DEFAULT_LEVELS,
    points: int | None = None,
    times: Sequence[float] = (),
    microseconds: float = DEFAULT_MICROSECONDS,
    schedule_points: int = DEFAULT_POINTS,
    progress: Progress = silent,
) -> Study:
    """Find the gap, derive a schedule from it, and race that against the linear one."""
    check_schedule_size(microseconds, schedule_points)
    times = sorted(set(times)) or _affordable_times(path)
    check_times(path, times)
    found = spectrum(path, levels=levels, points=points, progress=progress)
    schedule = derive_schedule(found, microseconds, schedule_points)
    success = []
    for time in times:
        progress(f"Integrating the Schrödinger equation over a time of {time:g}")
        linear, derived = success_probability(path, time), success_probability(path, time, schedule)
        success.append(Success(float(time), linear, derived))
    return Study(path, found, schedule, tuple(success))


def _affordable_times(path: AnnealPath) -> list[float]:
    # Each time is twice the last, so all of them add up to less than twice the longest.
    longest = min(_WORK >> path.qubits, longest_time(path) / 2)
    return [time for time in _DEFAULT_TIMES if time <= longest]
