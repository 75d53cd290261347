"""Running both sides on the workers of a `concurrent.futures` executor, such as Dask's."""

import itertools
import threading
import uuid
from collections.abc import Callable
from concurrent import futures

import numpy as np

from qaml_dwave.errors import InputError, QamlError
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.functions.running import STARTING
from qaml_dwave.programs.problem import Outcome, Problem
from qaml_dwave.samplers.leap.errors import HaltError

Outcomes = list[dict[str, Outcome]]

_MOST_TASKS = 64
_TRIES = 3
_WAIT_SECONDS = 0.2

# Each of a worker's threads has sides of its own, since they keep state between calls.
_loaded = threading.local()


class WorkersLostError(HaltError):
    """The executor keeps failing, but the runs so far are good."""

    stop_reason = "workers_lost"


class Workers:
    """Sends rows to `pool`, whose workers each load the problem once. A lost task is sent again."""

    def __init__(self, pool: object, problem: Problem, check_clock: Callable[[], None]) -> None:
        # A Dask client's own futures are not those of `concurrent.futures`.
        pool = pool.get_executor() if hasattr(pool, "get_executor") else pool
        if not isinstance(pool, futures.Executor):
            raise InputError(
                f"`executor` is a {type(pool).__name__}. Give a concurrent.futures executor, or a "
                "Dask client."
            )
        assert problem.load_again is not None
        self._pool, self._load, self._check_clock = pool, problem.load_again, check_clock
        self._name, self._serials = uuid.uuid4().hex, itertools.count()

    def run(self, codes: Codes) -> Outcomes:
        """Return each side's outcome for each row, in order."""
        chunks = np.array_split(codes, min(len(codes), _MOST_TASKS))
        done: dict[int, Outcomes] = {}
        for _ in range(_TRIES):
            error = self._try({at: c for at, c in enumerate(chunks) if at not in done}, done)
            if error is None:
                return [each for at in range(len(chunks)) for each in done[at]]
        raise WorkersLostError(
            f"The executor failed {_TRIES} times ({type(error).__name__}: {error}). Its workers "
            "need qaml_dwave, the sides' files at the same paths, and functions that it can send."
        ) from error

    def _try(self, chunks: dict[int, Codes], done: dict[int, Outcomes]) -> Exception | None:
        """Add what the workers answer to `done`, and return an error if any task met one."""
        tasks: dict[futures.Future[Outcomes], int] = {}
        error: Exception | None = None
        try:
            for at, chunk in chunks.items():
                # The serial number keeps Dask from answering a repeat out of its cache.
                serial = next(self._serials)
                tasks[self._pool.submit(_run_on_worker, self._name, self._load, chunk, serial)] = at
        # Any executor may be plugged in, so any error may come out.
        except Exception as refusal:
            error = refusal
        try:
            for task, at in tasks.items():
                while not task.done():
                    self._check_clock()
                    futures.wait([task], _WAIT_SECONDS)
                try:
                    done[at] = task.result()
                except QamlError:
                    raise
                except Exception as failure:
                    error = failure
        finally:
            for task in tasks:
                task.cancel()
        return error


def _run_on_worker(name: str, load: Callable[[], Problem], codes: Codes, serial: int) -> Outcomes:
    if getattr(_loaded, "name", None) != name:
        with STARTING:
            _loaded.problem, _loaded.name = load(), name
    problem: Problem = _loaded.problem
    return problem.run(codes)
