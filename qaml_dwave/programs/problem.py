"""A verification problem: the inputs, and two sides to compare on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from qaml_dwave.logic.fields import Codes, Field, Value
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.rows import Rows
from qaml_dwave.programs.legal import Assumption


@dataclass(frozen=True)
class Outcome:
    """What one run gave: each output and signal (None for a don't-care), or how it failed.

    Where the outputs were found by trial, `extra` holds named parts that the trial did not show.
    """

    values: Mapping[str, Value | None]
    failure: str | None = None
    hung: bool = False
    extra: Mapping[str, Value] = field(default_factory=dict)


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

    A Boolean circuit or set of equations has a `model` as well as a `program`.
    """

    label: str
    program: Program | None = None
    model: Model | None = None
    log: Rows | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Both sides speak in this problem's field and output names, however their files spell them.

    `caveats` are clauses that narrow what was compared, such as ports matched by position.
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

    @property
    def confirmable(self) -> bool:
        """Whether both sides can be run, so that findings are bugs and not suspects."""
        return self.spec.program is not None and self.impl.program is not None
