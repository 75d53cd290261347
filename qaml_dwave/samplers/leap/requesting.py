"""Calls into Ocean's client, each with a deadline and with its failure put into plain words."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

import requests
from dwave.cloud.exceptions import (
    ProblemUploadError,
    RequestTimeout,
    SolverAuthenticationError,
    SolverFailureError,
    SolverNotFoundError,
)

from qaml_dwave.samplers.leap.errors import JobLostError, LeapError, NoReplyError, QuotaError

T = TypeVar("T")

# Seconds before each new try of a request that failed for a passing reason.
PAUSES = (0.5, 1.5, 4.0)

_LONGEST_QUOTE = 200
_MEANINGS = {
    401: "it does not accept the token. Copy the token again from your Leap dashboard",
    403: "the account may not do this. Check its quota and its solvers on your Leap dashboard",
    429: "it has had too many requests, or the account's quota is used up",
}


def within(seconds: float, call: Callable[[], T]) -> T:
    """Return what `call` returns, or leave it behind and raise `TimeoutError`.

    Ocean's own timeouts bound one read of a socket, not a call: some calls can wait for ever.
    """
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return outcome.result(seconds)


def explained(error: Exception, doing: str, token: str) -> LeapError:
    """Return the error to raise for one of Ocean's. `doing` completes "Leap could not ..."."""
    start, said = f"Leap could not {doing}", quoted(error, token)
    if is_about_quota(str(error)):
        return QuotaError()
    if isinstance(error, ProblemUploadError):
        cause = error.__cause__ if isinstance(error.__cause__, Exception) else error.__context__
        if isinstance(cause, Exception):
            return JobLostError(str(explained(cause, "take the job's upload", token)))
        return JobLostError(f"Leap could not take the job's upload ({said}).")
    if isinstance(error, SolverFailureError | SolverNotFoundError):
        return JobLostError(f"{start}: {said}.")
    if isinstance(error, TimeoutError | RequestTimeout):
        return NoReplyError(f"{start}: the server cannot be reached, or did not reply in time.")
    if isinstance(error, requests.ConnectionError):
        # Its text can hold a proxy's password.
        return LeapError(f"{start}: the connection failed or was dropped.")
    code = (
        401 if isinstance(error, SolverAuthenticationError) else getattr(error, "error_code", None)
    )
    if not isinstance(code, int):
        return LeapError(f"{start}: its reply was not understood ({type(error).__name__}: {said}).")
    meaning = _MEANINGS.get(code, "the server failed" if code >= 500 else "it refused")
    return LeapError(f"{start} (HTTP {code}, {said}): {meaning}.", code)


def is_about_quota(said: str) -> bool:
    """Whether these are Leap's words for an account with no solver time left."""
    return "insufficient remaining solver access time" in said.lower()


def is_passing(error: LeapError) -> bool:
    """Whether the same request may succeed in a moment."""
    if isinstance(error, NoReplyError | JobLostError):
        return False
    return error.code is None or error.code == 429 or error.code >= 500


def quoted(said: object, token: str) -> str:
    """Return a server's words as one short line. They may echo the token."""
    words = "".join(c if c.isprintable() else " " for c in str(said).replace(token, "[token]"))
    return " ".join(words.split())[:_LONGEST_QUOTE].rstrip(".")
