"""The answer of a numeric search: its largest error, run again, and what contributes to it."""

from qaml_dwave.logic.fields import named_values
from qaml_dwave.phrasing import counted
from qaml_dwave.programs.comparing.tolerance import Gap, as_number
from qaml_dwave.verification.confirming.executor import SIDES, Executor, Run
from qaml_dwave.verification.results.worst_case import Contribution, WorstCase
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.worst_case.loop import ErrorSearch
from qaml_dwave.verification.worst_case.spins import MOST_SPINS

# If this many of the largest errors do not repeat, the rest would only cost more runs.
_MOST_FLAKY = 20
_MOST_IN_A_HURRY = 3


def confirm_worst_bugs(executor: Executor, is_hurried: bool) -> None:
    """List the bugs with the largest errors, behind any that no number measures."""
    differing = (run for run in executor.runs.values() if run.is_bug)
    ranked = sorted(differing, key=lambda run: (not _is_unmeasured(run), -_size(run)))
    # The worst case is listed, however many crashes there are.
    unmeasured = sum(map(_is_unmeasured, ranked))
    kept = min(unmeasured, (executor.limits.max_bugs + 1) // 2)
    ranked = [*ranked[:kept], *ranked[unmeasured:], *ranked[kept:unmeasured]]
    executor.confirm(ranked[:_MOST_IN_A_HURRY] if is_hurried else ranked)


def worst_case_of(session: Session, search: ErrorSearch, is_exhaustive: bool) -> WorstCase | None:
    """Return None if no run gave numbers to compare."""
    executor = session.executor
    run = _worst_steady_run(executor)
    gap = (_largest(run) or _no_gap(executor, run)) if run else None
    if run is None or gap is None:
        return None
    contributions: tuple[Contribution, ...] = ()
    if gap.error:
        model = search.model_of(gap.output)
        contributions = model.contributions(executor.codes([run.key]))
        if not model.spins.is_complete:
            session.notices.append(
                f"The inputs have more bits than the {MOST_SPINS} that the Hamiltonian holds. "
                "The others were varied only by small changes."
            )
    unmeasured = sum(_is_unmeasured(each) for each in executor.runs.values() if not each.is_flaky)
    if unmeasured and session.settings.worst_case:
        session.notices.append(
            f"The worst error leaves out {counted(unmeasured, 'input')} on which the sides differ "
            "in a way that was not measured, such as by a NaN, a flag, a crash or a part that is "
            "no output."
        )
    spec, impl = (executor.outputs(run.outcomes[side]) for side in SIDES)
    return WorstCase(
        output=gap.output,
        error=abs(gap.error),
        inputs=named_values(session.problem.fields, run.key),
        spec=spec,
        impl=impl,
        is_above=gap.error > 0,
        is_exact=is_exhaustive and not unmeasured and not executor.flakes,
        execution=run.number,
        history=_history(executor, abs(gap.error)),
        contributions=contributions,
        arguments=session.problem.arguments(run.key),
    )


def _worst_steady_run(executor: Executor) -> Run | None:
    answered = [
        run
        for run in executor.runs.values()
        if not (run.is_flaky or any(each.failure for each in run.outcomes.values()))
        and (run.judgement.gaps or not run.judgement.differs)
    ]
    for run in sorted(answered, key=lambda run: -_size(run))[:_MOST_FLAKY]:
        executor.repeat([run.key])
        if not run.is_flaky:
            return run
    return None


def _no_gap(executor: Executor, run: Run) -> Gap | None:
    values, tolerances = run.outcomes["spec"].values, executor.problem.tolerances
    numeric = [name for name in executor.problem.outputs if tolerances.of(name) is not None]
    # An array shows as text, so a plain number is only preferred.
    numeric.sort(key=lambda name: as_number(values.get(name)) is None)
    return Gap(numeric[0], 0, 0.0) if numeric else None


def _history(executor: Executor, worst: float) -> tuple[tuple[int, int | float], ...]:
    steps: list[tuple[int, int | float]] = []
    for run in executor.runs.values():
        if not run.is_flaky and (steps[-1][1] if steps else 0) < _size(run) <= worst:
            steps.append((run.number, _size(run)))
    return tuple(steps)


def _largest(run: Run) -> Gap | None:
    return max(run.judgement.gaps, key=lambda gap: abs(gap.error), default=None)


def _size(run: Run) -> int | float:
    return abs(gap.error) if (gap := _largest(run)) else 0


def _is_unmeasured(run: Run) -> bool:
    measured = {gap.output for gap in run.judgement.gaps}
    judgement = run.judgement
    is_left_out = any(each.output not in measured for each in judgement.differences)
    return bool(judgement.failure) or judgement.is_unmeasured or is_left_out
