"""Two functions as one program, so that their real answers can be compared."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.comparing.equality import mismatch
from qaml_dwave.programs.comparing.equality_judge import EqualityJudge
from qaml_dwave.programs.comparing.snapshots import Snapshot
from qaml_dwave.programs.comparing.tolerance import Tolerances
from qaml_dwave.programs.functions.calling import Caller
from qaml_dwave.programs.functions.running import CAN_ISOLATE, IsolatedProgram, LocalProgram
from qaml_dwave.programs.patience import Patience
from qaml_dwave.programs.problem import Judgement, Outcome
from qaml_dwave.programs.source import Terms

_SPEC, _IMPL = 0, 1
# A difference is repeated at once, so few answers need to be kept for comparing with the repeat.
_MOST_KEPT = 16

Row = tuple[int, ...]


class FunctionPair:
    """Runs the specification and then the implementation on each row, in one process.

    Each call is a task of its own, so a crash or a hang is laid to the right side.
    """

    def __init__(
        self, spec: Caller, impl: Caller, terms: Terms, by_output: bool, tolerances: Tolerances
    ) -> None:
        self._callers = spec, impl
        self._judge = EqualityJudge(terms, by_output, (spec.returns, impl.returns), tolerances)
        self._pending: tuple[Row, Snapshot | None] | None = None
        self._kept: dict[Row, tuple[Snapshot | None, Snapshot | None]] = {}
        runner = IsolatedProgram if CAN_ISOLATE and (spec.folder or impl.folder) else LocalProgram
        self._program = runner(self._call, contextlib.nullcontext, self._timeout)

    def run(self, inputs: Codes) -> list[tuple[Outcome, Outcome]]:
        sides = np.tile(np.array([_SPEC, _IMPL], dtype=np.uint64), len(inputs))
        outcomes = self._program.run(np.column_stack([sides, np.repeat(inputs, 2, axis=0)]))
        return list(zip(outcomes[::2], outcomes[1::2], strict=True))

    def judged(self, spec: Snapshot, impl: Snapshot) -> Judgement:
        return self._judge(spec, impl)

    def _timeout(self, task: Sequence[int]) -> Patience:
        return self._callers[task[0]].timeout

    def _call(self, task: Sequence[int]) -> Outcome:
        side, row = task[0], tuple(task[1:])
        pending, self._pending = self._pending, None
        with self._callers[side].setting():
            outcome, answer = self._callers[side].call(row)
            if row in self._kept:
                outcome = replace(outcome, is_steady=_is_repeat(self._kept[row][side], answer))
            if side == _SPEC:
                self._pending = row, answer
                return outcome
            wanted = pending[1] if pending and pending[0] == row else None
            judgement = self.judged(wanted, answer) if wanted and answer else None
        if judgement is None or judgement.differs or judgement.gaps:
            self._kept.setdefault(row, (wanted, answer))
            if len(self._kept) > _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
        return replace(outcome, judgement=judgement) if judgement else outcome


def _is_repeat(first: Snapshot | None, again: Snapshot | None) -> bool | None:
    if first is None or again is None:
        return None
    try:
        return not mismatch(first.value, again.value)
    except Exception:
        return None
