"""How long to wait for one side's answer."""

from qaml_dwave.programs.answers import timed_out
from qaml_dwave.programs.problem import Outcome

_LEAST_SECONDS = 1.0
_SHARE_AFTER_A_HANG = 0.1
_TIMES_THE_SLOWEST = 20


class Patience:
    """The wait in `seconds`: the whole `limit`, until the side has once used that up.

    It is then known to hang, and gets a tenth of it, or more if some answer was slow.
    """

    def __init__(self, limit: float) -> None:
        self.limit = self.seconds = limit
        self._slowest = 0.0

    def note(self, seconds: float) -> None:
        """Record how long an answer took."""
        self._slowest = max(self._slowest, seconds)

    def noting(self, outcome: Outcome) -> Outcome:
        self.note(outcome.seconds)
        return outcome

    def run_out(self, waited: float | None = None) -> Outcome:
        """Record a hang, and return its outcome."""
        outcome = timed_out(waited or self.seconds)
        enough = max(_LEAST_SECONDS, _SHARE_AFTER_A_HANG * self.limit)
        self.seconds = min(self.limit, max(enough, round(_TIMES_THE_SLOWEST * self._slowest)))
        return outcome
