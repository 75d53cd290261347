"""What a run found: bugs or suspects, the conditions that they share, and flaky answers."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from qaml_dwave.files.names import listed
from qaml_dwave.logic.fields import Value
from qaml_dwave.programs.comparing.judging import differences_by_value
from qaml_dwave.programs.comparing.showing import shown
from qaml_dwave.programs.problem import Difference

_JSON_KEYS = ("inputs", "spec", "impl", "found_by", "failure", "score", "evidence", "difference")


@dataclass(frozen=True)
class Frame:
    """One step of a trace: its inputs, and each side's outputs, without ``@FRAME`` in the names."""

    frame: int
    inputs: Mapping[str, Value]
    spec: Mapping[str, Value | None]
    impl: Mapping[str, Value | None]


@dataclass(frozen=True, repr=False)
class Finding:
    """An input on which the two sides differ (a bug), or seem to (a suspect).

    Attributes:
        inputs: Each input as JSON shows it: a number or a text, with Booleans as 0 and 1, or
            for a collection or a record a list or a dict.
        spec: The specification's outputs in the same form. None is a don't-care, or no answer.
        impl: The implementation's outputs.
        found_by: The step that put this input forward, such as "hamiltonian" or "sat".
        failure: How the implementation raised, crashed or hung, or answered in another shape.
        score: A suspect's rank, from 0 to 1. It is no probability.
        evidence: For a suspect, how each side's values are known.
        differences: What comparing the real answers gave, if they were run. See `shown`.
        arguments: The inputs as Python values, so that ``spec(**arguments)`` repeats the run.
        trace: With `frames`, each frame up to the first that differs. The rest also end there.
        all_inputs: With `frames`, the inputs of every frame, the later ones included.

    >>> from qaml_dwave import verify
    >>> bug = verify(lambda n: n, lambda n: str(n) if n == 17 else n, inputs={"n": (0, 20)}).bugs[0]
    >>> print(bug)
    n=17: result is '17', not 17
    >>> bug.arguments
    {'n': 17}
    """

    inputs: Mapping[str, Any]
    spec: Mapping[str, Value | None]
    impl: Mapping[str, Value | None]
    found_by: str
    failure: str | None = None
    score: float | None = None
    evidence: Mapping[str, str] | None = None
    differences: tuple[Difference, ...] | None = field(default=None, compare=False)
    arguments: Mapping[str, Any] = field(default_factory=dict, compare=False)
    trace: tuple[Frame, ...] = field(default=(), compare=False)
    all_inputs: Mapping[str, Value] | None = field(default=None, compare=False)

    @property
    def differing(self) -> tuple[str, ...]:
        """The outputs that both sides give, and give differently."""
        return tuple(each.output for each in self.shown)

    @property
    def shown(self) -> tuple[Difference, ...]:
        """Where each of those outputs differs, with both sides' values there as text."""
        if self.differences is None:
            return differences_by_value(self.spec, self.impl)
        return self.differences

    @property
    def difference(self) -> str:
        """How the implementation departs from the specification here, in words."""
        if self.failure:
            return self.failure if self.failure.startswith("wrong ") else f"fails: {self.failure}"
        return "; ".join(f"{each.place} is {each.impl}, not {each.spec}" for each in self.shown)

    def to_json(self) -> dict[str, Any]:
        parts = {key: getattr(self, key) for key in _JSON_KEYS}
        parts["trace"] = [asdict(frame) for frame in self.trace] or None
        return {
            key: dict(part) if isinstance(part, Mapping) else part
            for key, part in parts.items()
            if part is not None
        }

    def __str__(self) -> str:
        return f"{self._call(len(self.inputs))}: {self.difference}"

    def __repr__(self) -> str:
        parts = self.difference.split("; ")
        rest = [f"and {len(parts) - 3:,} more"] if len(parts) > 3 else []
        return f"<Finding {self._call(8)}: {'; '.join([*parts[:3], *rest])}>"

    def __hash__(self) -> int:
        return hash(frozenset(self.inputs.items()))

    def _call(self, most: int) -> str:
        given = self.arguments or self.inputs
        return listed((f"{name}={shown(value)}" for name, value in given.items()), most)


@dataclass(frozen=True)
class Check:
    """How many of some fresh `inputs` that meet a condition were `failing`.

    The `basis` is "runs" of the real sides, or their "models".
    """

    inputs: int
    failing: int
    basis: str

    @property
    def share_failing(self) -> float:
        return self.failing / self.inputs

    def __str__(self) -> str:
        where = " in the models" * (self.basis == "models")
        return f"{self.failing:,} of {self.inputs:,} inputs tried fail{where}"


@dataclass(frozen=True)
class Cause:
    """Findings that share a condition. The condition is inferred from probes, never proved.

    `members` are positions in the result's bugs, or in its suspects if it has no bugs.
    `check` is None where the condition was not tried on fresh inputs.
    """

    condition: str
    example: Finding
    members: tuple[int, ...]
    check: Check | None = None

    def to_json(self) -> dict[str, Any]:
        return {
            "condition": self.condition,
            "inferred": True,
            "check": self.check and {**vars(self.check), "share_failing": self.check.share_failing},
            "example": self.example.to_json(),
            "members": list(self.members),
        }


@dataclass(frozen=True)
class Flake:
    """An input to which one side gave different answers."""

    side: str
    inputs: Mapping[str, Value]
    answers: tuple[Mapping[str, Value | None] | str, ...]
