"""From a problem's table to the problem: open the sides, agree on terms, and bind both to them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.columns import are_boolean
from qaml_dwave.files.names import listed
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.assuming import coded_assumption, reads_coded_input
from qaml_dwave.programs.comparing.tolerance import Tolerances
from qaml_dwave.programs.expressions.assumption import assumption
from qaml_dwave.programs.frames.assuming import split_by_frame
from qaml_dwave.programs.frames.objects import SteppedPair
from qaml_dwave.programs.frames.unrolling import prepare_frames, unrolled
from qaml_dwave.programs.functions.pair import FunctionPair
from qaml_dwave.programs.functions.procedures import returns_nothing
from qaml_dwave.programs.legal import Assumption
from qaml_dwave.programs.problem import Problem, Side
from qaml_dwave.programs.setup.buses import declare_buses, group_buses
from qaml_dwave.programs.setup.coded import (
    default_limits,
    mutable_inputs,
    set_the_ranges,
    with_own_tests,
)
from qaml_dwave.programs.setup.fields import settle_fields
from qaml_dwave.programs.setup.narrowing import narrowed_fields
from qaml_dwave.programs.setup.opening import Opener, is_module, split_function
from qaml_dwave.programs.setup.outputs import stated_outputs
from qaml_dwave.programs.setup.problem_file import LoadOptions, ProblemTable, SideTable
from qaml_dwave.programs.setup.survey import Survey
from qaml_dwave.programs.setup.tolerances import agreed_tolerances
from qaml_dwave.programs.setup.trial import TrialRuns
from qaml_dwave.programs.source import SWITCH_ALIASES, Aliases, Source, Terms


def assemble(
    table: ProblemTable, folder: Path, settings: LoadOptions, tried_outputs: tuple[str, ...] = ()
) -> Problem:
    """Build the problem. `tried_outputs` are those that an earlier trial showed, if any."""
    _check_names(list(table.inputs), [*table.outputs, *table.signals])
    frames = settings.frames or table.frames
    sides = _open_sides(table, Opener(folder, frames, settings.top, settings.genlib))
    survey = Survey([*sides[0], *sides[1]], table.outputs, table.signals)
    prepare_frames(survey, frames)
    assume = table.assume if settings.assume is None else settings.assume
    signed = settings.signed or table.signed
    stated = (
        table.tolerance if settings.tolerance is None else settings.tolerance,
        table.relative_tolerance
        if settings.relative_tolerance is None
        else settings.relative_tolerance,
    )
    wants_numbers = settings.buses or table.buses or stated != (None, None)
    group_buses(survey, table.inputs, assume, signed, wants_numbers)
    survey.align_ports()
    assume, timed = split_by_frame(assume) if frames else (assume, "")
    fields = settle_fields(survey, declare_buses(survey, table.inputs, signed))
    # A log may hold illegal rows, which narrower fields could not take.
    if (
        isinstance(assume, str)
        and assume
        and not any(side.log for side in (table.spec, table.impl))
    ):
        fields = narrowed_fields(fields, assume)
    legal = with_own_tests(_assumption(assume, fields), fields)
    if defaults := list(default_limits(fields)):
        survey.caveats += defaults
        survey.notices.append(set_the_ranges())
    terms = Terms(
        fields,
        signals=tuple(table.signals),
        textual=any(source.textual for source in survey.sources),
        paired=len(survey.functions) == len(sides),
        declared=bool(table.outputs),
        in_place=_answers_in_place(survey, fields),
        timeout=settings.run_timeout,
        jobs=settings.jobs,
        notices=survey.notices,
        caveats=survey.caveats,
    )
    outputs = tried_outputs or stated_outputs(survey, terms.inputs)
    trial = None if outputs else TrialRuns([*survey.functions, *survey.commands][0], terms, legal)
    tried_outputs = trial.outputs if trial else tried_outputs
    terms = replace(terms, outputs=tried_outputs or outputs, open_ended=bool(tried_outputs))
    _check_names(terms.inputs, terms.answers)
    terms = replace(terms, aliases=_aliases(survey, terms))
    spec, impl = (_bind(parts, terms, None if frames else trial) for parts in sides)
    tolerances = agreed_tolerances(stated, survey, terms, (spec, impl))
    name = table.name or f"{spec.label} against {impl.label}"
    notices = tuple(dict.fromkeys(terms.notices))
    tried = trial.inputs if trial else None
    files = tuple(folder / file for side in (table.spec, table.impl) for file in _files(side))
    pair = _pair(survey, terms, tolerances, frames) if terms.paired else None
    problem = Problem(
        name,
        fields,
        terms.outputs,
        spec,
        impl,
        terms.signals,
        legal,
        notices,
        files,
        tried=tried,
        caveats=tuple(dict.fromkeys(terms.caveats)),
        raises=settings.raises or table.raises,
        pair=pair,
        tolerances=tolerances,
        load_again=partial(assemble, table, folder.absolute(), settings, tried_outputs),
    )
    if frames is None:
        return problem
    return unrolled(problem, frames, settings.initial or table.initial, timed)


def _assumption(assume: Any, fields: Sequence[Field]) -> Assumption | None:
    if isinstance(assume, str) and assume and reads_coded_input(assume, fields):
        return coded_assumption(assume, fields)
    return None if assume in (None, "") else assumption(assume, fields)


def _answers_in_place(survey: Survey, fields: Sequence[Field]) -> bool:
    """Return whether a side returns nothing, so that only its arguments can show what it did."""
    mutable = mutable_inputs(fields) if survey.functions else []
    if any(returns_nothing(each.function) for each in survey.functions):
        if mutable:
            survey.caveats.append(
                f"a call that returns None judged only by its changes to {listed(mutable)}"
            )
        return bool(mutable)
    if mutable and len(survey.functions) > 1:
        survey.caveats.append(f"in-place changes to {listed(mutable)} not compared")
    return False


def _pair(survey: Survey, terms: Terms, tolerances: Tolerances, frames: int | None) -> FunctionPair:
    spec, impl = (function.caller(terms) for function in survey.functions)
    # An output that only one side's hint names was left out, with a notice and a caveat.
    uneven = len({len(each.outputs) for each in survey.functions if each.outputs}) > 1
    return (SteppedPair if frames else FunctionPair)(
        spec, impl, terms, bool(survey.outputs or survey.signals or uneven), tolerances
    )


def _files(side: SideTable) -> list[str]:
    is_file = isinstance(side.python, str) and not is_module(side.python)
    python = split_function(side.python)[0] if is_file else None
    return [file for file in (side.circuit, side.genlib, side.log, python) if file]


def _open_sides(table: ProblemTable, opener: Opener) -> list[list[Source]]:
    """Return each side's program and log. Programs open first: their names find a log's header."""
    runnable = [opener.runnable(table.spec, "spec"), opener.runnable(table.impl, "impl")]
    stated = next((each.inputs for each in runnable if each and each.inputs), ())
    expected = [*(table.inputs or stated), *table.outputs]
    logs = [opener.log(table.spec, expected), opener.log(table.impl, expected)]
    return [[each for each in pair if each] for pair in zip(runnable, logs, strict=True)]


def _check_names(inputs: Sequence[str], answers: Sequence[str]) -> None:
    if max(len(inputs), len(answers)) > limits.FIELDS:
        raise InputError(
            f"more than the limit of {limits.FIELDS:,} inputs or outputs. Compare it in parts."
        )
    if not all(name.strip() for name in (*inputs, *answers)):
        raise InputError("an input, output or signal has an empty name. Name it, or remove it.")
    for name, times in Counter(answers).items():
        if times > 1:
            raise InputError(f"{name!r} is listed twice among outputs and signals. Keep one.")


def _aliases(sides: Survey, terms: Terms) -> dict[str, Aliases]:
    aliases: dict[str, Aliases] = {}
    if len(sides.tables) == len(sides.sources):
        for name in terms.answers:
            if are_boolean(column for table in sides.tables if (column := table.find(name))):
                aliases[name] = SWITCH_ALIASES
    # The specification's spellings override the implementation's, and a circuit's bits both.
    for source in (*reversed(sides.sources), *sides.ported):
        aliases |= {name: each for name, each in source.aliases(terms).items() if each}
    return aliases


def _bind(parts: Sequence[Source], terms: Terms, trial: TrialRuns | None) -> Side:
    """A side with a log trains from it, and its program is run only to confirm."""
    first, *rest = (part.bind(terms) for part in parts)
    if trial and trial.source is parts[0] and first.program:
        first = replace(first, program=trial.remembered(first.program, terms))
    return replace(first, model=None, log=rest[0].log) if rest else first
