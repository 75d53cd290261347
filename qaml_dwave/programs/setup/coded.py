"""Settling the inputs that need a codec, from their hints and from what was declared of them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Flag
from functools import partial
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, input_spans
from qaml_dwave.phrasing import phrased
from qaml_dwave.programs.codecs.layout import CodedInput, coded_inputs
from qaml_dwave.programs.codecs.ranges import Bounds
from qaml_dwave.programs.codecs.vetting import Vetting
from qaml_dwave.programs.declarations import declared_bounds, declared_hint, is_whole
from qaml_dwave.programs.functions import hints
from qaml_dwave.programs.functions.constants import constants_of
from qaml_dwave.programs.functions.hinted_codecs import HintedCodecs, Untakeable
from qaml_dwave.programs.functions.side import FunctionSource
from qaml_dwave.programs.inputs import declare_field
from qaml_dwave.programs.legal import Assumption

_PATH = re.compile(r"len\((\w+).*\)|(\w+)[.\[].*")


class CodedInputs:
    """Makes the coded inputs of one problem.

    `named` has what was declared of whole inputs. The rest was declared of their parts.
    """

    def __init__(self, functions: Sequence[FunctionSource], declared: Mapping[str, object]) -> None:
        self._functions, self._declared = functions, declared
        roots = {name for each in functions for name in each.parameters}
        roots |= {name for name, values in declared.items() if declared_hint(values)}
        self._parts = {path: root for path in declared if (root := _root(path)) in roots}
        self.named = {name: each for name, each in declared.items() if name not in self._parts}
        self._asked: set[str] = set()
        self._constants = [each for side in functions for each in constants_of(side.function)]

    def is_declared(self, name: str) -> bool:
        """Return whether this input, or a part of it, was declared in a way that needs a codec."""
        values = self.named.get(name)
        bounds = declared_bounds(values)
        return name in self._parts.values() or bool(
            declared_hint(values) or (bounds and not is_whole(bounds))
        )

    def make(self, name: str, names: Sequence[str]) -> CodedInput | None:
        """Return one of the inputs called `names`, or None if nothing says what type it has."""
        hinted = [(side, hint) for side in self._functions if (hint := side.hint(name, names))]
        declared = self._declaration(name)
        if isinstance(declared, Bounds):
            # Fractions among the bounds of an `int` do not make it take fractions.
            hinted = [each for each in hinted if hints.is_ordered(each[1])]
        if declared is not None and not (hinted and isinstance(declared, Bounds)):
            if isinstance(declared, Bounds) and declared.kind is str:
                raise InputError(
                    f"input {name!r}: {self.named[name]!r} is no range of numbers, dates or "
                    "durations. Write it like 0..100, 0.5..2.5, 2024-01-01..2024-12-31 or 0s..90d."
                )
            kind = declared.kind if isinstance(declared, Bounds) else declared
            return self._coded(HintedCodecs({}, self._declaration), name, kind)
        own = [side.parameters.get(name) for side in self._functions]
        if declared is None and len(own) > 1 and all(p and p.default is None for p in own):
            hinted = [(side, hints.or_none(hint)) for side, hint in hinted]
        refusals = []
        for side, hint in hinted:
            try:
                with side.setting():
                    return self._coded(HintedCodecs(side.namespace, self._declaration), name, hint)
            except Untakeable as error:
                refusals.append(f"{side.label}: {error}")
        if refusals:
            raise Untakeable(f"{refusals[0]}, so no value can be made for it. {_cure(name)}")
        return None

    def check_all_used(self) -> None:
        for path, root in self._parts.items():
            if path not in self._asked:
                known = sorted(each for each in self._asked if _root(each) == root)
                hint = did_you_mean(path, known) or f" Its parts are: {listed(known) or 'none'}."
                raise InputError(f"input {path!r}: is not a part of {root}.{hint}")

    def _coded(self, codecs: HintedCodecs, name: str, hint: Any) -> CodedInput:
        return CodedInput(
            codecs.codec(name, hint), partial(codecs.builder.build, hint=hint), self._constants
        )

    def _declaration(self, path: str) -> Any:
        self._asked.add(path)
        if (values := self._declared.get(path)) is None:
            return None
        return declared_hint(values) or declared_bounds(values) or declare_field(path, values)


def default_limits(fields: Sequence[Field]) -> Iterator[str]:
    """Yield a clause for each default range, with all the inputs that have it."""
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for coded, _ in coded_inputs(fields):
        for codec in coded.codec.walk():
            for subject, limit in codec.defaults:
                subjects[limit][subject] = None
    for choices in (field.choices for field in fields if field.choices):
        flag = choices[-1] if choices[0] is None else choices[0]
        if isinstance(flag, Flag) and all(each in (*type(flag), None) for each in choices):
            subjects["flags tried only one at a time"][type(flag).__name__] = None
    return (f"{listed(names)} {limit}" for limit, names in subjects.items())


def set_the_ranges() -> str:
    declared = phrased("`inputs`", "--input")
    return f"Some inputs have default ranges. Set others with Annotated hints or {declared}."


def mutable_inputs(fields: Sequence[Field]) -> list[str]:
    """Return the inputs that a function could change in place."""
    names = []
    for name, span in input_spans(fields):
        field = fields[span.start]
        if isinstance(field.part_of, CodedInput):
            if any(each.is_mutable for each in field.part_of.codec.walk()):
                names.append(name)
        elif any(isinstance(each, list | dict | set | bytearray) for each in field.choices):
            names.append(name)
    return names


def with_own_tests(legal: Assumption | None, fields: Sequence[Field]) -> Assumption | None:
    """Return the assumption, refusing also the values that the hints or their classes refuse."""
    tested = [
        (Vetting(coded), span)
        for coded, span in coded_inputs(fields)
        if any(each.tests for each in coded.codec.walk())
    ]
    if not tested:
        return legal

    def holds(codes: Codes) -> BoolArray:
        allowed = np.ones(len(codes), dtype=bool)
        for passes, span in tested:
            allowed[allowed] = passes(codes[allowed, span])
        if legal is not None and allowed.any():
            allowed[allowed] = legal(codes[allowed])
        return allowed

    involved = {at for _, span in tested for at in range(span.start, span.stop)}
    involved |= set(legal.involved if legal else ())
    return Assumption(holds, fields, sorted(involved), legal.constants if legal else ())


def _root(path: str) -> str:
    found = _PATH.fullmatch(path)
    return (found[1] or found[2]) if found else ""


def _cure(name: str) -> str:
    declared = phrased(f"inputs={{{name!r}: [...]}}", f"--input {name}=TYPE")
    return (
        "Hint it with numbers, dates, text, collections or classes built from those; "
        f"declare its values ({declared}); or wrap the function in one that builds it."
    )
