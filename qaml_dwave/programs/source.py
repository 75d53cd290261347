"""A side as its own file describes it, and the terms that both sides then agree to."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.cells import SWITCH_WORDS
from qaml_dwave.files.names import listed
from qaml_dwave.logic.fields import Field, Value, input_names
from qaml_dwave.programs.problem import Side

DEFAULT_TIMEOUT = 10.0

Aliases = Mapping[Value, Value]
SWITCH_ALIASES: Aliases = dict(SWITCH_WORDS.items())


@dataclass(frozen=True)
class Terms:
    """What both sides are given, what they answer, and how they are run.

    With `textual`, some side prints or logs its answers, so the text ``"1"`` is the number 1.
    With `declared`, the user named the outputs, and so left out any others on purpose.
    With `open_ended`, the outputs came from a trial run, and other runs may name more.
    With `paired`, both sides are functions, whose real answers are compared.
    With `in_place`, a function that returns None answers with its mutable arguments.
    `aliases` maps an output's other spellings, such as an enum's values, to the one compared.
    As they bind, sides add to `notices`, and to `caveats`: what a verdict of no bug rests on.
    """

    fields: tuple[Field, ...]
    outputs: tuple[str, ...] = ()
    signals: tuple[str, ...] = ()
    textual: bool = False
    declared: bool = False
    open_ended: bool = False
    in_place: bool = False
    paired: bool = False
    aliases: Mapping[str, Aliases] = field(default_factory=dict)
    timeout: float | None = None
    jobs: int | None = None
    notices: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)

    @property
    def inputs(self) -> tuple[str, ...]:
        return input_names(self.fields)

    @property
    def answers(self) -> tuple[str, ...]:
        return (*self.outputs, *self.signals)


class Source(ABC):
    """A side as its own file describes it.

    `inputs` and `outputs` are empty where the file does not name them.
    """

    label: str
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    textual = False

    def field(self, name: str) -> Field | None:
        """Return the values that this side says an input takes, if it says."""
        return None

    def aliases(self, terms: Terms) -> Mapping[str, Aliases]:
        """Return the other spellings that this side knows of for each output."""
        return {}

    @abstractmethod
    def bind(self, terms: Terms) -> Side:
        """Return the side, speaking in the agreed names. Refuse terms that it cannot meet."""


def unmatched(label: str, kind: str, name: str, known: Sequence[str], cure: str) -> InputError:
    """Return the error for a side that lacks a port, column or parameter."""
    hint = did_you_mean(name, known) or f" It has {len(known)}: {listed(known)}."
    return InputError(f"{label}: has no {kind} named {name!r}.{hint} {cure}")
