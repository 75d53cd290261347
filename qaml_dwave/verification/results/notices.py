"""What a reader of a result should know before trusting it."""

from collections.abc import Iterator

from qaml_dwave.logic.fields import named_values
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.results.search import SearchSummary
from qaml_dwave.verification.results.verdict import ruled_out
from qaml_dwave.verification.session import Session

_HIGH_BREAK_RATE = 0.5
_HIGH_HELD_OUT_ERROR = 0.02


def notices(
    session: Session, search: SearchSummary, reason: StopReason, found: bool
) -> Iterator[str]:
    yield from session.notices
    yield from session.trainer.usage.notices
    yield from session.tester.usage.notices
    yield from _about_models(session, reason, found)
    yield from _about_runs(session)
    chosen = session.settings.ancilla_penalty is not None
    on_a_chip = session.tester.usage.chain_break_rate is not None
    if (search.broken_ancilla_rate or 0) > _HIGH_BREAK_RATE and (chosen or on_a_chip):
        yield (
            f"{search.broken_ancilla_rate:.0%} of the whole Hamiltonian's reads broke an ancilla. "
            "Every read is checked, so no bug is false. "
            + ("A tuned penalty often does so." if chosen else "`tune` may find better settings.")
        )


def _about_models(session: Session, reason: StopReason, found: bool) -> Iterator[str]:
    reports = list(session.trained.classifiers.values()) if session.trained else []
    for report in reports:
        if report.contradictions:
            yield (
                f"{report.label} contradicts itself: it gives different outputs for the same input "
                f"(inputs affected: {report.contradictions:,}). The commonest answer was used."
            )
        if found and (report.held_out_error or 0) > _HIGH_HELD_OUT_ERROR:
            yield (
                f"The model of {report.label} is wrong on {report.held_out_error:.0%} of held-out "
                "rows, so suspects that rest on it may be its errors, or noise in the rows."
            )
    if reason is StopReason.SAME_MODELS and any(report.source != "read" for report in reports):
        yield "One model fits the rows of both sides, so the rows show no difference between them."
    logged = any(report.source == "log" for report in reports)
    if logged and session.problem.confirmable and not session.executor.runs:
        yield "The logs led to no candidate, so the programs never ran. Without logs, they would."


def _about_runs(session: Session) -> Iterator[str]:
    problem, runs = session.problem, session.executor.runs.values()
    if unjudged := ruled_out(problem, runs):
        first = unjudged[0]
        yield (
            f"The specification failed on {len(unjudged):,} of {len(runs):,} inputs, which were "
            f"not judged; first on {named_values(problem.fields, first.key)} "
            f"({first.outcomes['spec'].failure})."
        )
