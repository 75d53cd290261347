"""Guards around a user's code in this process: a time limit, and silence."""

import contextlib
import io
import signal
import threading
import warnings
from collections.abc import Iterator


class Overdue(BaseException):
    """Not an `Exception`, so that the code it interrupts is unlikely to catch it."""


class _Sink(io.RawIOBase):
    def writable(self) -> bool:
        return True

    def write(self, data: object) -> int:
        return memoryview(data).nbytes  # type: ignore[arg-type]


class _Silence:
    """Threads share the streams, so the first to enter silences them and the last restores them."""

    def __init__(self) -> None:
        self._lock, self._entered, self._scopes = threading.Lock(), 0, contextlib.ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._entered:
                nowhere = io.TextIOWrapper(_Sink(), "utf-8", "replace")  # type: ignore[type-var]
                self._scopes.enter_context(contextlib.redirect_stdout(nowhere))
                self._scopes.enter_context(warnings.catch_warnings(action="ignore"))
            self._entered += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._entered -= 1
            if not self._entered:
                self._scopes.close()


_SILENCE = _Silence()


def silenced() -> contextlib.AbstractContextManager[None]:
    """Discard what is printed or warned of, which would otherwise end up among the results."""
    return _SILENCE


@contextlib.contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Raise `Overdue` inside the block after so long. Only a POSIX main thread can do that."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def interrupt(*_: object) -> None:
        raise Overdue(f"no answer within {seconds:g} s")

    handler = signal.signal(signal.SIGALRM, interrupt)
    pending = signal.setitimer(signal.ITIMER_REAL, seconds, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *pending)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)


def describe(error: BaseException) -> str:
    message = ""
    with contextlib.suppress(Exception):
        message = " ".join(str(error).split())[:200]
    return f"{type(error).__name__}: {message}" if message else type(error).__name__
