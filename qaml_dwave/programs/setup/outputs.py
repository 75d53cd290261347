"""Settling the outputs. A declaration comes first, then names that the sides give, then hints."""

from collections.abc import Sequence

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import fold, listed, match_names, without
from qaml_dwave.programs.answers import unnamed_outputs
from qaml_dwave.programs.setup.survey import Survey, name_the_outputs


def stated_outputs(survey: Survey, inputs: Sequence[str]) -> tuple[str, ...]:
    """Return the outputs, or none if only running a side can tell."""
    names = (
        survey.outputs
        or _named(survey)
        or _logged(survey, inputs)
        or _defined(survey)
        or _hinted(survey)
    )
    if not names and (survey.equations or not (survey.functions or survey.commands)):
        raise InputError(f"The sides have no output in common. {name_the_outputs()}")
    return tuple(names)


def _named(survey: Survey) -> list[str]:
    naming = [each for each in (*survey.functions, *survey.ported) if each.outputs]
    if not naming or survey.log_names_the_ports:
        return []
    names = without(naming[0].outputs, survey.signals)
    for other in naming[1:]:
        if len(more := without(other.outputs, survey.signals)) > len(names):
            extra = listed(without(more, names))
            survey.notices.append(f"Only {other.label} gives {extra}, so that is not compared.")
            survey.caveats.append(f"{extra} not compared")
    return names


def _logged(survey: Survey, inputs: Sequence[str]) -> list[str]:
    names = without(survey.columns, inputs)
    if names == survey.columns:
        names = names[len(inputs) :]
    for source in survey.equations:
        names = list(match_names(source.equations, names))
    if survey.arities and survey.arities[0] < len(names):
        # A column that is named after the function goes last, where outputs usually stand.
        called = {fold(each.label.rpartition(":")[2]) for each in survey.functions}
        names = sorted(names, key=lambda name: fold(name) in called)[-survey.arities[0] :]
        survey.notices.append(f"The outputs were taken to be {listed(names)}. {name_the_outputs()}")
    return names


def _defined(survey: Survey) -> list[str]:
    """Return the equations that both sides have, or else those that no other reads."""
    if not survey.equations:
        return []
    first, *others = survey.equations
    names = without(list(first.equations), survey.signals)
    if others:
        names = [name for name in names if name in others[0].equations]
    elif len(names) not in survey.arities:
        names = [name for name in names if name not in first.used]
    everything = dict.fromkeys(name for each in survey.equations for name in each.equations)
    if left := without(list(everything), [*names, *survey.signals]):
        survey.notices.append(
            f"The equations {listed(left)} are not compared. {name_the_outputs()}"
        )
        survey.caveats.append(f"{listed(left)} not compared")
    return names


def _hinted(survey: Survey) -> Sequence[str]:
    return unnamed_outputs(min(survey.arities) - len(survey.signals)) if survey.arities else ()
