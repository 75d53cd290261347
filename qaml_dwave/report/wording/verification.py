"""What is said of a `verify` result."""

from collections.abc import Iterator, Mapping

from qaml_dwave.logic.fields import Value
from qaml_dwave.report.wording import counted, percent, sampling_cost
from qaml_dwave.verification.results.result import (
    Classifier,
    Finding,
    Flake,
    Result,
    SamplerSummary,
    StopReason,
)

SIDE_NAMES = {"spec": "Specification", "impl": "Implementation"}

_STOPS = {
    StopReason.BUDGET: "the budget of executions is spent (raise --budget)",
    StopReason.MAX_BUGS: "it has as many bugs as were asked for (raise --max-bugs)",
    StopReason.TIME_LIMIT: "the time limit passed (raise --time-limit)",
    StopReason.HANGS: "runs kept hanging (raise --run-timeout if they are only slow)",
    StopReason.EXHAUSTIVE: "every legal input was checked",
    StopReason.NO_NEW_CANDIDATES: "further anneals gave no new candidate",
    StopReason.EFFORT: "its allowance of annealing is spent (raise --effort)",
    StopReason.SAME_MODELS: "one model describes both sides, so there was nothing to anneal",
    StopReason.QPU_BUDGET: "the QPU budget is spent (raise --qpu-budget)",
    StopReason.SOLVER_OFFLINE: "the solver went offline",
    StopReason.INTERRUPTED: "it was interrupted",
}


def verdict(result: Result) -> str:
    if result.bugs:
        return f"{counted(len(result.bugs), 'bug')}, confirmed on both programs."
    if result.suspects:
        return (
            f"{counted(len(result.suspects), 'suspect')}, unconfirmed because a side is only a log."
        )
    if result.proof:
        return "No bug exists: the two sides agree on every legal input."
    if result.flaky:
        return "No bug found, but a side is flaky."
    return "No bug found. That is not a proof."


def stop_sentence(result: Result) -> str:
    return f"The search stopped because {_STOPS[result.stop_reason]}."


def assignments(values: Mapping[str, Value | None]) -> str:
    return " ".join(f"{name}={'-' if value is None else value}" for name, value in values.items())


def difference(finding: Finding) -> str:
    """Say how the implementation departs from the specification on this input."""
    if finding.failure:
        return f"fails: {finding.failure}"
    return "; ".join(
        f"{name} is {finding.impl[name]}, not {finding.spec[name]}" for name in finding.differing
    )


def flakiness(flake: Flake) -> str:
    answers = (each if isinstance(each, str) else assignments(each) for each in flake.answers)
    return f"{SIDE_NAMES[flake.side]} on {assignments(flake.inputs)} gave {', then '.join(answers)}"


def fit(classifier: Classifier) -> str:
    """Say where a classifier came from, and how well it fits."""
    if classifier.source == "read":
        return f"read as it is: {counted(classifier.members, 'gate')}"
    origin = "logged row" if classifier.source == "log" else "run"
    parts = [f"{counted(classifier.members, 'member')} from {counted(classifier.rows, origin)}"]
    if classifier.vector_ties is not None:
        parts.append(
            f"{counted(classifier.vector_errors or 0, 'error')} and "
            f"{counted(classifier.vector_ties, 'tie')} on {classifier.vectors:,} vectors, "
            f"where a constant answer has {counted(classifier.constant_errors or 0, 'error')}"
        )
    elif classifier.vectors and not classifier.vector_errors:
        parts.append(f"exact on all {classifier.vectors:,} vectors")
    else:
        parts.append(f"wrong on {classifier.training_errors:,} of them")
    if classifier.held_out_error is not None:
        parts.append(
            f"held-out error {classifier.held_out_error:.1%} on "
            f"{counted(classifier.held_out_rows, 'row')}"
        )
    return "; ".join(parts)


def search_facts(result: Result) -> Iterator[tuple[str, str]]:
    """Yield labelled facts about the testing phase and what it cost."""
    size, search = result.hamiltonian, result.search
    if size is not None and size.outputs:
        safe = (
            "safe"
            if size.ancilla_penalty >= size.safe_penalty
            else f"{size.safe_penalty:g} is safe"
        )
        yield (
            "Hamiltonian",
            f"{counted(size.variables, 'variable')} ({size.inputs:,} input, {size.outputs:,} "
            f"output, {size.ancillas:,} ancilla), {counted(size.couplings, 'coupling')}; "
            f"ancilla penalty {size.ancilla_penalty:g} ({safe})",
        )
    if search.reads:
        yield (
            "Anneals",
            f"{search.whole_anneals:,} whole and {search.pinned_anneals:,} pinned, of up to "
            f"{counted(search.largest_anneal, 'variable')}; {search.useful_reads:,} of "
            f"{counted(search.reads, 'read')} gave a candidate",
        )
    if search.broken_ancilla_rate is not None:
        yield "Broken ancillas", f"in {search.broken_ancilla_rate:.1%} of the whole one's reads"
    if search.candidates:
        confirmed = "" if result.suspects else f", {search.confirmed:,} confirmed"
        yield "Candidates", f"{search.candidates:,} distinct{confirmed}"
    first = result.executions_to_first_bug
    yield (
        "Executions",
        f"{result.executions:,}" + (f"; the first bug was number {first:,}" if first else ""),
    )
    for sampler in result.samplers:
        yield "Sampler", _sampler(sampler)


def _sampler(sampler: SamplerSummary) -> str:
    cost = sampling_cost(sampler.simulated, sampler.qpu_seconds)
    breaks = sampler.chain_break_rate
    return (
        f"{sampler.name} ({cost}) for {' and '.join(sampler.phases)}: "
        f"{counted(sampler.calls, 'call')}, {counted(sampler.reads, 'read')}"
        + ("" if breaks is None else f", {percent(breaks)} of chains broken")
    )
