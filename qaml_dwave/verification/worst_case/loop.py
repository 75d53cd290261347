"""The search for a large numeric difference, from its first random runs to the confirmed answer."""

import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Codes
from qaml_dwave.phrasing import option, phrased
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.confirming.executor import Run
from qaml_dwave.verification.guided import explore
from qaml_dwave.verification.guided.reach import Reach
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.proving.settling import run_guided
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.rows import every_legal_input, legal_inputs
from qaml_dwave.verification.worst_case.climber import Climber
from qaml_dwave.verification.worst_case.model import ErrorModel
from qaml_dwave.verification.worst_case.moves import corners, drawn
from qaml_dwave.verification.worst_case.regression import Floats

Search = Callable[[], StopReason]

_FIRST_RUNS, _CORNERS = 64, 6
_ROUND = 24
# Later rounds are this share of the runs so far, so that ten times the budget needs few more fits.
_GROWTH = 0.025
# Towards a tolerance, the search for branches and special cases has this stretch of the budget.
_BRANCHES_FROM, _BRANCHES_TO = 0.6, 0.9
# Errors below this share of the tolerance are taken for rounding, which no climb would carry past.
_HOPELESS = 0.01
# With no error to learn from, that search runs until it has this many bugs.
_BUGS_TO_START = 4
_MENDING_TRIES = 4


class ErrorTarget(NamedTuple):
    """An output's signed difference: as it is, or as a share of its tolerance."""

    output: str
    is_share: bool


class ErrorSearch:
    """Climbs to the worst case if the settings ask for that, and otherwise past the tolerance."""

    def __init__(self, session: Session) -> None:
        self._session, self._executor = session, session.executor
        self._to_worst = session.settings.worst_case
        self._climbers: dict[ErrorTarget, Climber] = {}
        self._explore = partial(explore, session)
        self._rounds, self._reach = 0, Reach(session)
        if self._to_worst:
            _check_measurable(session.problem)

    def to_worst_case(self) -> StopReason:
        """Spend the budget. The SAT solver has a turn where annealing leaves the verdict open."""
        session, tolerances = self._session, self._session.problem.tolerances
        if session.problem.tried is not None:
            self._run(session.problem.tried, "random")
        if (everything := every_legal_input(session)) is not None:
            self._run(everything, "exhaustive")
            return StopReason.EXHAUSTIVE
        self._sample()
        reason = StopReason.BUDGET
        if not self._peaks(is_share=False):
            # The sides seldom differ, so there is nothing to learn from until bugs are found.
            search = partial(run_guided, session, self._explore)
            reason = self._briefly(search, _BRANCHES_TO, _BUGS_TO_START)
        if tolerances and reason is not StopReason.SAT:
            self._climb(_BRANCHES_TO)
            if not any(run.is_bug for run in self._executor.runs.values()):
                prove = partial(run_guided, session, lambda: StopReason.BUDGET)
                reason = self._briefly(prove, 1.0, _BUGS_TO_START)
        if reason is StopReason.SAT and not tolerances:
            return reason
        climbed = self._climb(1.0)
        return reason if reason is StopReason.SAT else climbed

    def past_tolerance(self) -> StopReason:
        """Climb, and leave part of the budget to the guided loop: a rare branch gives no slope."""
        if every_legal_input(self._session) is not None:
            return self._explore()
        self._sample()
        if max(self._peaks(is_share=True).values(), default=0) >= _HOPELESS:
            self._climb(_BRANCHES_FROM)
        if not self._executor.bugs:
            self._briefly(self._explore, _BRANCHES_TO, self._session.limits.max_bugs)
        return self._climb(1.0)

    def model_of(self, output: str) -> ErrorModel:
        """Return a fit to every run so far. Some run must differ in this output."""
        target = ErrorTarget(output, is_share=False)
        return self._climber(target).learner.fit(*self._rows(target))

    def _sample(self) -> None:
        session = self._session
        session.progress("Running inputs to learn the difference from")
        if self._executor.layout.open:
            self._executor.within_reach = self._reach
        count = min(_FIRST_RUNS, max(1, session.limits.budget // 4))
        self._run(
            corners(session.problem.fields, min(_CORNERS, 2 + count // 8), session.rng), "corner"
        )
        self._run_random(max(1, count - len(self._executor.runs)))

    def _run_random(self, count: int) -> None:
        session, executor = self._session, self._executor
        codes = executor.codes([])
        if executor.layout:
            codes = executor.fresh(
                drawn(executor.layout, 3 * count, self._reach.limit, session.rng)
            )
        self._run(codes[:count] if len(codes) else legal_inputs(session, count), "random")

    def _climb(self, share: float) -> StopReason:
        session, executor = self._session, self._executor
        end = int(share * session.limits.budget)
        while executor.remaining and (done := len(executor.runs)) < end:
            count = min(max(_ROUND, int(_GROWTH * done)), executor.remaining, end - done)
            target = self._next_target()
            if target is not None:
                codes, errors = self._rows(target)
                worst = f"{np.abs(errors).max():.6g}{' of the tolerance' * target.is_share}"
                session.progress(f"Climbing: {done:,} executions, largest error {worst}")
                for batch in self._climber(target).propose(codes, errors, count, self._usable):
                    self._run(batch.inputs, batch.found_by)
            if (missing := done + count - len(executor.runs)) > 0:
                self._run_random(missing)
            if len(executor.runs) == done:
                return StopReason.NO_NEW_CANDIDATES
        return StopReason.BUDGET

    def _briefly(self, search: Search, share: float, most_bugs: int) -> StopReason:
        """Run another search until this share of the budget is spent, or it has so many bugs."""
        limits = self._session.limits
        budget, max_bugs = limits.budget, limits.max_bugs
        limits.budget, limits.max_bugs = int(share * budget), min(most_bugs, max_bugs)
        reason = StopReason.BUDGET
        try:
            reason = search() if self._executor.remaining else reason
        except Stop as stop:
            reason = stop.reason
        finally:
            limits.budget, limits.max_bugs = budget, max_bugs
        is_full = reason is StopReason.MAX_BUGS and not self._to_worst
        if is_full or reason in (StopReason.TIME_LIMIT, StopReason.HANGS):
            raise Stop(reason)
        return reason

    def _next_target(self) -> ErrorTarget | None:
        """Choose among the outputs, mostly the one that leads."""
        self._rounds += 1
        # The largest error need not be the one that passes its tolerance, so both get turns.
        tolerances = self._session.problem.tolerances
        is_uneven = bool(tolerances.named or tolerances.default.relative)
        is_share = not self._to_worst or (is_uneven and self._rounds % 3 == 0)
        peaks = self._peaks(is_share) or self._peaks(is_share := False)
        if not peaks:
            return None
        odds = (np.array(list(peaks.values())) / max(peaks.values())) ** 2
        return ErrorTarget(
            list(peaks)[self._session.rng.choice(len(odds), p=odds / odds.sum())], is_share
        )

    def _peaks(self, is_share: bool) -> dict[str, float]:
        """Return the largest size of each output's difference, where that is not 0."""
        peaks: dict[str, float] = {}
        for run in self._executor.runs.values():
            for gap in run.judgement.gaps:
                if size := abs(_signed(run, ErrorTarget(gap.output, is_share))):
                    peaks[gap.output] = max(size, peaks.get(gap.output, 0))
        return peaks

    def _rows(self, target: ErrorTarget) -> tuple[Codes, Floats]:
        runs = self._executor.runs
        errors = np.array([_signed(run, target) for run in runs.values()])
        return self._executor.codes(list(runs)), errors

    def _climber(self, target: ErrorTarget) -> Climber:
        session = self._session
        # Under an absolute tolerance the share is the same difference, in another unit.
        tolerance = session.problem.tolerances.of(target.output)
        target = target._replace(
            is_share=target.is_share and bool(tolerance and tolerance.relative)
        )
        if target not in self._climbers:
            self._climbers[target] = Climber(session.problem.fields, session.tester, session.rng)
        return self._climbers[target]

    def _usable(self, codes: Codes, legal: Codes) -> Codes:
        """Move each illegal input towards a legal one: halfway in some fields, wholly in others."""
        assume, rng = self._session.problem.assume, self._session.rng
        for _ in range(_MENDING_TRIES if assume and len(codes) else 0):
            assert assume is not None
            halfway = (codes & legal) + ((codes ^ legal) >> np.uint64(1))
            moved = np.choose(rng.integers(3, size=codes.shape), [codes, halfway, legal])
            is_read = np.isin(np.arange(codes.shape[1]), assume.involved)
            codes = np.where(~assume(codes)[:, np.newaxis] & is_read, moved, codes)
        return self._executor.fresh(codes)

    def _run(self, codes: Codes, found_by: str) -> None:
        (self._executor.measure if self._to_worst else self._executor.run)(codes, found_by)


def _check_measurable(problem: Problem) -> None:
    for side in (problem.spec, problem.impl):
        if side.program is None:
            raise InputError(
                f"{side.label} is only a log, and the worst case is found by running both sides. "
                f"To compare it within a bound, give {option('tolerance')}."
            )
    if all(problem.tolerances.of(name) is None for name in problem.outputs):
        raise InputError(
            f"{problem.name}: every output is a single bit or an enum, so there is no error to "
            "measure. A circuit's ports are a number if they are named like y[0], y[1] with no gap"
            f"{phrased(', and it is loaded with buses=True', '')}."
        )


def _signed(run: Run, target: ErrorTarget) -> float:
    """A run that failed, or gave no finite difference, counts as 0, which steers away from it."""
    for gap in () if run.is_flaky else run.judgement.gaps:
        if gap.output == target.output:
            amount = gap.share if target.is_share else gap.error
            return float(min(max(amount, -sys.float_info.max), sys.float_info.max))
    return 0.0
