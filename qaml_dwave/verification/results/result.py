"""What `verify` returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from qaml_dwave import __version__
from qaml_dwave.logic.fields import Value
from qaml_dwave.verification.results.search import Anneal, HamiltonianSize, SearchSummary

FORMAT_VERSION = 1


class StopReason(StrEnum):
    BUDGET = "budget"
    MAX_BUGS = "max_bugs"
    TIME_LIMIT = "time_limit"
    HANGS = "hangs"
    EXHAUSTIVE = "exhaustive"
    NO_NEW_CANDIDATES = "no_new_candidates"
    EFFORT = "effort"
    SAME_MODELS = "same_models"
    INTERRUPTED = "interrupted"
    QPU_BUDGET = "qpu_budget"
    SOLVER_OFFLINE = "solver_offline"
    SAT = "sat"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Finding:
    """An input on which the two sides differ (a bug), or seem to (a suspect).

    `failure` says how the implementation raised, crashed or hung. A suspect has a `score` between
    0 and 1, which ranks and is no probability, and `evidence` for each side's values.
    """

    inputs: Mapping[str, Value]
    spec: Mapping[str, Value | None]
    impl: Mapping[str, Value | None]
    found_by: str
    failure: str | None = None
    score: float | None = None
    evidence: Mapping[str, str] | None = None

    @property
    def differing(self) -> tuple[str, ...]:
        """The outputs that both sides give, and give differently."""
        return differing_outputs(self.spec, self.impl)

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


def differing_outputs(
    spec: Mapping[str, Value | None], impl: Mapping[str, Value | None]
) -> tuple[str, ...]:
    return tuple(
        name
        for name, value in spec.items()
        if value is not None and impl.get(name) not in (None, value)
    )


@dataclass(frozen=True)
class Cause:
    """Findings that share a condition. The condition is inferred from probes, never proved.

    `members` are positions in the result's bugs, or in its suspects if it has no bugs.
    """

    condition: str
    example: Finding
    members: tuple[int, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "condition": self.condition,
            "inferred": True,
            "example": self.example.to_json(),
            "members": list(self.members),
        }


@dataclass(frozen=True)
class Flake:
    """An input to which one side gave different answers."""

    side: str
    inputs: Mapping[str, Value]
    answers: tuple[Mapping[str, Value | None] | str, ...]


@dataclass(frozen=True, kw_only=True)
class Classifier:
    """One side's classifier, and how well it fits.

    `source` is "log", "runs", or "read" for a circuit or equations. `vectors` counts the
    input-output vectors that it was scored on, where that was every one there is. Ties are counted
    apart from errors; `constant_errors` is what the best constant answer scores.
    """

    label: str
    source: str
    members: int
    rules: Mapping[str, str] = field(default_factory=dict)
    rows: int = 0
    training_errors: int = 0
    contradictions: int = 0
    held_out_rows: int = 0
    held_out_error: float | None = None
    vectors: int | None = None
    vector_errors: int | None = None
    vector_ties: int | None = None
    constant_errors: int | None = None


@dataclass(frozen=True, kw_only=True)
class SamplerSummary:
    name: str
    phases: tuple[str, ...]
    simulated: bool
    calls: int
    reads: int
    qpu_seconds: float
    chain_break_rate: float | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of `verify`.

    A bug was confirmed on both real sides. A suspect could not be, because a side is only a log.
    Finding nothing is a `proof` only after every legal input was checked.
    """

    problem: str
    bugs: tuple[Finding, ...]
    suspects: tuple[Finding, ...]
    causes: tuple[Cause, ...]
    flaky: tuple[Flake, ...]
    executions: int
    executions_to_first_bug: int | None
    stop_reason: StopReason
    proof: bool
    method: str
    seed: int
    classifiers: Mapping[str, Classifier]
    hamiltonian: HamiltonianSize | None
    search: SearchSummary
    samplers: tuple[SamplerSummary, ...]
    notices: tuple[str, ...]
    best_anneal: Anneal | None = field(default=None, compare=False, repr=False)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The bugs, or the suspects: a run has only one kind."""
        return self.bugs or self.suspects

    @property
    def qpu_seconds(self) -> float:
        return sum(sampler.qpu_seconds for sampler in self.samplers)

    def to_json(self) -> dict[str, Any]:
        """Return what ``verify --json`` prints."""
        return {
            "format": "qaml-dwave result",
            "format_version": FORMAT_VERSION,
            "problem": self.problem,
            "bugs": [bug.to_json() for bug in self.bugs],
            "suspects": [suspect.to_json() for suspect in self.suspects],
            "causes": [cause.to_json() for cause in self.causes],
            "flaky": [asdict(flake) for flake in self.flaky],
            "executions": self.executions,
            "executions_to_first_bug": self.executions_to_first_bug,
            "stop_reason": str(self.stop_reason),
            "proof": self.proof,
            "classifiers": {side: asdict(each) for side, each in self.classifiers.items()},
            "hamiltonian": asdict(self.hamiltonian) if self.hamiltonian else None,
            "search": asdict(self.search),
            "samplers": [asdict(sampler) for sampler in self.samplers],
            "simulated": all(sampler.simulated for sampler in self.samplers),
            "qpu_seconds": self.qpu_seconds,
            "notices": list(self.notices),
            "method": self.method,
            "seed": self.seed,
            "version": __version__,
        }
