"""Running one finding again, as the exported tests do."""

import functools
import json
from collections.abc import Mapping
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field, FieldKind, Value
from qaml_dwave.programs.comparing.judging import is_ruled_out
from qaml_dwave.programs.loading import reload_problem
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.confirming.executor import Executor
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.settings import RunSettings


def replay(problem: Mapping[str, Any], inputs: Mapping[str, Value]) -> Finding:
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
    codes = executor.codes([tuple(_code(field, inputs) for field in loaded.fields)])
    if not loaded.confirmable or not len(executor.legal(codes)):
        raise InputError(f"{loaded.name} can no longer run this input. Export the tests again.")
    (run,) = executor.probe(codes)
    if is_ruled_out(loaded, spec := run.outcomes["spec"]):
        raise InputError(
            f"{loaded.spec.label} fails on this input ({spec.failure}). Mend it first."
        )
    if unsure := run.judgement.refusal or run.judgement.doubt:
        raise InputError(f"{loaded.name}: the answers to this input cannot be compared. {unsure}")
    return executor.finding(run)


@functools.lru_cache(maxsize=1)
def _load(described: str) -> Problem:
    return reload_problem(json.loads(described))


def _code(field: Field, inputs: Mapping[str, Value]) -> int:
    value = inputs.get(field.name)
    if field.kind is FieldKind.CHOICE:
        codes = [code for code in range(field.size) if field.value(code) == value]
    else:
        codes = [value - field.low] if isinstance(value, int) else []
    if not codes or not 0 <= codes[0] < field.size:
        raise InputError(f"{value!r} is not a value of {field.name}. Export the tests again.")
    return codes[0]
