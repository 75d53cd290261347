"""What the Leap annealers of one piece of work share. It imports Ocean only if one is opened."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING

from qaml_dwave.samplers.options import SamplerOptions

if TYPE_CHECKING:
    from qaml_dwave.samplers.leap.run import LeapRun


class Scope:
    """The work that shares one run, which is started for the first annealer that needs it.

    `unjournalled_seconds` is what the user's own samplers have taken from the same budget.
    """

    def __init__(self, start: Callable[[SamplerOptions], "LeapRun"] | None = None) -> None:
        self.run: LeapRun | None = None
        self.unjournalled_seconds = 0.0
        self._start = start or _start_from_python

    def open(self, options: SamplerOptions) -> "LeapRun":
        if self.run is None:
            self.run = self._start(options)
            self.run.other_seconds = lambda: self.unjournalled_seconds
            self.run.collect()
        return self.run

    def close(self, error: BaseException | None) -> None:
        """End the run: finished, unless there is an `error`."""
        if self.run is not None:
            if error is not None:
                self.run.advise(error)
            self.run.close(finished=error is None)


_current: ContextVar[Scope | None] = ContextVar("leap_scope", default=None)


def current_scope() -> Scope | None:
    return _current.get()


@contextlib.contextmanager
def leap_scope(scope: Scope | None = None) -> Iterator[Scope]:
    """Share one run among the annealers opened inside. Given no scope, it joins an outer one."""
    if scope is None and (outer := current_scope()):
        yield outer
        return
    scope = scope or Scope()
    entered = _current.set(scope)
    try:
        yield scope
    except BaseException as error:
        scope.close(error)
        raise
    else:
        scope.close(None)
    finally:
        _current.reset(entered)


def _start_from_python(options: SamplerOptions) -> "LeapRun":
    from qaml_dwave.samplers.leap.run import JournalledRun

    return JournalledRun(options)
