"""One run from start to finish: train, test, confirm, explain."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from qaml_dwave.annealing.annealer import Annealer
from qaml_dwave.annealing.leap.errors import BudgetError, HaltError
from qaml_dwave.annealing.leap.scope import leap_scope
from qaml_dwave.annealing.options import SamplerOptions
from qaml_dwave.annealing.samplers import SamplerChoice, open_annealer
from qaml_dwave.logic.rows import Rows
from qaml_dwave.programs.logs import write_log
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, silent
from qaml_dwave.verification.executor import Key, sides_of
from qaml_dwave.verification.findings.causes import Explainer
from qaml_dwave.verification.findings.suspects import Suspects
from qaml_dwave.verification.layered_method import fit_sides, join, output_coding
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.result import Cause, Finding, Result, StopReason
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings
from qaml_dwave.verification.summary import summarise
from qaml_dwave.verification.testing import run_testing
from qaml_dwave.verification.training_rows import gather_rows, source_of, unrun_inputs


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` holds what had been found."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


@contextlib.contextmanager
def open_annealers(
    sampler: SamplerChoice,
    train_sampler: SamplerChoice | None,
    options: SamplerOptions | None,
    seed: int,
) -> Iterator[tuple[Annealer, Annealer]]:
    """Yield the annealers for training and for testing: one and the same unless both are named."""
    testing_seed, training_seed = np.random.SeedSequence([seed, 1]).generate_state(2).tolist()
    with leap_scope(), contextlib.ExitStack() as stack:
        trainer = tester = open_annealer(sampler, testing_seed, options)
        stack.callback(tester.close)
        if train_sampler is not None and train_sampler != sampler:
            trainer = open_annealer(train_sampler, training_seed, options)
            stack.callback(trainer.close)
        yield trainer, tester


def run_problem(
    problem: Problem,
    settings: RunSettings,
    annealers: tuple[Annealer, Annealer],
    save_logs: str | Path | None = None,
    progress: Progress = silent,
) -> Result:
    run = _Run(Session(problem, settings, *annealers, progress))
    try:
        reason = run.search()
        run.check_suspects()
        findings = run.findings()
        if save_logs is not None and any(finding.failure for _, finding in findings):
            run.session.notices.append("The saved logs have empty outputs where a run failed.")
        return summarise(run.session, reason, findings, run.causes(findings))
    except KeyboardInterrupt as interrupt:
        result = summarise(run.session, StopReason.INTERRUPTED, run.findings(), [])
        raise Interrupted(result) from interrupt
    finally:
        # Even after an error, since runs may be the costliest thing that the user has.
        if save_logs is not None:
            _save_logs(run.session, Path(save_logs))


def _save_logs(session: Session, folder: Path) -> None:
    """A side's own log goes in too, so that saving over it loses no row."""
    for name in session.executor.runnable:
        rows, log = session.executor.rows(name), sides_of(session.problem)[name].log
        write_log(folder / f"{name}.csv", session.problem, log.followed_by(rows) if log else rows)


def is_guided(problem: Problem, method: str) -> bool:
    """Whether training rows must come from running both sides, which the guided loop does best."""
    needs_runs = any(source_of(side) == "runs" for side in sides_of(problem).values())
    return method == "layered" and problem.confirmable and needs_runs


class _Run:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._confirming = session.problem.confirmable
        self._guided = is_guided(session.problem, session.settings.method)
        self._suspects = Suspects(session)

    def search(self) -> StopReason:
        executor = self.session.executor
        try:
            if executor.problem.tried is not None:
                executor.run(executor.problem.tried, "random")
            return self._explore() if self._guided else self._train_and_test()
        except Stop as stop:
            return stop.reason
        except HaltError as halt:
            # Cut short with nothing to show, a run must not look like a clean bill of health.
            if not self.findings():
                raise
            self.session.notices.append(f"The search is incomplete. {halt}")
            spent = isinstance(halt, BudgetError)
            return StopReason.QPU_BUDGET if spent else StopReason.SOLVER_OFFLINE

    def findings(self) -> list[tuple[Key, Finding]]:
        executor = self.session.executor
        if self._confirming:
            return [(run.key, executor.finding(run)) for run in executor.bugs]
        return self._suspects.ranked()

    def check_suspects(self) -> None:
        """Repeat the runs behind the suspects, and say how much of a log went unchecked."""
        session, executor = self.session, self.session.executor
        if not self._confirming and executor.runs:
            executor.repeat([key for key, _ in self.findings()])
        if any(len(unrun_inputs(session, log)) for log in self._logs_to_replay()):
            session.notices.append("Some logged inputs were never run. Raise --budget to run all.")

    def causes(self, findings: list[tuple[Key, Finding]]) -> list[Cause]:
        session = self.session
        pair = session.trained.pair if session.trained and not self._guided else None
        if not findings or not session.settings.explain or not (pair or self._confirming):
            return []
        return Explainer(session, pair).causes(findings)

    def _explore(self) -> StopReason:
        from qaml_dwave.verification.guided import explore

        self.session.reserve_for_explaining()
        return explore(self.session)

    def _logs_to_replay(self) -> list[Rows]:
        sides = sides_of(self.session.problem).values()
        to_run = not self._confirming and any(source_of(side) == "runs" for side in sides)
        return [side.log for side in sides if to_run and side.log is not None]

    def _train_and_test(self) -> StopReason:
        session = self.session
        if session.settings.method == "paper":
            from qaml_dwave.verification.paper_method import train_paper

            rows = gather_rows(session, simulate=True)
            session.trained = train_paper(
                session.problem, rows, session.trainer, session.rng, session.progress
            )
        else:
            rows = gather_rows(session, simulate=False)
            coding = output_coding(session.problem, rows)
            fitted = fit_sides(session, rows, coding)
            session.trained = join(fitted)
            self._suspects.trust(fitted, coding)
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
