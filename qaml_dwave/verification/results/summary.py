"""From a finished session to its result."""

from collections.abc import Mapping, Sequence

from qaml_dwave.programs.codecs.layout import slot_names
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.results.findings import Cause, Finding
from qaml_dwave.verification.results.notices import notices
from qaml_dwave.verification.results.result import Result, SamplerSummary, StopReason
from qaml_dwave.verification.results.search import HamiltonianSize
from qaml_dwave.verification.results.verdict import reach_verdict
from qaml_dwave.verification.session import Session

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
    confirming = session.problem.confirmable
    tried = [executor.runs[key] for key in session.candidates if key in executor.runs]
    search = session.input_sampler.summary(
        len(tried) if confirming else len(session.candidates), sum(run.is_bug for run in tried)
    )
    verdict = reach_verdict(executor, reason, found)
    if reason is StopReason.BUDGET and len(executor.runs) < session.limits.budget:
        reason = StopReason.KEPT_FOR_EXPLAINING
    if found and reason is StopReason.SAME_MODELS:
        reason = StopReason.NO_NEW_CANDIDATES
    return Result(
        problem=session.problem.name,
        bugs=found if confirming else (),
        suspects=() if confirming else found,
        causes=tuple(causes),
        flaky=tuple(executor.flakes),
        executions=len(executor.runs),
        executions_to_first_bug=min((run.number for run in executor.bugs), default=None),
        stop_reason=reason,
        proof=verdict.proof,
        frames=session.problem.timeline.frames if session.problem.timeline else None,
        caveats=verdict.caveats,
        unchecked=verdict.unchecked,
        method=session.settings.method,
        seed=session.settings.seed,
        classifiers=session.trained.classifiers if session.trained else {},
        hamiltonian=_size(session),
        search=search,
        samplers=_samplers(session.trainer, session.tester),
        notices=tuple(dict.fromkeys(notices(session, search, reason, bool(found)))),
        slot_fields=slot_names(session.problem.fields),
        best_anneal=session.input_sampler.best_anneal({key for key, _ in findings}),
    )


def _size(session: Session) -> HamiltonianSize | None:
    trained = session.trained
    if trained is None or (trained.pair and len(trained.pair.network) > _LARGEST_MEASURED):
        return None
    hamiltonian = trained.hamiltonian(session.settings.form)
    return HamiltonianSize(
        variables=len(hamiltonian.variables),
        inputs=len(hamiltonian.inputs),
        outputs=len(hamiltonian.outputs),
        ancillas=len(hamiltonian.ancillas),
        couplings=hamiltonian.bqm().num_interactions,
        ancilla_penalty=session.settings.ancilla_penalty or hamiltonian.safe_penalty,
        safe_penalty=hamiltonian.safe_penalty,
        form=hamiltonian.form,
    )


def _samplers(trainer: Annealer, tester: Annealer) -> tuple[SamplerSummary, ...]:
    phases: dict[Annealer, tuple[str, ...]] = {trainer: ("training",), tester: ("testing",)}
    if trainer is tester:
        phases = {tester: ("training", "testing")}
    return sampler_summaries(phases)


def sampler_summaries(phases: Mapping[Annealer, tuple[str, ...]]) -> tuple[SamplerSummary, ...]:
    return tuple(
        SamplerSummary(
            name=annealer.name,
            phases=used_for,
            simulated=annealer.simulated,
            calls=annealer.usage.calls,
            reads=annealer.usage.reads,
            qpu_seconds=annealer.usage.qpu_seconds,
            chain_break_rate=annealer.usage.chain_break_rate,
            descent=annealer.usage.descent,
        )
        for annealer, used_for in phases.items()
    )
