"""What a result says of the largest numeric difference."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qaml_dwave.files.names import listed
from qaml_dwave.logic.fields import Value


class Contribution(NamedTuple):
    """One input, or a pair, and its share of the worst error by the learned model."""

    inputs: tuple[str, ...]
    share: float


@dataclass(frozen=True, kw_only=True, repr=False)
class WorstCase:
    """The largest numeric difference that was seen, confirmed by running its input again.

    Attributes:
        output: The output that differs most. Within an array, its worst element counts.
        error: The absolute difference: a lower bound on the true worst error.
        inputs: The input, as JSON shows it.
        spec: The specification's outputs there.
        impl: The implementation's outputs.
        is_above: Whether the implementation's number is the greater.
        is_exact: Whether every legal input was covered, so that no error is larger.
        execution: The number of the execution that found it.
        history: Each execution that raised the largest error, and that error.
        contributions: The inputs and pairs that add most to it, by the learned model.
        arguments: The inputs as Python values, so that ``spec(**arguments)`` repeats the run.

    >>> from qaml_dwave import verify
    >>> inputs = {"a": (0, 15), "b": (0, 15)}
    >>> verify(lambda a, b: a + b, lambda a, b: a | b, inputs=inputs, worst_case=True).worst_case
    <WorstCase of 'result': 15 at a=15, b=15>
    """

    output: str
    error: int | float
    inputs: Mapping[str, Value]
    spec: Mapping[str, Value | None]
    impl: Mapping[str, Value | None]
    is_above: bool
    is_exact: bool
    execution: int
    history: tuple[tuple[int, int | float], ...]
    contributions: tuple[Contribution, ...]
    arguments: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def sentence(self) -> str:
        """The error in words, with what may be concluded from it."""
        bound = "a lower bound"
        if self.is_exact:
            bound += " that is exact, since every legal input was covered"
        return f"The worst error seen is {self.error!r} (output {self.output}): {bound}."

    def to_json(self) -> dict[str, Any]:
        """Return what ``verify --json`` prints under "worst_case"."""
        return {
            "output": self.output,
            "error": self.error,
            "inputs": dict(self.inputs),
            "spec": dict(self.spec),
            "impl": dict(self.impl),
            "exact": self.is_exact,
            "execution": self.execution,
            "history": [list(step) for step in self.history],
            "contributions": [
                {"inputs": list(each.inputs), "share": each.share} for each in self.contributions
            ],
        }

    def __repr__(self) -> str:
        place = listed(f"{name}={value}" for name, value in self.inputs.items())
        return f"<WorstCase of {self.output!r}: {self.error!r} at {place}>"
