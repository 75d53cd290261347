"""How a run on Leap can end before its result. Light enough for any module to import."""

from qaml_dwave.errors import SamplerError


class LeapError(SamplerError):
    """A request failed. `code` is the HTTP status, if the server gave one."""

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


class NoReplyError(LeapError):
    """A request's deadline passed. The server may still act on it."""


class JobLostError(LeapError):
    """Leap turned a job down, or ended it without an answer."""


class HaltError(SamplerError):
    """No further job can be sent, but the answers so far are good."""


class BudgetError(HaltError):
    """The next job would pass the run's QPU budget."""


class OfflineError(HaltError):
    """The run's solver takes no jobs now."""


class NotWaiting(Exception):
    """A job is on its way, and the user asked not to wait for it."""
