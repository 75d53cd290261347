"""What a QPU allows and what a job on it costs. Ocean's client checks neither before sending."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.samplers.parameters import job_parameters, reverse_parameters

# Microseconds, for a solver with no timing model: well above Ocean's figures for Advantage.
_PROGRAMMING, _READOUT, _ANNEAL = 40_000.0, 400.0, 20.0
# Leap's usual limits, for a solver that lists none.
_USUAL = {"num_reads_range": (1, 10_000), "problem_run_duration_range": (0, 1_000_000)}
_ANY_NUMBER = 2**31


class TimingModel:
    """The QPU access time of jobs, by a solver's own timing data or else a generous guess."""

    def __init__(self, properties: Mapping[str, Any]) -> None:
        self._properties = properties

    @property
    def is_known(self) -> bool:
        return self._by_data(1, {}) is not None

    def seconds(self, qubits: int, parameters: Mapping[str, Any]) -> float:
        """Return the time of one job that is sent with these solver parameters."""
        microseconds = self._by_data(qubits, parameters)
        if microseconds is None:
            anneal = self._properties.get("default_annealing_time", _ANNEAL)
            if schedule := parameters.get("anneal_schedule"):
                anneal = schedule[-1][0]
            each = parameters.get("annealing_time", anneal) + _READOUT
            each += parameters.get("readout_thermalization", 0)
            fixed = _PROGRAMMING + parameters.get("programming_thermalization", 0)
            microseconds = fixed + parameters.get("num_reads", 1) * each
        return float(microseconds) / 1e6

    def _by_data(self, qubits: int, parameters: Mapping[str, Any]) -> float | None:
        if not self._properties.get("problem_timing_data"):
            return None
        # Ocean asks only whether there is a state, and unlike Leap does not reinitialise it.
        given = {"reinitialize_state": True, **parameters, "initial_state": True}
        try:
            return float(self._solver.estimate_qpu_access_time(qubits, **given))
        except (KeyError, TypeError, ValueError):
            return None

    @cached_property
    def _solver(self) -> Any:
        from dwave.cloud.solver import StructuredSolver

        listed = {"identity": {"name": "timing"}, "properties": dict(self._properties)}
        return StructuredSolver(None, listed)


class QpuLimits:
    """One chip's limits, with the user's parameters checked against them.

    `accepted` names the parameters that the sampler takes. `forward` holds those of every forward
    anneal, and `reverse` those of a reverse one, or None if there can be none.
    """

    def __init__(
        self,
        name: str,
        properties: Mapping[str, Any],
        accepted: Collection[str],
        options: SamplerOptions,
    ) -> None:
        self._name, self._properties = name, properties
        self._timing = TimingModel(properties)
        self.forward = job_parameters(name, properties, accepted, options)
        self.reverse = reverse_parameters(name, properties, accepted, options)

    @classmethod
    def on_leap(
        cls,
        name: str,
        properties: Mapping[str, Any],
        options: SamplerOptions,
        accepted: Collection[str] | None = None,
    ) -> "QpuLimits":
        """Return a Leap solver's limits. By default it accepts the parameters that it lists."""
        accepted = properties.get("parameters", ()) if accepted is None else accepted
        return cls(name, {**_USUAL, **properties}, accepted, options)

    @property
    def notices(self) -> list[str]:
        if self._timing.is_known:
            return []
        return [
            f"{self._name} has no timing model that Ocean can use, so a generous guess at each "
            "job's time counts against the budget."
        ]

    @property
    def directions(self) -> tuple[bool, ...]:
        """The values of `reverse` that a job can have."""
        return (False,) if self.reverse is None else (False, True)

    def parameters(self, reads: int, reverse: bool = False) -> dict[str, Any]:
        """Return a job's solver parameters, all but its initial state."""
        return {"num_reads": reads, **((self.reverse or {}) if reverse else self.forward)}

    def seconds(self, qubits: int, reads: int, reverse: bool = False) -> float:
        """Return the QPU access time of one job."""
        return self._timing.seconds(qubits, self.parameters(reads, reverse))

    def most_reads(self, qubits: int, reverse: bool = False) -> int:
        """Return the most reads in one job. Ocean's `max_num_reads` forgets the readout time."""
        most = self._properties.get("num_reads_range", (1, _ANY_NUMBER))[1]
        if duration := self._properties.get("problem_run_duration_range"):
            fixed = self.seconds(qubits, 0, reverse)
            each = self.seconds(qubits, 1, reverse) - fixed
            most = min(most, (duration[1] / 1e6 - fixed) // each)
        return int(max(1, most))
