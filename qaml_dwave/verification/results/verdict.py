"""The one place that decides whether a run is a proof, and says of what."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed
from qaml_dwave.phrasing import counted, option
from qaml_dwave.programs.answers import LONE_OUTPUT
from qaml_dwave.programs.codecs.vetting import caps
from qaml_dwave.programs.comparing.judging import is_ruled_out
from qaml_dwave.programs.comparing.showing import shown
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.confirming.executor import Executor, Run
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.results.result import StopReason

_ONLY_NONE = {LONE_OUTPUT: "None"}


class Verdict(NamedTuple):
    """Whether a run is a proof, what narrows it, and a sentence for each thing left unchecked."""

    proof: bool
    caveats: tuple[str, ...]
    unchecked: tuple[str, ...]


def reach_verdict(executor: Executor, reason: StopReason, found: Sequence[Finding]) -> Verdict:
    """Return the verdict, or raise `InputError` if the answers could not be compared."""
    problem, runs = executor.problem, list(executor.runs.values())
    if not found and reason is not StopReason.INTERRUPTED:
        _refuse_if_uncompared(problem, runs)
    of_runs = (run.judgement.caveat for run in runs if run.judgement.caveat)
    vacuous = () if found else _if_nothing_returned(problem, runs)
    capped = (*executor.caveats.values(), *caps(problem.fields))
    caveats = tuple(dict.fromkeys((*problem.caveats, *capped, *of_runs, *vacuous)))
    unchecked = tuple(unchecked_in(problem, runs))
    is_clean = not (found or unchecked or executor.flakes)
    return Verdict(is_clean and _covers_every_input(problem, reason), caveats, unchecked)


def _if_nothing_returned(problem: Problem, runs: Sequence[Run]) -> Iterator[str]:
    """Yield a caveat if the sides agreed only because neither ever gave a value."""
    outcomes = [outcome for run in runs for outcome in run.outcomes.values()]
    answers = [outcome.values for outcome in outcomes if not outcome.failure]
    if outcomes and not answers and problem.confirmable:
        yield f"both sides failing on every input that was run ({outcomes[0].failure})"
    elif answers and problem.pair and all(each == _ONLY_NONE for each in answers):
        yield "only None returned, and what is printed or changed in place not compared"


def _covers_every_input(problem: Problem, reason: StopReason) -> bool:
    if reason is StopReason.SAME_MODELS:
        # Learned models that are the same say only that the rows show no difference.
        return problem.spec.model is not None and problem.impl.model is not None
    return problem.confirmable and reason in (StopReason.EXHAUSTIVE, StopReason.SAT)


def unchecked_in(problem: Problem, runs: Sequence[Run]) -> Iterator[str]:
    """Yield a sentence for each way in which some of these runs went unjudged."""
    if unjudged := ruled_out(problem, runs):
        yield _about_ruled_out(problem, unjudged)
    if refused := next((run for run in runs if run.judgement.refusal), None):
        yield _about_refusal(problem, refused)
    yield from dict.fromkeys(run.judgement.doubt for run in runs if run.judgement.doubt)


def ruled_out(problem: Problem, runs: Iterable[Run]) -> list[Run]:
    """Return the runs that were not judged, because the specification gave no answer."""
    return [
        run
        for run in runs
        if "spec" in run.outcomes and is_ruled_out(problem, run.outcomes["spec"])
    ]


def _about_ruled_out(problem: Problem, unjudged: Sequence[Run]) -> str:
    answered = [
        run for run in unjudged if "impl" in run.outcomes and not run.outcomes["impl"].failure
    ]
    example = (answered or unjudged)[0]
    spec = example.outcomes["spec"]
    verb = "raises" if spec.raised else "fails"
    where = f"such as {_input(problem, example)} ({spec.failure})"
    cure = f"Rule such inputs out with {option('assume')}"
    if spec.raised and problem.confirmable:
        cure += f", or judge them with {option('raises', 'compare')}"
    if answered:
        count = counted(len(answered), "input")
        return (
            f"The specification {verb} but the implementation returns on {count}, {where}. {cure}."
        )
    count = counted(len(unjudged), "input")
    return f"Nothing was compared on {count} where the specification {verb}, {where}. {cure}."


def _about_refusal(problem: Problem, run: Run) -> str:
    return (
        f"The answers to {_input(problem, run)} cannot be compared: {run.judgement.refusal}. "
        "Give that class an __eq__, or return plain values."
    )


def _refuse_if_uncompared(problem: Problem, runs: Sequence[Run]) -> None:
    if refused := next((run for run in runs if run.judgement.refusal), None):
        raise InputError(f"{problem.name}: {_about_refusal(problem, refused)}")
    if runs and len(ruled_out(problem, runs)) == len(runs):
        raise InputError(
            f"{problem.spec.label} failed on every input that it was given "
            f"({runs[0].outcomes['spec'].failure}), so nothing was compared. "
            "Mend it, or narrow the inputs."
        )


def _input(problem: Problem, run: Run) -> str:
    return listed(f"{name}={shown(value)}" for name, value in problem.arguments(run.key).items())
