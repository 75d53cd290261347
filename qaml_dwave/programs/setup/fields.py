"""Settling the inputs. A declaration comes first, then type hints, ports, and a log's columns."""

from collections.abc import Mapping

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed, match_names, without
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.phrasing import phrased
from qaml_dwave.programs.inputs import declare_fields
from qaml_dwave.programs.log_inputs import infer_field
from qaml_dwave.programs.setup.survey import Survey, name_the_outputs


def settle_fields(survey: Survey, declared: Mapping[str, object]) -> tuple[Field, ...]:
    given = {field.name: field for field in declare_fields(declared, survey.takes_text)}
    names = _function_inputs(survey, list(given)) or _port_inputs(survey) or _log_inputs(survey)
    if not names:
        raise InputError(
            "The sides do not say what the inputs are. Declare them "
            f"{phrased('with `inputs`', 'with --input')}, or in a problem file's [inputs]."
        )
    known = {name: given.get(name) or _stated_field(survey, name) for name in names}
    inferred = {name: _logged_field(survey, name) for name in names if not known[name]}
    if inferred:
        kinds = listed(map(_in_words, inferred.values()))
        survey.notices.append(f"Inputs were inferred from the logged values: {kinds}.")
        survey.caveats.append(f"the inputs' ranges taken from the logs ({kinds})")
    return tuple(known[name] or inferred[name] for name in names)


def _function_inputs(survey: Survey, declared: list[str]) -> list[str]:
    """Return the declared inputs, with a function's other parameters if it needs more."""
    function = next((each for each in survey.functions if each.parameters), None)
    if function is None:
        return declared
    # Where as many are left over on each side, they are matched by position.
    undeclared = len(without(function.inputs, declared))
    if declared and undeclared in (0, len(without(declared, function.parameters))):
        return declared
    spelled = {own: name for name, own in match_names(declared, function.parameters).items()}
    names = [
        spelled.get(name, name)
        for name in function.parameters
        if name in spelled or name in function.inputs or _is_worth_varying(survey, name)
    ]
    return list(dict.fromkeys(names + declared))


def _is_worth_varying(survey: Survey, name: str) -> bool:
    """Return whether a parameter with a default is known to both sides, and can be drawn."""
    return (
        all(each.accepts(name) for each in survey.functions)
        and all(table.find(name) for table in survey.tables)
        and all(name in each.inputs for each in survey.ported)
        and any(each.field(name) or name in each.inputs for each in survey.functions)
    )


def _port_inputs(survey: Survey) -> list[str]:
    if not survey.ported:
        return []
    inputs = max(survey.ported, key=lambda each: len(each.inputs)).inputs
    return survey.columns[: len(inputs)] if survey.log_names_the_ports else list(inputs)


def _log_inputs(survey: Survey) -> list[str]:
    answers = [*survey.outputs, *(name for each in survey.equations for name in each.equations)]
    answers += [name for each in survey.functions for name in each.outputs]
    if not answers and len(survey.columns) > 1:
        answers = survey.columns[-1:]
        survey.notices.append(
            f"The last column, {answers[0]}, was taken as the only output. {name_the_outputs()}"
        )
    return without(survey.columns, answers)


def _stated_field(survey: Survey, name: str) -> Field | None:
    return next(
        filter(None, (each.field(name) for each in (*survey.functions, *survey.ported))), None
    )


def _logged_field(survey: Survey, name: str) -> Field:
    if columns := [found for table in survey.tables if (found := table.find(name))]:
        return infer_field(name, columns, survey.takes_text(name))
    declared = phrased(f"inputs={{{name!r}: (0, 100)}}", f"--input {name}=0..100")
    raise InputError(
        f"Nothing says which values the input {name!r} takes. Hint it as bool, Literal, an Enum "
        f"or Annotated[int, range(101)], or declare it: {declared}, or "
        f"{name} = {{ min = 0, max = 100 }} under a problem file's [inputs]."
    )


def _in_words(field: Field) -> str:
    if field.kind is FieldKind.INTEGER:
        return f"{field.name} {field.low}..{field.low + field.size - 1}"
    return f"{field.name} ({field.size} choices)" if field.choices else f"{field.name} bool"
