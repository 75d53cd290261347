"""A run's deadline. It is set before the problem is loaded, so that reading counts towards it."""

import contextlib
import time
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import TypeVar

from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import option

T = TypeVar("T")

_ITEMS_BETWEEN_CHECKS = 20_000

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


@contextlib.contextmanager
def time_limited(seconds: float | None) -> Iterator[None]:
    """A scope whose deadline is this many seconds from now, or an outer scope's if sooner."""
    deadlines = [_deadline.get(), seconds and time.monotonic() + seconds]
    token = _deadline.set(min(filter(None, deadlines), default=None))
    try:
        yield
    finally:
        _deadline.reset(token)


def current_deadline() -> float | None:
    """Return the scope's deadline, as a reading of `time.monotonic`."""
    return _deadline.get()


def in_time(path: Path, items: Iterable[T]) -> Iterator[T]:
    """Yield the lines or gates of a file, but give up on a long one once the deadline passes."""
    deadline = current_deadline()
    for count, item in enumerate(items, 1):
        if deadline and not count % _ITEMS_BETWEEN_CHECKS and time.monotonic() >= deadline:
            raise InputError(
                f"{path}: the time limit passed while it was being read, so nothing was compared. "
                f"Raise {option('time_limit')}."
            )
        yield item
