"""What `verify` returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from qaml_dwave import __version__
from qaml_dwave.display import Displayed
from qaml_dwave.phrasing import counted
from qaml_dwave.verification.results.findings import Cause, Finding, Flake
from qaml_dwave.verification.results.search import Anneal, HamiltonianSize, SearchSummary
from qaml_dwave.verification.results.worst_case import WorstCase

if TYPE_CHECKING:
    from qaml_dwave.samplers.descent import DescentRates

FORMAT_VERSION = 1


class StopReason(StrEnum):
    BUDGET = "budget"
    MAX_BUGS = "max_bugs"
    TIME_LIMIT = "time_limit"
    HANGS = "hangs"
    EXHAUSTIVE = "exhaustive"
    NO_NEW_CANDIDATES = "no_new_candidates"
    ALL_CANDIDATES = "all_candidates"
    EFFORT = "effort"
    SAME_MODELS = "same_models"
    INTERRUPTED = "interrupted"
    QPU_BUDGET = "qpu_budget"
    QPU_QUOTA = "qpu_quota"
    SOLVER_OFFLINE = "solver_offline"
    WORKERS_LOST = "workers_lost"
    KEPT_FOR_EXPLAINING = "kept_for_explaining"
    INCOMPARABLE = "incomparable"
    SAT = "sat"
    UNDECIDED = "undecided"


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
    descent: "DescentRates | None" = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Displayed):
    """The outcome of `verify`.

    Attributes:
        bugs: Inputs on which both real sides were run, and differed.
        suspects: Inputs that could not be confirmed, because a side is only a log.
        causes: Conditions that the findings share, each with its simplest example.
        flaky: Inputs to which one side gave different answers.
        executions: How many distinct inputs were run.
        stop_reason: Why the search ended.
        proof: Whether the sides agree on every legal input, as far as `caveats` allow.
        caveats: What narrowed the comparison, such as a parameter left at its default.
        unchecked: Inputs that were run and not judged, in sentences. Any of these bars a proof.
        worst_case: The largest numeric difference, if that or a tolerance was asked for.
        frames: For how many frames from reset the sides were compared, if they were unrolled.
        notices: Anything else that a reader should know.

    >>> from qaml_dwave import verify
    >>> result = verify(lambda n, step=1: n + step, lambda n: n + 1, inputs={"n": (0, 9)})
    >>> result
    <Result '<lambda> against <lambda>': proof with caveats, 10 executions>
    >>> result.caveats
    ('step left at its default',)
    """

    _display = "verification"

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
    caveats: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    frames: int | None = None
    worst_case: WorstCase | None = None
    best_anneal: Anneal | None = field(default=None, compare=False, repr=False)
    # The fields that hold items and characters, over which a learned rule explains nothing.
    slot_fields: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The bugs, or the suspects: a run has only one kind."""
        return self.bugs or self.suspects

    @property
    def qpu_seconds(self) -> float:
        return sum(sampler.qpu_seconds for sampler in self.samplers)

    @property
    def verdict(self) -> str:
        """The outcome in words, with its caveats and whatever was left unchecked."""
        narrowed = f", with {'; '.join(self.caveats)}" if self.caveats else ""
        within = f" within {counted(self.frames, 'frame')} of reset" if self.frames else ""
        if self.bugs:
            head = f"{counted(len(self.bugs), 'bug')}, confirmed on both programs{narrowed}."
        elif self.suspects:
            count = counted(len(self.suspects), "suspect")
            head = f"{count}, unconfirmed because a side is only a log{narrowed}."
        elif self.proof:
            scope = " in what was compared" if self.caveats else ""
            inputs = "sequence of inputs that long" if self.frames else "input"
            agree = f"the two sides agree on every legal {inputs}"
            head = f"No bug exists{scope}{within}: {agree}{narrowed}."
        elif self.flaky:
            head = f"No bug found{within}{narrowed}, but a side is flaky."
        else:
            undecided = "Undecided. " if self.stop_reason is StopReason.UNDECIDED else ""
            head = f"{undecided}No bug found{within}{narrowed}. That is not a proof."
        worst = [self.worst_case.sentence] if self.worst_case else []
        return " ".join([head, *worst, *self.unchecked])

    def __repr__(self) -> str:
        if self.findings:
            outcome = counted(len(self.findings), "bug" if self.bugs else "suspect")
        elif self.proof:
            outcome = "proof with caveats" if self.caveats else "proof"
            outcome += f" for {counted(self.frames, 'frame')}" if self.frames else ""
        else:
            outcome = "no bug found, no proof"
        return f"<Result {self.problem!r}: {outcome}, {counted(self.executions, 'execution')}>"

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
            "frames": self.frames,
            "caveats": list(self.caveats),
            "unchecked": list(self.unchecked),
            "verdict": self.verdict,
            "worst_case": self.worst_case.to_json() if self.worst_case else None,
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
