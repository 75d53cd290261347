"""Whole inputs drawn by their codecs, which know what a likely date, text or list is."""

import random

from qaml_dwave.logic.fields import random_codes
from qaml_dwave.verification.confirming.executor import Key, keys_of
from qaml_dwave.verification.guided.reach import Reach
from qaml_dwave.verification.session import Session

_SHARE = 0.6
_FIRST_DRAWS = 40
_AT_ONCE = 8
_AT_THE_LIMIT = 2
# `assume` may refuse most draws, and then many are tried for one that it allows.
_TRIES = 60
_MOST_IN_VAIN = 5
_RUNS_WITHOUT_NEGATIVES = 24


class Draws:
    """Keeps a share of the executions for fresh draws, which long bisections would crowd out."""

    def __init__(self, session: Session, reach: Reach) -> None:
        self._session, self._executor, self._reach = session, session.executor, reach
        self._rng = random.Random(int(session.rng.integers(2**63)))
        self._run = self._in_vain = 0

    def run_if_due(self) -> bool:
        """Return whether any were run."""
        wanted = max(_FIRST_DRAWS, _SHARE * len(self._executor.runs))
        return self._run < wanted and self.run_some()

    def run_some(self) -> bool:
        executor, layout = self._executor, self._executor.layout
        for _ in range(_TRIES if self._in_vain < _MOST_IN_VAIN else 0):
            self._session.limits.check_clock()
            keys: list[Key] = []
            for key in keys_of(random_codes(layout.fields, _AT_ONCE, self._session.rng)):
                drawing = layout.drawing(self._rng, self._reach.limit)
                # A loop that never ends on a negative number should not hide the other faults.
                drawing.negatives *= self._run >= _RUNS_WITHOUT_NEGATIVES
                if len(keys) < _AT_THE_LIMIT and self._reach.is_growing:
                    # These show a side slowing down before the limit has grown much further.
                    drawing.size, drawing.oddities = int(drawing.reach), 0
                keys.append(layout.redrawn(key, drawing))
            if len(fresh := executor.fresh(executor.codes(keys))):
                self._run, self._in_vain = self._run + len(fresh), 0
                executor.run(fresh, "random")
                return True
            if self._reach.is_growing:
                self._reach.skip(1)
        self._in_vain += 1
        return False
