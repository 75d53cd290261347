"""A verification problem: the inputs, and two sides to compare on them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from qaml_dwave.logic.fields import Codes, Field, Value, input_names, named_arguments
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.rows import Rows
from qaml_dwave.phrasing import counted
from qaml_dwave.programs.circuits.wiring import Wiring
from qaml_dwave.programs.comparing.tolerance import Gap, Tolerances
from qaml_dwave.programs.frames.timeline import Timeline
from qaml_dwave.programs.legal import Assumption


class Difference(NamedTuple):
    """Where an output differs, such as ``result['v'][50]``, and each side's value there as text."""

    output: str
    place: str
    spec: str
    impl: str


class Judgement(NamedTuple):
    """How two answers to one input compare.

    They differ in some outputs, or in a way that no output shows, which `failure` words. Where they
    do not, a `doubt` says why that is unsure, a `refusal` why they cannot be compared at all, and
    a `caveat` what their agreement rests on. `gaps` measure the outputs whose numbers are unequal,
    within the tolerance or not. With `is_unmeasured`, they also differ where no gap shows it.
    In a trace, `frame` is the first in which they differ.
    """

    differences: tuple[Difference, ...] = ()
    failure: str | None = None
    doubt: str | None = None
    refusal: str | None = None
    caveat: str | None = None
    frame: int | None = None
    is_unmeasured: bool = False
    gaps: tuple[Gap, ...] = ()

    @property
    def differs(self) -> bool:
        return bool(self.differences or self.failure)


@dataclass(frozen=True)
class Outcome:
    """What one run gave: each output and signal (None for a don't-care), or how it failed.

    Where the outputs were found by trial, `extra` holds named parts that the trial did not show.
    `unread` is whatever else the side gave, such as lines printed above its answer.
    `truths` names the outputs that were truth values, to which no tolerance applies. `flags`
    spells out the truth values inside each list or record, which `values` shows as 0 and 1.
    `raised` is the type of a failure that the side chose: an exception, or an exit status.
    A trace that failed has the values from before that, and the `frame` if it is known.
    `unreset` names state that the trace left changed, and that the next one starts from.

    Two functions are compared where their real answers are. The implementation's outcome then has
    the `judgement`, and on a repeat `is_steady` says whether a side answered as it did before.
    `seconds` is the processor time that a function took.
    """

    values: Mapping[str, Value | None]
    failure: str | None = None
    hung: bool = False
    extra: Mapping[str, Value] = field(default_factory=dict)
    raised: str | None = None
    judgement: Judgement | None = None
    is_steady: bool | None = None
    frame: int | None = None
    unreset: str | None = field(default=None, compare=False)
    unread: str = field(default="", compare=False)
    seconds: float = field(default=0.0, compare=False)
    truths: tuple[str, ...] = field(default=(), compare=False)
    flags: Mapping[str, str] = field(default_factory=dict, compare=False)


class PairProgram(Protocol):
    """Both sides, run together so that their answers meet in one process."""

    def run(self, inputs: Codes) -> list[tuple[Outcome, Outcome]]:
        """Return the specification's and the implementation's outcome for each row."""


class Program(Protocol):
    """A side that can be run."""

    @property
    def width(self) -> int:
        """How many rows it runs at once."""

    def run(self, inputs: Codes) -> list[Outcome]:
        """Run each row. An exception, crash or hang is an outcome; failing to start is raised."""


@dataclass(frozen=True, eq=False)
class Side:
    """The specification or the implementation: whichever of three things is known of it.

    A Boolean circuit or set of equations has a `model` as well as a `program`. A function has
    `arguments`, which gives what it is called with for a row of codes. A circuit has `wiring`.
    """

    label: str
    program: Program | None = None
    model: Model | None = None
    log: Rows | None = None
    arguments: Callable[[Sequence[int]], dict[str, Any]] | None = None
    wiring: Wiring | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A specification and an implementation, with their inputs, as `load_problem` returns them.

    Its `name`, `inputs`, `outputs`, `notices` and `caveats` are public; the rest is the package's.
    Both sides speak in its field and output names, however their files spell them.

    `caveats` are clauses that narrow what was compared, such as ports matched by position.
    `raises` says whether a failure of the specification rules an input out, or is an answer.
    `pair` runs the sides if both are functions.
    `load_again` builds the same problem in another process or thread, and runs nothing.
    `timeline` is given if the sides were unrolled over frames.
    `files` are those that it was read from.
    `origin` is plain data from which `loading.reload_problem` builds the problem again.
    `tried` holds inputs that one side has run already, to show its outputs. They count as
    executions, and that side answers its next run of each from memory.
    """

    name: str
    fields: tuple[Field, ...]
    outputs: tuple[str, ...]
    spec: Side
    impl: Side
    signals: tuple[str, ...] = ()
    assume: Assumption | None = None
    notices: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    origin: Mapping[str, Any] | None = None
    tried: Codes | None = None
    caveats: tuple[str, ...] = ()
    raises: str = "skip"
    pair: PairProgram | None = None
    timeline: Timeline | None = None
    tolerances: Tolerances = field(default_factory=Tolerances)
    load_again: Callable[[], "Problem"] | None = None

    @property
    def inputs(self) -> tuple[str, ...]:
        """The inputs' names."""
        return input_names(self.fields)

    @property
    def confirmable(self) -> bool:
        """Whether both sides can be run, so that findings are bugs and not suspects."""
        return self.spec.program is not None and self.impl.program is not None

    def run(
        self, inputs: Codes, only: Collection[str] = ("spec", "impl")
    ) -> list[dict[str, Outcome]]:
        """Return, for each row, the outcome of each side that can be run and is wanted."""
        if self.pair is not None:
            return [{"spec": spec, "impl": impl} for spec, impl in self.pair.run(inputs)]
        programs = {"spec": self.spec.program, "impl": self.impl.program}
        given = {name: each.run(inputs) for name, each in programs.items() if each and name in only}
        return [{name: given[name][row] for name in given} for row in range(len(inputs))]

    def arguments(self, row: Sequence[int]) -> dict[str, Any]:
        """Return an input as Python values: the specification's keywords, if it is a function."""
        if given := self.spec.arguments or self.impl.arguments:
            free = slice(self.timeline.width if self.timeline else len(row), None)
            return given(row) | named_arguments(self.fields[free], row[free])
        return named_arguments(self.fields, row)

    def __repr__(self) -> str:
        outputs = counted(len(self.outputs), "output")
        return f"<Problem {self.name!r}: {counted(len(self.fields), 'input')}, {outputs}>"
