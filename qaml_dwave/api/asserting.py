"""`assert_equivalent`: `verify` as an assertion, for pytest and unittest."""

import warnings
from typing import Any

from qaml_dwave.api.problems import SideSource
from qaml_dwave.api.verifying import verify
from qaml_dwave.errors import UncheckedWarning
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.results.result import Result

_ENOUGH_BUGS = 10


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
        AssertionError: On a bug, a suspect or a flaky side. Its `result` holds them all.

    >>> assert_equivalent(lambda n: n // 2, lambda n: int(n / 2), inputs={"n": (-1, 9)})
    Traceback (most recent call last):
    AssertionError: n=-1: result is 0, not -1
    Fails where n == -1 (inferred).
    1 bug, confirmed on both programs.
    """
    __tracebackhide__ = True
    result = verify(spec, impl, **{"max_bugs": _ENOUGH_BUGS, **options})
    if result.findings or result.flaky or (require_proof and not result.proof):
        error = AssertionError("\n".join([*_evidence(result), result.verdict]))
        vars(error)["result"] = result
        raise error
    for sentence in result.unchecked:
        warnings.warn(sentence, UncheckedWarning, stacklevel=2)
    return result


def _evidence(result: Result) -> list[str]:
    if result.causes:
        cause = result.causes[0]
        return [str(cause.example), f"Fails where {cause.condition} (inferred)."]
    if result.findings:
        return [str(min(result.findings, key=lambda finding: len(str(finding))))]
    return [f"{each.side} gave {each.answers} on {dict(each.inputs)}" for each in result.flaky[:1]]
