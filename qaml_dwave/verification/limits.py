"""When a run must stop."""

import time
from dataclasses import dataclass, field

from qaml_dwave.errors import InputError
from qaml_dwave.verification.result import StopReason


class Stop(Exception):
    """Raised from any depth when a limit is reached. What was found so far is already recorded."""

    def __init__(self, reason: StopReason) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Limits:
    """`effort` multiplies the annealing work that a search may do before it gives up."""

    budget: int
    max_bugs: int
    time_limit: float | None = None
    effort: float = 1.0
    _started: float = field(default_factory=time.monotonic, init=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("budget", "max_bugs", "time_limit", "effort"):
            value = getattr(self, name)
            if value is not None and not value > 0:
                raise InputError(f"{name} is {value!r}. Give a number above 0.")

    def check_clock(self) -> None:
        if self.time_limit is not None and time.monotonic() - self._started >= self.time_limit:
            raise Stop(StopReason.TIME_LIMIT)
