"""Differences that equal answers may hide. They bar a proof, but are not called bugs."""

import contextlib

from qaml_dwave.files import limits
from qaml_dwave.programs.comparing.classes import class_name
from qaml_dwave.programs.comparing.contents import Contents
from qaml_dwave.programs.comparing.equality import Incomparable, Mismatch, mismatch
from qaml_dwave.programs.comparing.snapshots import Snapshot
from qaml_dwave.programs.comparing.tolerance import Gauge, Tolerances
from qaml_dwave.programs.problem import Judgement

_PAST_THE_LIMIT = f"past its first {limits.CONTENT_VALUES:,} values"


class SharedObjects:
    """Watches the objects that both sides return, which equal themselves whatever they hold."""

    def __init__(self) -> None:
        self._first: dict[int, tuple[object, Contents]] = {}

    def judged(self, spec: Snapshot, impl: Snapshot) -> Judgement:
        caveat = None
        for key in filter(impl.uncopied.__contains__, spec.uncopied):
            value, first = self._first.setdefault(key, spec.uncopied[key])
            name = class_name(type(value))
            if any(_apart(first, each.uncopied[key][1]) for each in (spec, impl)):
                return Judgement(
                    doubt=f"Both sides return the same {name}, which changes between calls, so "
                    "what it held was not compared. Return a copy, or plain values."
                )
            if first.is_cut:
                caveat = f"the {name} that both sides return taken not to change {_PAST_THE_LIMIT}"
        return Judgement(caveat=caveat)


def left_out_by_equality(
    spec: Snapshot, impl: Snapshot, tolerances: Tolerances
) -> Judgement | None:
    """Judge arguments that were changed in place, by the attributes that `==` passes over."""
    if not (spec.has_objects or impl.has_objects):
        return None
    ours, theirs = Contents(spec.value), Contents(impl.value)
    if ours.is_cut or theirs.is_cut:
        return Judgement(caveat=f"a changed argument compared only by == {_PAST_THE_LIMIT}")
    if _apart(ours, theirs, Gauge(tolerances.loosest) if tolerances else None):
        return Judgement(
            doubt="The sides leave an argument equal by ==, but with different attributes. "
            "Return the attributes that count, or compare them in its __eq__."
        )
    return None


def _apart(first: Contents, second: Contents, gauge: Gauge | None = None) -> Mismatch | None:
    with contextlib.suppress(Incomparable):
        return mismatch(first.value, second.value, gauge)
    return Mismatch("", first.value, second.value)
