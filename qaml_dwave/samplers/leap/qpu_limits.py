"""What a QPU allows and what a job on it costs. Ocean's client checks neither before sending."""

from itertools import pairwise
from typing import Any

from dwave.cloud.solver import StructuredSolver

from qaml_dwave.errors import InputError, SamplerError
from qaml_dwave.samplers.leap.solvers import Solver
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.samplers.schedule import Schedule

# Microseconds, for a solver with no timing model: well above Ocean's figures for Advantage.
_PROGRAMMING, _READOUT, _ANNEAL = 40_000.0, 400.0, 20.0
# Leap's usual limits, for a solver that lists none.
_READS_RANGE, _DURATION_RANGE = (1, 10_000), (0, 1_000_000)


class QpuLimits:
    """One solver's limits, with the user's anneal checked against them."""

    def __init__(self, solver: Solver, options: SamplerOptions) -> None:
        self._name, self._properties = solver.name, solver.properties
        self._model = StructuredSolver(None, solver.model_dump(include={"identity", "properties"}))
        self.anneal: dict[str, Any] = {}
        if "num_reads" not in self._model.parameters:
            raise SamplerError(f"{self._name} takes no num_reads. Choose another solver.")
        if options.anneal_time is not None:
            self._check_time(options.anneal_time)
            self.anneal = {"annealing_time": float(options.anneal_time)}
        if options.anneal_schedule is not None:
            self._check_schedule(options.anneal_schedule)
            points = [[float(time), float(s)] for time, s in options.anneal_schedule]
            self.anneal = {"anneal_schedule": points}

    @property
    def notices(self) -> list[str]:
        if self._by_model(1, 1) is not None:
            return []
        return [
            f"{self._name} has no timing model that Ocean can use, so a generous guess at each "
            "job's time counts against the budget."
        ]

    def seconds(self, qubits: int, reads: int) -> float:
        """Return the QPU access time of one job, by the solver's own model if it has one."""
        microseconds = self._by_model(qubits, reads)
        if microseconds is None:
            microseconds = _PROGRAMMING + reads * (self._anneal_time() + _READOUT)
        return microseconds / 1e6

    def most_reads(self, qubits: int) -> int:
        """Return the most reads in one job. Ocean's `max_num_reads` forgets the readout time."""
        longest = self._properties.get("problem_run_duration_range", _DURATION_RANGE)[1] / 1e6
        fixed = self.seconds(qubits, 0)
        fitting = (longest - fixed) // (self.seconds(qubits, 1) - fixed)
        return int(max(1, min(fitting, self._properties.get("num_reads_range", _READS_RANGE)[1])))

    def _by_model(self, qubits: int, reads: int) -> float | None:
        try:
            return float(self._model.estimate_qpu_access_time(qubits, reads, **self.anneal))
        except (KeyError, ValueError):
            return None

    def _anneal_time(self) -> float:
        if schedule := self.anneal.get("anneal_schedule"):
            return float(schedule[-1][0])
        default = self._properties.get("default_annealing_time", _ANNEAL)
        return float(self.anneal.get("annealing_time", default))

    def _time_range(self, parameter: str) -> tuple[float, float]:
        if parameter not in self._model.parameters:
            raise InputError(f"{self._name} takes no {parameter}. Leave that option out.")
        shortest, longest = self._properties.get("annealing_time_range", (0.0, float("inf")))
        return shortest, longest

    def _check_time(self, time: float) -> None:
        shortest, longest = self._time_range("annealing_time")
        if not shortest <= time <= longest:
            raise InputError(
                f"The anneal time is {time:g} microseconds, and {self._name} takes {shortest:g} "
                f"to {longest:g}. Give one in that range."
            )

    def _check_schedule(self, points: Schedule) -> None:
        shortest, longest = self._time_range("anneal_schedule")
        most = self._properties.get("max_anneal_schedule_points", len(points))
        if len(points) > most:
            raise InputError(
                f"The anneal schedule has {len(points)} points, and {self._name} takes up to "
                f"{most}. Leave some out."
            )
        if points[-1][0] > longest:
            raise InputError(
                f"The anneal schedule lasts {points[-1][0]:g} microseconds, and {self._name} "
                f"takes up to {longest:g}. Shorten it."
            )
        for (start, low), (end, high) in pairwise(points):
            needed = (high - low) * shortest
            if round(needed - (end - start), 10) > 0:
                raise InputError(
                    f"The anneal schedule is too steep for {self._name} from {start:g} to "
                    f"{end:g} microseconds. Give that step at least {needed:g}."
                )
