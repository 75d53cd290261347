"""One run from start to finish: train, test, confirm, explain."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from qaml_dwave.logic.rows import Rows
from qaml_dwave.phrasing import option
from qaml_dwave.programs.logs import write_log
from qaml_dwave.programs.problem import Problem
from qaml_dwave.samplers.leap.errors import HaltError
from qaml_dwave.verification.confirming.executor import Key, sides_of
from qaml_dwave.verification.confirming.suspects import Suspects
from qaml_dwave.verification.explaining.causes import Explainer
from qaml_dwave.verification.explaining.shortening import distinct_traces, shorten_traces
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.proving.settling import run_guided, run_testing
from qaml_dwave.verification.results.findings import Cause, Finding
from qaml_dwave.verification.results.result import Result, StopReason
from qaml_dwave.verification.results.summary import summarise
from qaml_dwave.verification.results.worst_case import WorstCase
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings
from qaml_dwave.verification.training.method import Method
from qaml_dwave.verification.training.rows import source_of, unrun_inputs

if TYPE_CHECKING:
    from qaml_dwave.verification.worst_case.loop import ErrorSearch

_CUT_SHORT = (
    StopReason.TIME_LIMIT,
    StopReason.INTERRUPTED,
    StopReason.HANGS,
    StopReason.WORKERS_LOST,
)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` holds what had been found."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def run_session(session: Session, method: Method, save_logs: str | Path | None = None) -> Result:
    run = _Run(session, method)
    try:
        reason = run.search()
        run.check_suspects()
        if reason not in _CUT_SHORT and not session.settings.worst_case:
            shorten_traces(session)
        worst, findings = run.worst_case(reason), run.findings()
        if save_logs is not None and any(finding.failure for _, finding in findings):
            run.session.notices.append("The saved logs have empty outputs where a run failed.")
        causes = [] if reason is StopReason.WORKERS_LOST else run.causes(findings)
        return _with_worst(session, summarise(run.session, reason, findings, causes), worst)
    except KeyboardInterrupt as interrupt:
        worst = run.worst_case(StopReason.INTERRUPTED)
        result = summarise(run.session, StopReason.INTERRUPTED, run.findings(), [])
        raise Interrupted(_with_worst(session, result, worst)) from interrupt
    finally:
        # Even after an error, since runs may be the costliest thing that the user has.
        if save_logs is not None:
            _save_logs(run.session, Path(save_logs))


def _with_worst(session: Session, result: Result, worst: WorstCase | None) -> Result:
    if worst is not None and result.unchecked:
        worst = replace(worst, is_exact=False)
    if session.settings.worst_case and result.bugs:
        # The bugs that are listed are the largest, not the first.
        first = next(run.number for run in session.executor.runs.values() if run.is_bug)
        result = replace(result, executions_to_first_bug=first)
    return replace(result, worst_case=worst)


def _save_logs(session: Session, folder: Path) -> None:
    """A side's own log goes in too, so that saving over it loses no row."""
    for name in session.executor.runnable:
        rows, log = session.executor.rows(name), sides_of(session.problem)[name].log
        write_log(folder / f"{name}.csv", session.problem, log.followed_by(rows) if log else rows)


def is_guided(problem: Problem, method: Method) -> bool:
    """Whether training rows must come from running both sides, which the guided loop does best."""
    needs_runs = any(source_of(side) == "runs" for side in sides_of(problem).values())
    return method.can_guide and problem.confirmable and needs_runs


def is_climbing(problem: Problem, settings: RunSettings) -> bool:
    """Whether the search follows the size of a numeric difference."""
    can_climb = problem.confirmable and settings.method != "paper"
    return settings.worst_case or (can_climb and bool(problem.tolerances))


class _Run:
    def __init__(self, session: Session, method: Method) -> None:
        self.session = session
        self._method = method
        self._confirming = session.problem.confirmable
        self._guided = is_guided(session.problem, method)
        self._suspects = Suspects(session)
        self._errors: ErrorSearch | None = None
        if is_climbing(session.problem, session.settings):
            from qaml_dwave.verification.worst_case import loop

            self._errors = loop.ErrorSearch(session)

    def search(self) -> StopReason:
        executor = self.session.executor
        try:
            if self._errors and self.session.settings.worst_case:
                return self._errors.to_worst_case()
            if executor.problem.tried is not None:
                executor.run(executor.problem.tried, "random")
            if self._errors:
                self.session.reserve_for_explaining()
                return run_guided(self.session, self._errors.past_tolerance)
            return self._explore() if self._guided else self._train_and_test()
        except Stop as stop:
            return stop.reason
        except HaltError as halt:
            # Cut short with nothing to show, a run must not look like a clean bill of health.
            if not (self.findings() or any(run.is_bug for run in executor.runs.values())):
                raise
            self.session.notices.append(f"The search is incomplete. {halt}")
            return StopReason(halt.stop_reason)

    def worst_case(self, reason: StopReason) -> WorstCase | None:
        """Confirm the largest error, and if that was the aim, list the bugs by their errors."""
        session = self.session
        is_aim = session.settings.worst_case
        if self._errors is None:
            return None
        from qaml_dwave.verification.worst_case.answer import confirm_worst_bugs, worst_case_of

        if is_aim:
            confirm_worst_bugs(session.executor, is_hurried=reason in _CUT_SHORT)
        is_solved = reason is StopReason.SAT and not session.problem.tolerances
        return worst_case_of(session, self._errors, is_solved or reason is StopReason.EXHAUSTIVE)

    def findings(self) -> list[tuple[Key, Finding]]:
        executor = self.session.executor
        if self._confirming:
            by_length = executor.problem.timeline and not self.session.settings.worst_case
            bugs = distinct_traces(executor) if by_length else executor.bugs
            return [(run.key, executor.finding(run)) for run in bugs]
        return self._suspects.ranked()

    def check_suspects(self) -> None:
        """Repeat the runs behind the suspects, and say how much of a log went unchecked."""
        session, executor = self.session, self.session.executor
        if not self._confirming and executor.runs:
            executor.repeat([key for key, _ in self.findings()])
        if any(len(unrun_inputs(session, log)) for log in self._logs_to_replay()):
            cure = f"Raise {option('budget')} to run all."
            session.notices.append(f"Some logged inputs were never run. {cure}")

    def causes(self, findings: list[tuple[Key, Finding]]) -> list[Cause]:
        session = self.session
        by_models = not (self._guided or self._errors)
        pair = session.trained.pair if session.trained and by_models else None
        # The search for the worst case leaves no budget to explain with.
        wanted = session.settings.explain and not session.settings.worst_case
        if not findings or not wanted or not (pair or self._confirming):
            return []
        return Explainer(session, pair).causes(findings)

    def _explore(self) -> StopReason:
        from qaml_dwave.verification.guided import explore

        self.session.reserve_for_explaining()
        return run_guided(self.session, lambda: explore(self.session))

    def _logs_to_replay(self) -> list[Rows]:
        sides = sides_of(self.session.problem).values()
        to_run = not self._confirming and any(source_of(side) == "runs" for side in sides)
        return [side.log for side in sides if to_run and side.log is not None]

    def _train_and_test(self) -> StopReason:
        session = self.session
        session.trained = self._method.train(session)
        if (coding := session.trained.coding) is not None:
            self._suspects.trust(session.trained.fitted, coding)
        session.notices.extend(session.trained.notices)
        if not self._confirming:
            session.confirm(self._suspects.from_logs())
            reason = run_testing(session, session.trained)
            for log in self._logs_to_replay():
                session.executor.run(unrun_inputs(session, log), "log")
            return reason
        reason = run_testing(session, session.trained)
        if pair := session.trained.pair:
            # A logged difference that the classifiers could not learn is in no Hamiltonian.
            logged = self._suspects.from_logs().inputs
            session.executor.run(logged[~pair.differ(logged)], "log")
        return reason
