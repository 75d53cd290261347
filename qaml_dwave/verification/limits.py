"""When a run must stop."""

import time

from qaml_dwave.files.deadline import current_deadline
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.settings import RunSettings

NO_LIMIT = 2**62


class Stop(Exception):
    """Raised from any depth when a limit is reached. What was found so far is already recorded."""

    def __init__(self, reason: StopReason) -> None:
        super().__init__(reason)
        self.reason = reason


class Limits:
    """A run's limits, with its clock started: before loading, if that was `time_limited`."""

    def __init__(self, settings: RunSettings) -> None:
        self.budget = settings.budget
        self.max_bugs = settings.max_bugs
        self.effort = settings.effort
        limit = settings.time_limit
        self._deadline = None if limit is None else current_deadline() or time.monotonic() + limit

    def check_clock(self) -> None:
        if self._deadline is not None and time.monotonic() >= self._deadline:
            raise Stop(StopReason.TIME_LIMIT)
