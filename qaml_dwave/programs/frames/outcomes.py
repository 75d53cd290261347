"""A trace's outcome from those of its frames, and the judgement of two such outcomes."""

from collections.abc import Iterable
from dataclasses import replace

from qaml_dwave.programs.comparing.judging import is_ruled_out, judge
from qaml_dwave.programs.frames.timeline import frame_of, in_frame, named_in
from qaml_dwave.programs.problem import Judgement, Outcome, Problem

_AFTER_FAILING = "the frames after both sides raised not compared"


def joined(outcomes: Iterable[Outcome]) -> Outcome:
    """Return one outcome for a trace, which ends at the first frame that gave no answer."""
    answered: list[Outcome] = []
    last = Outcome({})
    for frame, outcome in enumerate(outcomes):
        if outcome.failure or outcome.judgement:
            failure = outcome.failure and f"{outcome.failure} (in frame {frame})"
            last = replace(outcome, failure=failure, frame=frame if failure else None)
            break
        answered.append(outcome)
    frames = list(enumerate(answered))
    return replace(
        last,
        values={k: v for at, each in frames for k, v in named_in(at, each.values).items()},
        extra={k: v for at, each in frames for k, v in named_in(at, each.extra).items()},
        unread="".join(each.unread for each in answered),
        truths=tuple(in_frame(name, at) for at, each in frames for name in each.truths),
        flags={k: v for at, each in frames for k, v in named_in(at, each.flags).items()},
        seconds=sum(each.seconds for each in answered),
    )


def judge_trace(problem: Problem, spec: Outcome | None, impl: Outcome | None) -> Judgement:
    """Judge a trace by the first frame in which the sides part, and say which that is."""
    assert spec is not None and impl is not None
    judgement = _judged(problem, spec, impl)
    if not (unreset := spec.unreset or impl.unreset):
        return judgement
    if judgement.differs:
        return judgement._replace(caveat=f"{unreset} not reset between traces")
    return judgement._replace(
        doubt=f"A step changed {unreset}, which outlasts a trace, so later traces did not start "
        "from reset. Keep all state in an object, and set it in __init__."
    )


def _judged(problem: Problem, spec: Outcome, impl: Outcome) -> Judgement:
    failed = min((each.frame for each in (spec, impl) if each.frame is not None), default=None)
    if failed is None:
        return _at_first_difference(judge(problem, spec, impl))
    # What was answered before a failure counts, however the failure itself is judged.
    before = judge(problem, *(_before(failed, each) for each in (spec, impl)))
    if before.differs:
        return _at_first_difference(before)
    then = judge(problem, *(_during(failed, each) for each in (spec, impl)))
    if then.differs:
        return then._replace(frame=failed)
    assert problem.timeline is not None
    ends_early = failed + 1 < problem.timeline.frames and not is_ruled_out(problem, spec)
    return before._replace(
        caveat=then.caveat or before.caveat or (_AFTER_FAILING if ends_early else None)
    )


def _at_first_difference(judgement: Judgement) -> Judgement:
    if judgement.failure or not judgement.differences:
        return judgement
    first = min(frame_of(each.output) for each in judgement.differences)
    kept = tuple(each for each in judgement.differences if frame_of(each.output) == first)
    return judgement._replace(differences=kept, frame=first)


def _before(frame: int, outcome: Outcome) -> Outcome:
    return Outcome(
        {name: value for name, value in outcome.values.items() if frame_of(name) < frame},
        extra={name: value for name, value in outcome.extra.items() if frame_of(name) < frame},
        judgement=outcome.judgement,
        truths=outcome.truths,
        flags=outcome.flags,
    )


def _during(frame: int, outcome: Outcome) -> Outcome:
    """A crash or a hang has no frame, and stands whichever frame is asked for."""
    if outcome.failure and outcome.frame in (None, frame):
        return outcome
    return Outcome({n: value for n, value in outcome.values.items() if frame_of(n) == frame})
