"""The judgement of one run: whether the implementation departed from the specification."""

import ast
import contextlib
import json
from collections.abc import Collection, Mapping

from qaml_dwave.logic.fields import Value
from qaml_dwave.logic.outputs import differing_outputs
from qaml_dwave.programs.answers import LONE_OUTPUT
from qaml_dwave.programs.comparing.equality import mismatch
from qaml_dwave.programs.comparing.tolerance import Gap, Gauge, Tolerance
from qaml_dwave.programs.problem import Difference, Judgement, Outcome, Problem

_AGREED = Judgement()
_UNREADABLE = (ValueError, SyntaxError, TypeError, RecursionError, MemoryError)
_UNREAD = "whatever a side gave besides the outputs, or past a float's precision, not compared"


def judge(problem: Problem, spec: Outcome | None, impl: Outcome | None) -> Judgement:
    """Judge by how each side failed, or else by what both answered. A log has no outcome."""
    if spec is None or impl is None:
        return _AGREED
    if spec.failure:
        if problem.raises == "compare" and spec.raised:
            return _by_failure(spec, impl)
        return _AGREED
    if impl.failure:
        return Judgement(failure=impl.failure)
    return spec.judgement or impl.judgement or _by_value(problem, spec, impl)


def is_ruled_out(problem: Problem, spec: Outcome) -> bool:
    """Return whether the specification failed in a way that is no answer."""
    return bool(spec.failure) and not (problem.raises == "compare" and spec.raised)


def differences_by_value(
    spec: Mapping[str, Value | None], impl: Mapping[str, Value | None]
) -> tuple[Difference, ...]:
    names = differing_outputs(spec, impl)
    return tuple(Difference(name, name, repr(spec[name]), repr(impl[name])) for name in names)


def measure_values(
    problem: Problem,
    spec: Mapping[str, Value | None],
    impl: Mapping[str, Value | None],
    truths: Collection[str] = (),
) -> tuple[tuple[Difference, ...], tuple[Gap, ...]]:
    """Return the outputs that differ by more than their tolerance, and the size of each gap."""
    differences: list[Difference] = []
    gaps: list[Gap] = []
    for each in differences_by_value(spec, impl):
        name = each.output
        if name in problem.signals:
            continue
        tolerance = None if name in truths else problem.tolerances.of(name)
        if tolerance is not None:
            gauge = Gauge(tolerance, is_lenient=True)
            is_unlike = mismatch(_numbers(spec[name]), _numbers(impl[name]), gauge)
            gaps += gauge.gaps(name)
            if tolerance and not (is_unlike or gauge.is_exceeded):
                continue
        differences.append(each)
    return tuple(differences), tuple(gaps)


def _is_unlike(spec: Value | None, impl: Value | None) -> bool:
    """Return whether two lists or records differ in more than their numbers."""
    if not isinstance(spec, str):
        return False
    return bool(mismatch(_numbers(spec), _numbers(impl), Gauge(Tolerance(), is_lenient=True)))


def _numbers(value: object) -> object:
    """Return the list or dict that a text such as "[1.5, 2]" stands for, or else the value."""
    if isinstance(value, str) and value.startswith(("[", "{")):
        # A log holds JSON. `as_value` writes as Python does, with inner lists as texts.
        for read in (json.loads, ast.literal_eval):
            with contextlib.suppress(*_UNREADABLE):
                whole = read(value)
                if isinstance(whole, dict):
                    return {key: _numbers(part) for key, part in whole.items()}
                return list(map(_numbers, whole)) if isinstance(whole, list) else value
    return value


def _by_failure(spec: Outcome, impl: Outcome) -> Judgement:
    assert spec.raised is not None
    if not impl.failure:
        given = ", ".join(map(repr, impl.values.values())) or "an answer"
        return Judgement(failure=f"no {spec.raised}: it gives {given}")
    if impl.raised == spec.raised:
        return _AGREED
    if impl.raised and _family(impl.raised) != _family(spec.raised):
        return Judgement(caveat="any failure of one side taken to match any failure of the other")
    return Judgement(
        failure=f"{impl.raised or 'a crash or hang'}, not {spec.raised}: {impl.failure}"
    )


def _family(raised: str) -> str:
    """Exceptions, exit statuses and undefined equations have no types in common."""
    return raised.split()[0] if " " in raised or raised == "undefined" else "exception"


def _by_value(problem: Problem, spec: Outcome, impl: Outcome) -> Judgement:
    """Commands, logs, circuits and equations give only numbers and text."""
    flipped = (name for name, _ in spec.flags.items() ^ impl.flags.items())
    truths = {*spec.truths, *impl.truths, *flipped}
    differences, gaps = measure_values(problem, spec.values, impl.values, truths)
    is_unmeasured = spec.extra != impl.extra or any(
        _is_unlike(spec.values[each.output], impl.values[each.output]) for each in differences
    )
    caveat = _UNREAD if spec.unread != impl.unread and not differences else None
    if not (differences or gaps or caveat or spec.extra or impl.extra):
        return _AGREED
    if (spec.extra and not spec.values) or (impl.extra and not impl.values):
        wanted, given = (_whole(each) for each in (spec, impl))
        agree = given == wanted and not (spec.values or impl.values)
        return _AGREED if agree else Judgement(failure=f"wrong result: {given}, not {wanted}")
    for name, value in spec.extra.items():
        if impl.extra.get(name) == value:
            continue
        # An answer of another shape is held whole, and its parts may have other tolerances.
        is_part = name in impl.extra and not name.startswith(LONE_OUTPUT)
        if (
            not is_part
            or measure_values(problem, {name: value}, {name: impl.extra[name]}, truths)[0]
        ):
            given = repr(impl.extra[name]) if name in impl.extra else "nothing"
            return Judgement(differences, f"wrong {name}: {given}, not {value!r}", gaps=gaps)
    doubt = None
    if unasked := sorted(impl.extra.keys() - spec.extra.keys()):
        doubt = (
            f"The implementation gave {unasked[0]!r} where the specification did not, and it was "
            "not compared. Name the outputs to say what counts."
        )
    return Judgement(
        differences, doubt=doubt, caveat=caveat, is_unmeasured=is_unmeasured, gaps=gaps
    )


def _whole(outcome: Outcome) -> Value:
    """Return an answer as one text, whether or not it has the shape of the outputs."""
    return (
        str(list(outcome.values.values())) if outcome.values else next(iter(outcome.extra.values()))
    )
