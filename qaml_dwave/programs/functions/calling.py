"""One call of a user's function: a row of codes in, and its answer or failure out."""

import contextlib
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from qaml_dwave.files import limits
from qaml_dwave.programs.answers import Answers
from qaml_dwave.programs.comparing.classes import class_name
from qaml_dwave.programs.comparing.snapshots import Snapshot, TooDeep
from qaml_dwave.programs.functions.guards import Overdue, describe
from qaml_dwave.programs.functions.importing import Folder
from qaml_dwave.programs.patience import Patience
from qaml_dwave.programs.problem import Judgement, Outcome

_TOO_DEEP = f"one contains itself, or is nested more than {limits.ANSWER_DEPTH} deep"

Memory = dict[tuple[int, ...], Snapshot | BaseException]


@dataclass(frozen=True)
class Caller:
    """A function with the means to call it.

    `returns` is the class that its return hint names. `leading` maps its positional-only parameters
    to their defaults. `memory` holds answers of trial runs, each of which stands in for one call.
    """

    function: Callable[..., Any]
    arguments: Callable[[Sequence[int]], dict[str, Any]]
    leading: dict[str, Any]
    answers: Answers
    folder: Folder | None
    timeout: Patience
    returns: object = None
    memory: Memory = field(default_factory=dict)
    is_trial: bool = False

    def setting(self) -> contextlib.AbstractContextManager[object]:
        """Return the scope in which the function sees its own folder's modules."""
        return self.folder.entered() if self.folder else contextlib.nullcontext()

    def outcome(self, row: Sequence[int]) -> Outcome:
        return self.call(row)[0]

    def call(self, row: Sequence[int]) -> tuple[Outcome, Snapshot | None]:
        start = time.thread_time()
        outcome, answer = self._call(row)
        return replace(outcome, seconds=time.thread_time() - start), answer

    def _call(self, row: Sequence[int]) -> tuple[Outcome, Snapshot | None]:
        key = tuple(row)
        answer = self.memory.pop(key) if key in self.memory else self._answer(row)
        if self.is_trial:
            self.memory[key] = answer
        if isinstance(answer, TooDeep):
            return Outcome({}, judgement=Judgement(refusal=_TOO_DEEP)), None
        if isinstance(answer, BaseException):
            return Outcome({}, describe(answer), raised=class_name(type(answer))), None
        try:
            return self.answers.outcome(answer.value), answer
        except Exception as error:
            refusal = f"reading a {type(answer.value).__name__} raised {describe(error)}"
            return Outcome({}, judgement=Judgement(refusal=refusal)), None

    def _answer(self, row: Sequence[int]) -> Snapshot | BaseException:
        try:
            # Building an argument runs the side's own classes.
            given = self.arguments(row)
            first = [given.pop(name, default) for name, default in self.leading.items()]
            # An iterator does its work, and so fails, only as it is consumed.
            return Snapshot(self.function(*first, **given))
        except (KeyboardInterrupt, Overdue):
            raise
        except BaseException as error:
            return error
