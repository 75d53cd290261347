"""Settling the inputs. Declarations come first, then hinted bounds, ports, logs and defaults."""

from collections.abc import Mapping, Sequence
from itertools import chain
from types import NoneType

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed, match_names, without
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.phrasing import phrased
from qaml_dwave.programs.codecs.layout import CodedInput
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.programs.comparing.showing import shown
from qaml_dwave.programs.functions import hints, notes
from qaml_dwave.programs.functions.hinted_codecs import Untakeable
from qaml_dwave.programs.inputs import declare_fields
from qaml_dwave.programs.log_inputs import infer_field
from qaml_dwave.programs.setup.coded import CodedInputs
from qaml_dwave.programs.setup.survey import Survey, name_the_outputs


def settle_fields(survey: Survey, declared: Mapping[str, object]) -> tuple[Field, ...]:
    coded = CodedInputs(survey.functions, declared)
    plain = {name: each for name, each in coded.named.items() if not coded.is_declared(name)}
    given = {field.name: field for field in declare_fields(plain, survey.takes_text)}
    names = (
        _function_inputs(survey, list(coded.named), coded)
        or _port_inputs(survey)
        or _log_inputs(survey)
    )
    if not names:
        raise InputError(
            "The sides do not say what the inputs are. Declare them "
            f"{phrased('with `inputs`', 'with --input')}, or in a problem file's [inputs]."
        )
    fields: list[Field] = []
    inferred = []
    for name in names:
        field = None
        if name in given or not (coded.is_declared(name) or _has_predicate(survey, name, names)):
            field = given.get(name) or _stated_field(survey, name, names)
            if field is None and (field := _logged_field(survey, name, names)):
                inferred.append(field)
        own = [field] if field else _coded_fields(survey, coded, name, names)
        if name not in coded.named and field not in inferred:
            survey.caveats += _untried_default(survey, name, own[0])
            survey.caveats += _narrowed_by_impl(survey, name, names) if field else []
        fields += own
    coded.check_all_used()
    if inferred:
        kinds = listed(map(_in_words, inferred))
        survey.notices.append(f"Inputs were inferred from the logged values: {kinds}.")
        survey.caveats.append(f"the inputs' ranges taken from the logs ({kinds})")
    return tuple(fields)


def _function_inputs(survey: Survey, declared: list[str], coded: CodedInputs) -> list[str]:
    """Return the declared inputs, with a function's other parameters if it needs more."""
    function = next((each for each in survey.functions if each.parameters), None)
    if function is None:
        return declared
    # Where as many are left over on each side, they are matched by position.
    undeclared = len(without(function.inputs, declared))
    wanted = [name for name in function.parameters if coded.is_declared(name)]
    if declared and undeclared in (0, len(without(declared, function.parameters))):
        return list(dict.fromkeys(declared + wanted))
    spelled = {own: name for name, own in match_names(declared, function.parameters).items()}
    required = [*function.inputs, *wanted, *spelled]
    # Where every input is bounded, varying one more over a default range would forgo a proof.
    is_open = any(
        not (name in spelled or _stated_field(survey, name, function.inputs))
        for name in function.inputs
    )
    names = [
        spelled.get(name, name)
        for name in function.parameters
        if name in required or _is_worth_varying(survey, name, coded if is_open else None)
    ]
    return list(dict.fromkeys(names + declared))


def _is_worth_varying(survey: Survey, name: str, coded: CodedInputs | None) -> bool:
    """Return whether a parameter with a default is known to both sides, and can be drawn."""
    if not (
        all(each.accepts(name) for each in survey.functions)
        and all(table.find(name) for table in survey.tables)
        and all(name in each.inputs for each in survey.ported)
    ):
        return False
    if any(name in each.inputs for each in survey.functions):
        return True
    own = [each.parameters[name] for each in survey.functions if name in each.parameters]
    # Passing a value would hide that the sides have different defaults.
    if len({shown(getattr(each.default, "value", each.default)) for each in own}) > 1:
        return False
    if any(each.field(name) for each in survey.functions):
        return True
    if coded is None or name.startswith("_") or survey.commands or survey.equations:
        return False
    try:
        return coded.make(name, ()) is not None
    except Untakeable:
        return False


def _narrowed_by_impl(survey: Survey, name: str, names: Sequence[str]) -> list[str]:
    """Return a caveat if the values come from the implementation's hint, of another type."""
    if len(survey.functions) < 2:
        return []
    spec, impl = survey.functions
    wanted, given = (hints.hinted_class(each.hint(name, names)) for each in (spec, impl))
    if wanted in (None, given) or spec.field(name, names) or not impl.field(name, names):
        return []
    return [f"{name} limited to the values that the implementation's hint allows"]


def _untried_default(survey: Survey, name: str, field: Field) -> list[str]:
    """Return a caveat if a varied parameter's default is none of the values that it is given."""
    own = [each.parameters[name] for each in survey.functions if name in each.parameters]
    if not own or any(each.default is each.empty for each in own):
        return []
    default, whole = own[0].default, field.part_of
    if not isinstance(default, NoneType | int | float | str):
        return []
    if isinstance(whole, CodedInput):
        try:
            whole.codes(default)
        except ValueError:
            is_tried = default is not None and not isinstance(whole.codec, Ranged)
        else:
            is_tried = True
    elif field.kind is FieldKind.CHOICE:
        is_tried = default in field.choices
    else:
        is_tried = isinstance(default, int | float) and 0 <= default - field.low < field.size
    return [] if is_tried else [f"{name} never left at its default, {shown(default)}"]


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


def _has_predicate(survey: Survey, name: str, names: Sequence[str]) -> bool:
    """Return whether the first hint of this input has a test that only a codec can apply."""
    hint = next(filter(None, (each.hint(name, names) for each in survey.functions)), None)
    only_functions = len(survey.functions) == len(survey.sources)
    return only_functions and bool(notes.predicates(hints.unwrap(hint)[1]))


def _stated_field(survey: Survey, name: str, names: Sequence[str]) -> Field | None:
    hinted = (each.field(name, names) for each in survey.functions)
    return next(filter(None, chain(hinted, (each.field(name) for each in survey.ported))), None)


def _logged_field(survey: Survey, name: str, names: Sequence[str]) -> Field | None:
    """Return the values that the logs show, unless a hint says better what their cells hold."""
    columns = [found for table in survey.tables if (found := table.find(name))]
    hinted = [hint for each in survey.functions if (hint := each.hint(name, names))]
    if not columns or any(hints.is_compound(hint) for hint in hinted):
        return None
    try:
        return infer_field(name, columns, survey.takes_text(name))
    except InputError:
        if hinted:
            return None
        raise


def _coded_fields(
    survey: Survey, inputs: CodedInputs, name: str, names: Sequence[str]
) -> Sequence[Field]:
    if (coded := inputs.make(name, names)) is None:
        declared = phrased(f"inputs={{{name!r}: (0, 100)}}", f"--input {name}=0..100")
        unknown = [each.parameters[name] for each in survey.functions if name in each.parameters]
        written = next(
            (each.annotation for each in unknown if each.annotation is not each.empty), 0
        )
        cure = "Give it a type hint, such as int or list[str],"
        if written:
            cure = f"Its hint {written!r} names something that is not imported. Import that,"
        raise InputError(
            f"Nothing says which values the input {name!r} takes. {cure} or declare it: "
            f"{declared}, or {name} = {{ min = 0, max = 100 }} under a problem file's [inputs]."
        )
    exact = [*survey.equations, *survey.ported]
    if exact and not coded.is_integer:
        raise InputError(
            f"{exact[0].label}: takes only Booleans, whole numbers and choices, and {name!r} is "
            "none of those. Declare it as one, or write this side as a Python function."
        )
    return coded.fields


def _in_words(field: Field) -> str:
    if field.kind is FieldKind.INTEGER:
        return f"{field.name} {field.low}..{field.low + field.size - 1}"
    return f"{field.name} ({field.size} choices)" if field.choices else f"{field.name} bool"
