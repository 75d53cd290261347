"""Shorter traces than the search found, and the bugs that are distinct once traces are cut."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qaml_dwave.logic.fields import Codes, enumerate_codes, input_count
from qaml_dwave.logic.words import NotEncodableError
from qaml_dwave.phrasing import counted
from qaml_dwave.programs.frames.timeline import Timeline, frame_of
from qaml_dwave.verification.confirming.executor import Executor, Run
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.proving.miter import build_miter, is_exact
from qaml_dwave.verification.proving.prover import Prover
from qaml_dwave.verification.session import Session

# Every trace of a length is tried if there are no more than this.
_FEW_TRACES = 64
_MOST_SHORTENED = 3
_MOST_PROBES = 400


def shorten_traces(session: Session) -> None:
    """Add any shorter bug that can be found, within the budget."""
    executor, timeline = session.executor, session.problem.timeline
    if timeline is None or not executor.bugs:
        return
    executor.reserve, found = 0, len(executor.bugs)
    with contextlib.suppress(Stop):
        session.progress("Looking for a shorter trace")
        can_solve = session.settings.prove and is_exact(session.problem)
        if can_solve and _by_solver(session):
            shortest = counted(_shortest(executor), "frame")
            session.notices.append(f"No bug has a trace of less than {shortest}.")
        elif session.settings.explain:
            _Shortener(executor, timeline).run()
    if (left := len(distinct_traces(executor))) < found:
        session.notices.append(
            f"{found:,} failing traces were cut at their first difference, which left "
            f"{counted(left, 'distinct one')}."
        )


def distinct_traces(executor: Executor) -> list[Run]:
    """Return the bugs, shortest first, less any that repeats another's trace."""
    timeline = executor.problem.timeline
    assert timeline is not None
    traces: dict[tuple[int, ...], Run] = {}
    for run in sorted(executor.bugs, key=executor.trace_length):
        end = executor.trace_length(run) * len(timeline.fields)
        traces.setdefault(run.key[:end] + run.key[timeline.width :], run)
    return list(traces.values())[: executor.limits.max_bugs]


def _shortest(executor: Executor) -> int:
    return min(map(executor.trace_length, executor.bugs))


def _by_solver(session: Session) -> bool:
    """Ask for a difference in ever fewer frames. Return whether it was shown that none is left."""
    executor, problem = session.executor, session.problem
    while (length := _shortest(executor)) > 1:
        early = tuple(name for name in problem.outputs if frame_of(name) < length - 1)
        try:
            prover = Prover(session, build_miter(replace(problem, outputs=early)))
        except NotEncodableError:
            return False
        is_decided, codes = prover.one_difference()
        if codes is None:
            return is_decided
        (run,) = executor.probe(codes)
        if not run.is_bug or executor.trace_length(run) >= length:
            return False
        executor.bugs.append(replace(run, found_by="sat"))
    return True


class _Shortener:
    """Tries all the very short traces, then drops frames from the shortest bugs."""

    def __init__(self, executor: Executor, timeline: Timeline) -> None:
        self._executor, self._timeline = executor, timeline
        self._last_probe = len(executor.runs) + _MOST_PROBES

    def run(self) -> None:
        executor = self._executor
        starts = distinct_traces(executor)[:_MOST_SHORTENED]
        for length in range(1, _shortest(executor)):
            fields = self._timeline.fields * length
            if (count := input_count(fields)) > _FEW_TRACES:
                break
            rows = np.repeat(executor.codes([starts[0].key]), count, axis=0)
            rows[:, : len(fields)] = enumerate_codes(fields, 0, count)
            if self._first_shorter(rows, length + 1):
                return
        for start in starts:
            run: Run | None = start
            while run:
                length = executor.trace_length(run)
                run = self._first_shorter(self._with_frames_dropped(run.key, length), length)

    def _with_frames_dropped(self, key: Sequence[int], length: int) -> Codes:
        """Return the trace with a run of frames moved to its end: long runs first."""
        size, width = len(self._timeline.fields), self._timeline.width
        counts = [(length - 1) >> shift for shift in range((length - 1).bit_length())]
        spans = (
            (start * size, (start + count) * size)
            for count in counts
            for start in range(0, length - count + 1, count)
        )
        return self._executor.codes(
            [(*key[:a], *key[b:width], *key[a:b], *key[width:]) for a, b in spans]
        )

    def _first_shorter(self, rows: Codes, length: int) -> Run | None:
        executor = self._executor
        for row in executor.legal(rows)[:, np.newaxis]:
            if len(executor.runs) >= self._last_probe:
                break
            (run,) = executor.probe(row)
            if run.is_bug and executor.trace_length(run) < length:
                if executor.trace_length(run) < _shortest(executor):
                    executor.bugs.append(run)
                return run
        return None
