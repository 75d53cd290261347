"""`assert_equivalent`: `verify` as an assertion, for pytest and unittest."""

import warnings
from typing import Any

from qaml_dwave.api.problems import SideSource
from qaml_dwave.api.verifying import verify
from qaml_dwave.errors import UncheckedWarning
from qaml_dwave.logic.conditions import ANY_INPUT
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.results.result import Result, StopReason

_ENOUGH_BUGS = 10
# Ends at which the sides' models were compared, even if nothing was run or annealed.
_MODELS_COMPARED = (StopReason.SAME_MODELS, StopReason.ALL_CANDIDATES, StopReason.EXHAUSTIVE)
_SAMPLER_LOST = (StopReason.QPU_QUOTA, StopReason.SOLVER_OFFLINE)
_CUT_SHORT = (StopReason.QPU_BUDGET, StopReason.HANGS, StopReason.UNDECIDED)


def assert_equivalent(
    spec: SideSource | Problem,
    impl: SideSource | None = None,
    *,
    require_proof: bool = False,
    **options: Any,
) -> Result:
    """Fail, with the simplest bug, if the implementation differs from the specification.

    Args:
        spec: The specification or the whole problem, as `verify` takes it.
        impl: The implementation.
        require_proof: Fail also if nothing was found but some input went unchecked.
        **options: Any other keyword of `verify`.

    Returns:
        The result, if it passed. Its `proof` says whether every input was covered.

    Raises:
        AssertionError: On a bug, a suspect or a flaky side, which its `result` holds. Also if
            nothing was checked, or if Leap's solver or quota gave out.

    >>> assert_equivalent(lambda n: n // 2, lambda n: int(n / 2), inputs={"n": (-1, 9)})
    Traceback (most recent call last):
    AssertionError: n=-1: result is 0, not -1
    Fails where n == -1 (inferred).
    1 bug, confirmed on both programs.
    """
    __tracebackhide__ = True
    result = verify(spec, impl, **{"max_bugs": _ENOUGH_BUGS, **options})
    evidence = _evidence(result) or _lapses(result)
    if evidence or (require_proof and not result.proof):
        error = AssertionError("\n".join([*evidence, result.verdict]))
        vars(error)["result"] = result
        raise error
    early = [_ended_early(result)] if result.stop_reason in _CUT_SHORT and not result.proof else []
    for sentence in (*result.unchecked, *early):
        warnings.warn(sentence, UncheckedWarning, stacklevel=2)
    return result


def _evidence(result: Result) -> list[str]:
    if result.causes:
        cause = result.causes[0]
        where = "on" if cause.condition == ANY_INPUT else "where"
        return [str(cause.example), f"Fails {where} {cause.condition} (inferred)."]
    if result.findings:
        return [str(min(result.findings, key=lambda finding: len(str(finding))))]
    return [f"{each.side} gave {each.answers} on {dict(each.inputs)}" for each in result.flaky[:1]]


def _lapses(result: Result) -> list[str]:
    """Return why a search that found nothing still must not pass, if there is a reason."""
    if result.proof or result.stop_reason in _MODELS_COMPARED:
        return []
    if not (result.executions or result.search.reads):
        return [f"Nothing was checked: no input was run or read ({result.stop_reason})."]
    return [_ended_early(result)] if result.stop_reason in _SAMPLER_LOST else []


def _ended_early(result: Result) -> str:
    return f"The search ended early ({result.stop_reason})."
