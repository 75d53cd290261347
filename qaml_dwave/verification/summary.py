"""From a finished session to its result."""

from collections.abc import Iterator, Sequence

from qaml_dwave.annealing.annealer import Annealer
from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import named_values
from qaml_dwave.verification.executor import Key
from qaml_dwave.verification.result import (
    Cause,
    Finding,
    HamiltonianSize,
    Result,
    SamplerSummary,
    SearchSummary,
    StopReason,
)
from qaml_dwave.verification.session import Session

_HIGH_BREAK_RATE = 0.5
# Past this many nodes the whole Hamiltonian is not worth building just to be measured.
_LARGEST_MEASURED = 20_000


def summarise(
    session: Session,
    reason: StopReason,
    findings: Sequence[tuple[Key, Finding]],
    causes: Sequence[Cause],
) -> Result:
    executor = session.executor
    found = tuple(finding for _, finding in findings)
    confirming = len(executor.runnable) == 2
    tried = [executor.runs[key] for key in session.candidates if key in executor.runs]
    search = session.prober.summary(
        len(tried) if confirming else len(session.candidates), sum(run.is_bug for run in tried)
    )
    failures = list(_spec_failures(session))
    if failures and len(failures) == len(executor.runs) and reason is not StopReason.INTERRUPTED:
        raise InputError(
            f"{session.problem.spec.label} failed on every input that it was given "
            f"({failures[0][1]}), so nothing was compared. Mend it, or narrow the inputs."
        )
    unjudged = executor.flakes or failures
    return Result(
        problem=session.problem.name,
        bugs=found if confirming else (),
        suspects=() if confirming else found,
        causes=tuple(causes),
        flaky=tuple(executor.flakes),
        executions=len(executor.runs),
        executions_to_first_bug=min((run.number for run in executor.bugs), default=None),
        stop_reason=reason,
        proof=reason is StopReason.EXHAUSTIVE and not found and not unjudged,
        method=session.settings.method,
        seed=session.settings.seed,
        classifiers=session.trained.classifiers if session.trained else {},
        hamiltonian=_size(session),
        search=search,
        samplers=_samplers(session.trainer, session.tester),
        notices=tuple(dict.fromkeys(_notices(session, search))),
        best_anneal=session.prober.best_anneal({key for key, _ in findings}),
    )


def _size(session: Session) -> HamiltonianSize | None:
    trained = session.trained
    if trained is None or (trained.pair and len(trained.pair.network) > _LARGEST_MEASURED):
        return None
    hamiltonian = trained.hamiltonian()
    return HamiltonianSize(
        variables=len(hamiltonian.variables),
        inputs=len(hamiltonian.inputs),
        outputs=len(hamiltonian.outputs),
        ancillas=len(hamiltonian.ancillas),
        couplings=hamiltonian.bqm().num_interactions,
        ancilla_penalty=session.settings.ancilla_penalty or hamiltonian.safe_penalty,
        safe_penalty=hamiltonian.safe_penalty,
    )


def _samplers(trainer: Annealer, tester: Annealer) -> tuple[SamplerSummary, ...]:
    phases: dict[Annealer, tuple[str, ...]] = {trainer: ("training",), tester: ("testing",)}
    if trainer is tester:
        phases = {tester: ("training", "testing")}
    return tuple(
        SamplerSummary(
            name=annealer.name,
            phases=used_for,
            simulated=annealer.simulated,
            calls=annealer.usage.calls,
            reads=annealer.usage.reads,
            qpu_seconds=annealer.usage.qpu_seconds,
            chain_break_rate=annealer.usage.chain_break_rate,
        )
        for annealer, used_for in phases.items()
    )


def _spec_failures(session: Session) -> Iterator[tuple[Key, str]]:
    for key, run in session.executor.runs.items():
        if "spec" in run.outcomes and (failure := run.outcomes["spec"].failure):
            yield key, failure


def _notices(session: Session, search: SearchSummary) -> Iterator[str]:
    yield from session.notices
    yield from session.trainer.usage.notices
    yield from session.tester.usage.notices
    for report in session.trained.classifiers.values() if session.trained else ():
        if report.contradictions:
            yield (
                f"{report.label} contradicts itself: it gives different outputs for the same input "
                f"(inputs affected: {report.contradictions:,}). The commonest answer was used."
            )
    if failures := list(_spec_failures(session)):
        key, failure = failures[0]
        yield (
            f"The specification failed on {len(failures):,} of {len(session.executor.runs):,} "
            f"inputs, which were not judged; first on {named_values(session.problem.fields, key)} "
            f"({failure}). Rule them out with `assume`."
        )
    if (search.broken_ancilla_rate or 0) > _HIGH_BREAK_RATE:
        chosen = session.settings.ancilla_penalty is not None
        yield (
            f"{search.broken_ancilla_rate:.0%} of the whole Hamiltonian's reads broke an ancilla. "
            "Every read is checked, so no bug is false. "
            + ("A tuned penalty often does so." if chosen else "`tune` may find better settings.")
        )
