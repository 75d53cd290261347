"""How a run on Leap can end before its result. Light enough for any module to import."""

from qaml_dwave.errors import SamplerError
from qaml_dwave.phrasing import option


class LeapError(SamplerError):
    """A request failed. `code` is the HTTP status, if the server gave one."""

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


class NoReplyError(LeapError):
    """A request's deadline passed. The server may still act on it."""


class JobLostError(LeapError):
    """Leap turned a job down, or ended it without an answer."""


class UnknownJobError(LeapError):
    """Leap may have a job, and may have charged for it, but does not show it."""


class HaltError(SamplerError):
    """No further job can be sent, but the answers so far are good."""

    stop_reason: str


class BudgetError(HaltError):
    """The next job would pass the run's QPU budget."""

    stop_reason = "qpu_budget"

    @classmethod
    def short_of(cls, needed: float, left: float, budget: float, when: str = "") -> "BudgetError":
        return cls(
            f"The next anneal needs about {needed:.3g} s of QPU time, and {max(0, left):.3g} s of "
            f"the budget of {budget:g} s is left. Give a larger {option('qpu_budget')}{when}."
        )


class QuotaError(JobLostError, HaltError):
    """The account has too little solver time left for the next job."""

    stop_reason = "qpu_quota"

    def __init__(
        self, message: str = "The Leap account's quota is used up. See your Leap dashboard."
    ) -> None:
        super().__init__(message)


class OfflineError(HaltError):
    """The run's solver takes no jobs now."""

    stop_reason = "solver_offline"


class NotWaiting(Exception):
    """A job is on its way, and the user asked not to wait for it."""
