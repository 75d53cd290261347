"""The judgement of two functions' real answers: whole, or output by output."""

import contextlib
from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from qaml_dwave.files import limits
from qaml_dwave.files.names import match_names
from qaml_dwave.programs.answers import LONE_OUTPUT, Answers, Misfit
from qaml_dwave.programs.comparing.classes import are_alike, equality_owner, named_parts
from qaml_dwave.programs.comparing.contents import ATOMS
from qaml_dwave.programs.comparing.equality import Incomparable, Mismatch, mismatch
from qaml_dwave.programs.comparing.hidden import SharedObjects, left_out_by_equality
from qaml_dwave.programs.comparing.showing import as_value, shown_apart
from qaml_dwave.programs.comparing.snapshots import Snapshot
from qaml_dwave.programs.comparing.tolerance import Gap, Gauge, Tolerances
from qaml_dwave.programs.problem import Difference, Judgement
from qaml_dwave.programs.source import Terms

_CUT_SHORT = (
    f"An iterator was compared on its first {limits.ITERATOR_ITEMS:,} items only. "
    "Return a list, or cut it with itertools.islice."
)


class EqualityJudge:
    """Compares whole answers, or with `by_output` only the outputs that the user named.

    `promised` holds the class that each side's return hint names. Answers that are unequal as
    wholes may still agree in ways that the manual allows; the judgement then has a caveat.
    """

    def __init__(
        self, terms: Terms, by_output: bool, promised: tuple[object, object], tolerances: Tolerances
    ) -> None:
        self._tolerances = tolerances
        self._terms, self._by_output, self._promised = terms, by_output, promised
        self._answers = Answers(terms)
        self._shared = SharedObjects()

    def __call__(self, spec: Snapshot, impl: Snapshot) -> Judgement:
        try:
            judgement = self._compare(spec.value, impl.value)
        except Incomparable as error:
            return Judgement(refusal=str(error))
        except Exception as error:
            return Judgement(refusal=f"comparing them raised {type(error).__name__}: {error}")
        if judgement.differs:
            return judgement
        hidden = self._shared.judged(spec, impl)
        if self._terms.in_place and not (hidden.doubt or self._by_output):
            hidden = left_out_by_equality(spec, impl, self._tolerances) or hidden
        return judgement._replace(
            caveat=judgement.caveat or _about_members(spec, impl) or hidden.caveat,
            doubt=_CUT_SHORT if spec.is_cut or impl.is_cut else hidden.doubt,
        )

    def _compare(self, spec: Any, impl: Any) -> Judgement:
        try:
            (ours, our_rest), (theirs, their_rest) = map(self._answers.split, (spec, impl))
        except Misfit:
            return self._compare_misfits(spec, impl)
        parts = ours, theirs
        if self._by_output:
            return self._compare_outputs(*parts)
        are_forms = self._are_forms_of_outputs(spec, impl)
        whole: Mismatch | None = Mismatch("", spec, impl)
        with contextlib.suppress(*[Incomparable] * are_forms):
            whole = mismatch(spec, impl)
        if whole is None:
            # Named tuples are equal by position, though their names may stand in another order.
            renamed = getattr(spec, "_fields", None) != getattr(impl, "_fields", None)
            return self._compare_outputs(*parts) if renamed else Judgement()
        judgement = self._compare_outputs(*parts)
        if judgement.differs:
            return judgement
        if self._tolerances:
            # Each output has met its own tolerance, so the whole need only meet the loosest.
            with contextlib.suppress(*[Incomparable] * are_forms):
                whole = mismatch(spec, impl, Gauge(self._tolerances.loosest)) or mismatch(
                    our_rest, their_rest, Gauge(self._tolerances.default)
                )
            if whole is None:
                return (
                    judgement._replace(is_unmeasured=True)
                    if _differ(our_rest, their_rest)
                    else judgement
                )
        if _hold_only(parts, (spec, impl)):
            if are_forms:
                kinds = f"{type(spec).__name__} and {type(impl).__name__}"
                caveat = f"answers of the classes {kinds} compared output by output"
                return judgement._replace(caveat=caveat)
            if judgement.caveat and (are_alike(spec, impl) or _is_whole(parts[0], spec)):
                return judgement
        return _outside_outputs(whole)._replace(gaps=judgement.gaps)

    def _compare_misfits(self, spec: Any, impl: Any) -> Judgement:
        """Judge answers that lack the outputs' shape. A part that is there keeps its tolerance."""
        tolerances = self._tolerances
        if not tolerances:
            return _outside_outputs(mismatch(spec, impl))
        if found := mismatch(spec, impl, Gauge(tolerances.loosest)):
            return _outside_outputs(found)
        ours, theirs = self._loose_parts(spec), self._loose_parts(impl)
        if ours.keys() != theirs.keys():
            ours, theirs = {LONE_OUTPUT: spec}, {LONE_OUTPUT: impl}
        outputs = match_names([key for key in ours if type(key) is str], self._terms.outputs)
        for key, part in ours.items():
            tolerance = tolerances.of(outputs[key]) if key in outputs else tolerances.default
            if found := mismatch(part, theirs[key], Gauge(tolerance) if tolerance else None):
                place = "" if part is spec else f"[{key!r}]"
                return _outside_outputs(found._replace(place=place + found.place))
        return Judgement(is_unmeasured=_differ(spec, impl))

    def _loose_parts(self, answer: Any) -> Mapping[Any, Any]:
        """Return an answer's parts by name. Those of a sequence take the outputs' names in turn."""
        if (named := named_parts(answer)) is not None:
            return named
        if isinstance(answer, list | tuple) or (isinstance(answer, np.ndarray) and answer.ndim):
            names = dict(enumerate(self._terms.outputs))
            return {names.get(at, at): part for at, part in enumerate(answer)}
        return {LONE_OUTPUT: answer}

    def _compare_outputs(self, spec: Mapping[str, Any], impl: Mapping[str, Any]) -> Judgement:
        differences, caveat, refusal = [], None, None
        gaps: list[Gap] = []
        unmeasured: list[str] = []
        for name in self._terms.outputs:
            try:
                found = self._measure(name, spec[name], impl[name], gaps, unmeasured)
            except Incomparable as error:
                found, refusal = None, error
            if found and self._are_aliases(name, spec[name], impl[name]):
                caveat = f"the members of {name}'s enum taken to equal their names and values"
            elif found:
                texts = shown_apart(found.spec, found.impl)
                differences.append(Difference(name, name + found.place, *texts))
        if refusal and not differences:
            raise refusal
        return Judgement(
            tuple(differences), caveat=caveat, is_unmeasured=bool(unmeasured), gaps=tuple(gaps)
        )

    def _measure(
        self, name: str, spec: Any, impl: Any, gaps: list[Gap], unmeasured: list[str]
    ) -> Mismatch | None:
        """Return where an output passes its tolerance, and add its largest difference to `gaps`.

        Its name is added to `unmeasured` if that leaves some of its difference out.
        """
        if (tolerance := self._tolerances.of(name)) is None:
            return mismatch(spec, impl)
        gauge, found = Gauge(tolerance, is_lenient=True), None
        try:
            found = mismatch(spec, impl, gauge)
        except Incomparable:
            if not gauge.is_exceeded:
                raise
        gaps += gauge.gaps(name)
        if (found and gauge.error) or gauge.is_off_scale:
            unmeasured.append(name)
        return mismatch(spec, impl, Gauge(tolerance)) if gauge.is_exceeded else found

    def _are_aliases(self, name: str, *parts: Any) -> bool:
        """Return whether both stand for one member of the enum that a return hint names."""
        members = [isinstance(each, Enum) for each in parts]
        plain = all(isinstance(each, Enum) or type(each) in ATOMS for each in parts)
        first, *others = {self._answers.value(name, each) for each in parts}
        is_member = first in self._terms.aliases.get(name, {}).values()
        return plain and any(members) and is_member and not others

    def _are_forms_of_outputs(self, spec: Any, impl: Any) -> bool:
        """Return whether these are two ways to return the outputs, such as a record and a dict."""
        records = [
            named_parts(each) is not None and not isinstance(each, Mapping) for each in (spec, impl)
        ]
        if are_alike(spec, impl):
            # A dataclass with eq=False is still a way to name outputs.
            return records[0] and equality_owner(spec) is object
        if all(records):
            # Records of two classes mean different things, unless each is what its side promises.
            return self._promised == (type(spec), type(impl))
        containers = all(
            is_record or isinstance(each, list | tuple | Mapping | np.ndarray)
            for each, is_record in zip((spec, impl), records, strict=True)
        )
        return containers and (any(records) or not self._terms.open_ended)


def _about_members(spec: Snapshot, impl: Snapshot) -> str | None:
    """Return a caveat if each side's own copy of an enum gives one member different values."""
    for key, member in spec.members.items():
        if as_value(member.value) != as_value(impl.members.get(key, member).value):
            return f"the members of {key[0]} matched by name, though their values differ"
    return None


def _differ(spec: Any, impl: Any) -> bool:
    with contextlib.suppress(Incomparable):
        return mismatch(spec, impl) is not None
    return True


def _is_whole(parts: Mapping[str, Any], answer: Any) -> bool:
    return any(part is answer for part in parts.values())


def _hold_only(outputs: tuple[Mapping[str, Any], ...], answers: tuple[Any, ...]) -> bool:
    """Return whether both answers were split alike, with no named part left over."""
    pairs = list(zip(outputs, answers, strict=True))
    wholes = {_is_whole(*pair) for pair in pairs}
    return wholes == {True} or (
        wholes == {False}
        and all(len(named_parts(whole) or own) == len(own) for own, whole in pairs)
    )


def _outside_outputs(found: Mismatch | None) -> Judgement:
    """Word a difference that no output shows: in shape, in class, or in a part named late."""
    if found is None:
        return Judgement()
    wanted, given = shown_apart(found.spec, found.impl)
    key = found.place[2:-2]
    place = key if key.isidentifier() and found.place == f"['{key}']" else LONE_OUTPUT + found.place
    return Judgement(failure=f"wrong {place}: {given}, not {wanted}")
