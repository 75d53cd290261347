"""What is said of a `verify` result."""

from collections.abc import Mapping
from typing import Any

from qaml_dwave.logic.fields import Value
from qaml_dwave.phrasing import counted, option
from qaml_dwave.verification.results.findings import Cause, Flake
from qaml_dwave.verification.results.result import Classifier, Result, StopReason

SIDE_NAMES = {"spec": "Specification", "impl": "Implementation"}

# Why the search stopped, and the option that lets it go on.
_STOPS = {
    StopReason.BUDGET: ("the budget of executions is spent", "budget"),
    StopReason.KEPT_FOR_EXPLAINING: (
        "the rest of the budget was kept for explaining the bugs",
        "budget",
    ),
    StopReason.MAX_BUGS: ("it has as many bugs as were asked for", "max_bugs"),
    StopReason.TIME_LIMIT: ("the time limit passed", "time_limit"),
    StopReason.HANGS: ("runs kept hanging, or were slow", "run_timeout"),
    StopReason.INCOMPARABLE: ("too many answers could not be compared", None),
    StopReason.EXHAUSTIVE: ("every legal input was checked", None),
    StopReason.NO_NEW_CANDIDATES: ("further anneals gave no new candidate", None),
    StopReason.ALL_CANDIDATES: (
        "simulating both classifiers on every input shows no other candidate",
        None,
    ),
    StopReason.EFFORT: ("its allowance of annealing is spent", "effort"),
    StopReason.SAME_MODELS: (
        "one model describes both sides, so there was nothing to anneal",
        None,
    ),
    StopReason.QPU_BUDGET: ("the QPU budget is spent", "qpu_budget"),
    StopReason.QPU_QUOTA: ("the Leap account's quota is used up", None),
    StopReason.SOLVER_OFFLINE: ("the solver went offline", None),
    StopReason.WORKERS_LOST: ("the executor's workers were lost", None),
    StopReason.SAT: ("a SAT solver showed that no other input differs", None),
    StopReason.UNDECIDED: ("the SAT solver reached its limit, undecided", "effort"),
    StopReason.INTERRUPTED: ("it was interrupted", None),
}


def stop_sentence(result: Result) -> str:
    why, limit = _STOPS[result.stop_reason]
    if result.stop_reason is StopReason.NO_NEW_CANDIDATES and not result.search.reads:
        why = "it had nothing new to try, and made no anneal"
    if result.stop_reason is StopReason.SAT and not result.bugs:
        why = "a SAT solver showed that no input differs"
    return f"The search stopped because {why}{f' (raise {option(limit)})' if limit else ''}."


def checked(cause: Cause) -> str:
    """Return what follows a condition: how it fared on fresh inputs."""
    return f" ({cause.check})" if cause.check else " (not checked)"


def written(inputs: Mapping[str, Any]) -> dict[str, Value]:
    """Return inputs for a table, with quotes around text that is empty or has unseen characters."""
    return {
        name: value if isinstance(value, int | float) or _is_bare(value) else repr(value)
        for name, value in inputs.items()
    }


def _is_bare(value: object) -> bool:
    return isinstance(value, str) and value.isprintable() and value.strip() == value != ""


def assignments(values: Mapping[str, Value | None]) -> str:
    return " ".join(f"{name}={'-' if value is None else value}" for name, value in values.items())


def flakiness(flake: Flake) -> str:
    answers = (each if isinstance(each, str) else assignments(each) for each in flake.answers)
    inputs = assignments(written(flake.inputs))
    return f"{SIDE_NAMES[flake.side]} on {inputs} gave {', then '.join(answers)}"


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
