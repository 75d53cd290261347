"""What a user may say about how to sample. Light enough for the command line to import."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

from qaml_dwave.embedding.defaults import DEFAULT_NOISE, TOPOLOGIES, BrokenQubits
from qaml_dwave.errors import InputError, check_whole, did_you_mean
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.schedule import Schedule, check_schedule

CHAIN_BREAK_METHODS = ("majority", "energy", "discard")

LOCAL_NAMES = ("neal", "exact", "tabu", "sqa", "random", "descent")
VIRTUAL_NAMES = (*(f"virtual-{topology}" for topology in TOPOLOGIES), "virtual")
LEAP_NAMES = ("qpu", "hybrid")
SAMPLER_NAMES = LOCAL_NAMES + VIRTUAL_NAMES + LEAP_NAMES

DEFAULT_QPU_BUDGET = 5.0
DEFAULT_JOB_TIMEOUT = 120.0
TUNING_READS = 20_000
FEWEST_TUNING_READS = 100

_LONGEST = 1_000_000
# Solver parameters that the program sets for each job, with the option that bears on each.
_SET_BY = {
    "num_reads": "reads",
    "annealing_time": "anneal_time",
    "anneal_schedule": "anneal_schedule",
    "initial_state": None,
    "reinitialize_state": None,
    "label": None,
    "seed": None,
}


@dataclass(frozen=True, kw_only=True, repr=False)
class SamplerOptions:
    """Settings of a sampler. None leaves the choice to the program.

    A sampler uses the settings that apply to it, so one record serves both phases.

    Attributes:
        reads: Reads for each anneal.
        chip: `virtual`, and dry runs of `qpu`: a JSON file of a real solver's properties.
        chip_size: Virtual QPUs: the m of C(m), P(m) or Z(m). By default C16, P16 or Z12.
        broken_qubits: Virtual QPUs: the share of qubits that do not work, or their numbers.
        noise: Virtual QPUs: standard deviation of the error on each rescaled bias and coupling.
        chain_strength: For testing Hamiltonians, in the units of the model's spin form.
        train_chain_strength: For training windows, in units of the strongest spin coupling.
        chain_break: How a broken chain is read: "majority", "energy" or "discard".
        spin_reversals: Spin-reversal transforms among which the reads are shared; each is a job.
        copies: Copies of each model to lay on the chip. By default, as many as shorten the job.
        per_chain_strength: Whether each chain's strength follows the couplings that pull on it.
        descent: Whether a steepest descent follows each read. By default it does on a chip, for
            testing Hamiltonians, and nowhere else.
        embeddings: The folder of stored embeddings. By default it is in the user's cache.
        anneal_time: Microseconds for each anneal.
        anneal_schedule: (microseconds, s) points from (0, 0) to s = 1, in place of a time.
        reverse_schedule: The same from (0, 1) back to s = 1, for anneals that start from a read.
        solver_parameters: Any other parameters for each job, such as `readout_thermalization`.
            They are checked against the solver's list. Named local samplers ignore them.
        solver: Leap: the solver's name. By default the configuration's, or else the largest.
        topology: `qpu`: use the largest QPU of this topology.
        profile: Leap: the profile in dwave.conf.
        qpu_budget: Leap: the most seconds of QPU time for one run. By default 5.
        job_timeout: Leap: seconds to wait for a job. By default `polling_timeout`, or else 120.
        resume: Leap: the id of an unfinished run of the same call, whose answers are used again.

    Examples:
        Wherever options are taken, a mapping of these names will do as well.

        >>> SamplerOptions.of({"reads": 100}) == SamplerOptions(reads=100)
        True
    """

    reads: int | None = None
    chip: str | Path | None = None
    chip_size: int | None = None
    broken_qubits: BrokenQubits = 0.0
    noise: float = DEFAULT_NOISE
    chain_strength: float | None = None
    train_chain_strength: float | None = None
    chain_break: str = "majority"
    spin_reversals: int | None = None
    copies: int | None = None
    per_chain_strength: bool = False
    descent: bool | None = None
    embeddings: str | Path | None = None
    anneal_time: float | None = None
    anneal_schedule: Schedule | None = None
    reverse_schedule: Schedule | None = None
    solver_parameters: Mapping[str, Any] | None = None
    solver: str | None = None
    topology: str | None = None
    profile: str | None = None
    qpu_budget: float | None = None
    job_timeout: float | None = None
    resume: str | None = None

    @classmethod
    def of(cls, given: "OptionsChoice") -> "SamplerOptions":
        """Return the options that are given as such, as a mapping of their names, or as None."""
        if given is None or isinstance(given, SamplerOptions):
            return given or cls()
        if not isinstance(given, Mapping):
            raise InputError(
                f"sampler_options is a {type(given).__name__}. Give a SamplerOptions, or a dict "
                "such as {'reads': 100}."
            )
        known = [own.name for own in fields(cls)]
        for name in given:
            if name not in known:
                raise InputError(
                    f"sampler_options has no {name!r}.{did_you_mean(str(name), known)} "
                    f"Choose from {', '.join(known)}."
                )
        return cls(**given)

    def given(self) -> list[str]:
        """Return the names of the settings that are not at their defaults."""
        values = ((own, getattr(self, own.name)) for own in fields(self))
        return [
            own.name
            for own, value in values
            if not isinstance(value, str | Real | None) or value != own.default
        ]

    def __repr__(self) -> str:
        given = (f"{name}={getattr(self, name)!r}" for name in self.given())
        return f"SamplerOptions({', '.join(given)})"

    def __post_init__(self) -> None:
        for name, least in (("reads", 1), ("chip_size", 1), ("spin_reversals", 0), ("copies", 1)):
            if (count := getattr(self, name)) is not None:
                check_whole(name, count, least)
        for name in ("chain_strength", "train_chain_strength"):
            strength = getattr(self, name)
            if strength is not None and not (_is_within(strength, math.inf) and strength > 0):
                raise InputError(f"{name} is {strength!r}. Give a finite number above 0.")
        for name in ("per_chain_strength", "descent"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} is {getattr(self, name)!r}. Give True or False.")
        if not _is_within(self.noise, 1):
            raise InputError(f"noise is {self.noise!r}. Give at least 0 and below 1, such as 0.01.")
        if not isinstance(self.broken_qubits, Collection) and not _is_within(self.broken_qubits, 1):
            raise InputError(
                f"broken_qubits is {self.broken_qubits!r}. Give a share below 1, such as 0.03, "
                "or a list of qubits."
            )
        if self.chain_break not in CHAIN_BREAK_METHODS:
            raise InputError(
                f"There is no chain-break method {self.chain_break!r}."
                f"{did_you_mean(str(self.chain_break), CHAIN_BREAK_METHODS)} "
                f"Choose from {', '.join(CHAIN_BREAK_METHODS)}."
            )
        self._check_leap_settings()

    def _check_leap_settings(self) -> None:
        for name in ("anneal_time", "job_timeout", "qpu_budget"):
            amount = getattr(self, name)
            if amount is not None and not (_is_within(amount, _LONGEST) and amount > 0):
                raise InputError(f"{name} is {amount!r}. Give above 0 and below {_LONGEST:,}.")
        if self.anneal_schedule is not None:
            if self.anneal_time is not None:
                raise InputError("Give an anneal time or an anneal schedule, not both.")
            check_schedule(self.anneal_schedule)
        if self.reverse_schedule is not None:
            check_schedule(self.reverse_schedule, reverse=True)
        if self.solver_parameters is not None:
            object.__setattr__(self, "solver_parameters", _as_json(self.solver_parameters))
        if self.topology not in (None, *TOPOLOGIES):
            raise InputError(f"topology is {self.topology!r}. Choose from {', '.join(TOPOLOGIES)}.")


OptionsChoice: TypeAlias = SamplerOptions | Mapping[str, Any] | None
"""Sampler options, or a mapping of their names."""


def _as_json(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return solver parameters as plain data, which a job and its journal record can carry."""
    try:
        text = json.dumps({**parameters}, allow_nan=False, default=lambda array: array.tolist())
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            "Solver parameters must map names to finite numbers, text, flags or lists, such as "
            "{'readout_thermalization': 10}."
        ) from None
    for name, own in _SET_BY.items():
        if name in parameters:
            cure = f"Use {option(own)}" if own else "Leave it out"
            raise InputError(f"The solver parameter {name} is set for each job. {cure}.")
    return dict(json.loads(text))


def _is_within(value: object, limit: float) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < limit
