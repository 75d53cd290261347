"""Running one finding again, as the exported tests do."""

import functools
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field, FieldKind, input_spans
from qaml_dwave.programs.comparing.judging import is_ruled_out
from qaml_dwave.programs.loading import reload_problem
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.confirming.executor import Executor
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.settings import RunSettings

# In an exported trace, how many frames showed the bug. Every input's name there has an @.
TRACE_LENGTH = "frames"


def replay(problem: Mapping[str, Any], inputs: Mapping[str, Any]) -> Finding:
    """Run both sides of `problem`, as an exported test describes it, on one input.

    They agree if the finding has no `failure` and nothing `differing`.

    Args:
        problem: The `PROBLEM` of an exported test.
        inputs: A finding's `inputs`.

    Returns:
        What both sides gave.

    >>> inputs = {"x1": 1, "x2": 1, "x3": 0, "x4": 1, "x5": 1, "x6": 1}
    >>> replay({"problem": "triplex"}, inputs).differing
    ('x7', 'x9')
    """
    loaded = _load(json.dumps(problem))
    executor = Executor(loaded, Limits(RunSettings()))
    codes = executor.codes([_key(loaded.fields, inputs)])
    if not loaded.confirmable or not len(executor.legal(codes)):
        raise InputError(f"{loaded.name} can no longer run this input. Export the tests again.")
    (run,) = executor.probe(codes)
    spec = run.outcomes["spec"]
    # The specification may raise after the frames that showed the bug.
    is_later = spec.frame is not None and spec.frame >= inputs.get(TRACE_LENGTH, math.inf)
    if is_ruled_out(loaded, spec) and not (is_later or run.is_bug):
        raise InputError(
            f"{loaded.spec.label} fails on this input ({spec.failure}). Mend it first."
        )
    if unsure := run.judgement.refusal or run.judgement.doubt:
        raise InputError(f"{loaded.name}: the answers to this input cannot be compared. {unsure}")
    return executor.finding(run)


@functools.lru_cache(maxsize=1)
def _load(described: str) -> Problem:
    return reload_problem(json.loads(described))


def _key(fields: Sequence[Field], inputs: Mapping[str, Any]) -> tuple[int, ...]:
    codes: list[int] = []
    for name, span in input_spans(fields):
        field, value = fields[span.start], inputs.get(name)
        try:
            codes += field.part_of.codes(value) if field.part_of else [_code(field, value)]
        except ValueError:
            raise InputError(
                f"{value!r} is not a value of {name}. Export the tests again."
            ) from None
    return tuple(codes)


def _code(field: Field, value: object) -> int:
    if field.kind is FieldKind.CHOICE:
        codes = [code for code in range(field.size) if field.value(code) == value]
    else:
        codes = [value - field.low] if isinstance(value, int) else []
    if not codes or not 0 <= codes[0] < field.size:
        raise ValueError(value)
    return codes[0]
