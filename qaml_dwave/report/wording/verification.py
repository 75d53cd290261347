"""What is said of a `verify` result."""

from collections.abc import Mapping

from qaml_dwave.logic.fields import Value
from qaml_dwave.report.wording import counted
from qaml_dwave.verification.results.result import (
    Classifier,
    Finding,
    Flake,
    Result,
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
    StopReason.SAT: "a SAT solver showed that no other input differs",
    StopReason.UNDECIDED: "the SAT solver reached its limit, undecided (raise --effort)",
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
