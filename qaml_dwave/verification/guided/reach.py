"""How large the numbers from a default range may be so far: small at first, and never too slow."""

import math
from itertools import islice

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.verification.confirming.executor import Run
from qaml_dwave.verification.session import Session

_FIRST_BITS = 3
# No loop or allocation of this size goes unnoticed, so larger numbers are as safe.
_LAST_BITS = 36
# Bits by the share of the growth. It starts slowly, since the work may be exponential.
_GROWTH = (0, 0.25, 1), (_FIRST_BITS, 6, _LAST_BITS)
_RUNS_TO_GROW = 240
_NARROWED = (
    "A side was slow on large numbers, so they were capped. The cap depends on timing, and the "
    "same seed may not repeat this run. Declare the inputs' ranges to make it repeatable."
)
_SLOW_SECONDS = 0.25
_SLOWER_THAN_USUAL = 20


class Reach:
    """The `limit` on how far a number from a default range lies from zero.

    It grows every few executions, since an argument may be a count of steps or of bytes. It
    stops below any size at which a side became slow, or the specification hung.
    """

    def __init__(self, session: Session) -> None:
        self._session, self._executor = session, session.executor
        self._layout = session.executor.layout
        self._runs_to_grow = min(_RUNS_TO_GROW, session.limits.budget / 2)
        self._seen = self._skipped = 0
        self._usual, self._ceiling = 0.0, math.inf

    def __call__(self, codes: Codes) -> BoolArray:
        return self._layout.within(codes, self.limit)

    @property
    def limit(self) -> float:
        runs = self._executor.runs
        if self._seen < len(runs):
            for run in islice(reversed(runs.values()), len(runs) - self._seen):
                self._observe(run)
            self._seen = len(runs)
        grown = (self._seen + self._skipped) / self._runs_to_grow
        bits = np.interp(grown, *_GROWTH)
        return min(int(2**bits) if grown < 1 else math.inf, self._ceiling)

    @property
    def is_growing(self) -> bool:
        return self.limit < self._ceiling

    def skip(self, count: int) -> None:
        """Grow as if so many more had been run, since `assume` may want larger numbers."""
        self._skipped += count

    def _observe(self, run: Run) -> None:
        seconds = max(outcome.seconds for outcome in run.outcomes.values())
        hung = "spec" in run.outcomes and run.outcomes["spec"].hung
        if not hung and seconds < max(_SLOW_SECONDS, _SLOWER_THAN_USUAL * self._usual):
            self._usual += (seconds - self._usual) / run.number
            return
        size = self._layout.size(run.key)
        if size <= 2**_FIRST_BITS:
            # What is slow on the smallest numbers is slow anyway.
            self._usual += (seconds - self._usual) / run.number
            return
        lower = max(2.0**_FIRST_BITS, math.floor(size ** (0.7 if hung else 0.85)))
        if lower < self._ceiling:
            self._session.notices += [_NARROWED] * (self._ceiling == math.inf)
            self._ceiling = lower
            self._executor.caveats["reach"] = f"numbers kept within {lower:,.0f} of zero"
