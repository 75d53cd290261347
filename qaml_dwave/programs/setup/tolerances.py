"""Settling each output's tolerance."""

import math
import sys
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.phrasing import option
from qaml_dwave.programs.comparing.tolerance import Tolerance, Tolerances, as_number, as_written
from qaml_dwave.programs.expressions.side import EquationProgram
from qaml_dwave.programs.problem import Side
from qaml_dwave.programs.setup.survey import Survey
from qaml_dwave.programs.source import Terms

EVERY_OUTPUT = "*"

Stated = float | Mapping[str, float] | None
"""A tolerance as the user gives it: for every output, or by an output's name."""


def agreed_tolerances(
    stated: tuple[Stated, Stated], survey: Survey, terms: Terms, sides: Sequence[Side]
) -> Tolerances:
    """Return the tolerances, given the absolute and the relative one, and add their caveats."""
    exact = _exact_outputs(survey, terms, sides)
    by_name = [
        _by_name(keyword, each, terms.outputs, exact)
        for keyword, each in zip(("tolerance", "relative_tolerance"), stated, strict=True)
    ]

    def of(name: str) -> Tolerance:
        absolute, relative = (each.get(name, each.get(EVERY_OUTPUT, 0)) for each in by_name)
        return Tolerance(absolute, relative, terms.textual)

    named = {name: of(name) for name in terms.outputs if any(name in each for each in by_name)}
    default = of(EVERY_OUTPUT)
    if default and exact.issuperset(terms.outputs):
        terms.notices.append("The tolerance was not used: every output is a single bit or an enum.")
        default = Tolerance()
    tolerances = Tolerances(default, named, exact)
    terms.caveats.extend(tolerances.caveats)
    return tolerances


def checked_tolerance(stated: object) -> Stated:
    """Return a tolerance in plain numbers, or raise `ValueError`."""
    if isinstance(stated, Mapping):
        return {str(name): _checked_amount(amount) for name, amount in stated.items()}
    return None if stated is None else _checked_amount(stated)


def _checked_amount(amount: object) -> int | float:
    number = as_number(amount)
    if number is None or number < 0:
        raise ValueError(f"{amount!r} is not a finite number of 0 or more")
    if not isinstance(number, Fraction):
        return number
    if number > sys.float_info.max / 2:
        return math.ceil(number)
    # Rounded up, or a difference of exactly 1/3 would pass a tolerance of 1/3.
    near = float(number)
    return near if as_written(near) >= number else math.nextafter(near, math.inf)


def _exact_outputs(survey: Survey, terms: Terms, sides: Sequence[Side]) -> frozenset[str]:
    """Return the outputs that some side shows to be truth values or enums."""
    as_gates = {side.label for side in sides if side.model is not None}
    if all(side.model is not None for side in sides):
        return frozenset(terms.outputs)
    # An equation such as y = 0 fits in a gate, but against a number it is one.
    numerals = {n for each in survey.equations if each.label in as_gates for n in each.numerals}
    bits = set(terms.outputs) - numerals if as_gates else set()
    programs = (side.program for side in sides if isinstance(side.program, EquationProgram))
    known = {*bits, *terms.aliases, *(name for program in programs for name in program.truths)}
    columns = ((name, table.find(name)) for name in terms.outputs for table in survey.tables)
    return frozenset(known | {name for name, column in columns if column and column.is_boolean})


def _by_name(
    keyword: str, stated: Stated, outputs: Collection[str], exact: Collection[str]
) -> dict[str, float]:
    if not isinstance(stated, Mapping):
        return {EVERY_OUTPUT: stated or 0}
    known = match_names(stated, [*outputs, EVERY_OUTPUT])
    for name in stated:
        if name not in known:
            hint = did_you_mean(name, outputs) or f" The outputs are {listed(outputs)}."
            raise InputError(f"{option(keyword)}: there is no output {name!r}.{hint}")
        if known[name] in exact:
            raise InputError(
                f"{option(keyword)}: {name!r} is a single bit or an enum, which is right or wrong. "
                "Name an output that is a number."
            )
    return {known[name]: amount for name, amount in stated.items()}
