"""A Python function as a side."""

import contextlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed, match_names, without
from qaml_dwave.logic.fields import Field, Value, input_spans
from qaml_dwave.programs.answers import Answers, from_text
from qaml_dwave.programs.codecs.layout import CodedInput
from qaml_dwave.programs.comparing.showing import as_value
from qaml_dwave.programs.functions import hints, procedures
from qaml_dwave.programs.functions.arguments import Parameter
from qaml_dwave.programs.functions.building import Builder
from qaml_dwave.programs.functions.calling import Caller, Memory
from qaml_dwave.programs.functions.importing import Folder
from qaml_dwave.programs.functions.running import CAN_ISOLATE, IsolatedProgram, LocalProgram
from qaml_dwave.programs.patience import Patience
from qaml_dwave.programs.problem import Side
from qaml_dwave.programs.source import (
    DEFAULT_TIMEOUT,
    SWITCH_ALIASES,
    Aliases,
    Source,
    Terms,
    unmatched,
)

Reader = Callable[[Sequence[int]], Any]


class FunctionSource(Source):
    """A Python function as a side.

    `inputs` holds the parameters that have no default.

    `arity` is how many values the return hint promises, if it does.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        label: str,
        folder: Folder | None = None,
        timeout: float | None = None,
    ) -> None:
        self.function, self.label = function, label
        self._folder, self._timeout = folder, timeout
        self.setting = folder.entered if folder else contextlib.nullcontext
        signature = _signature(function, label)
        everything = signature.parameters.values()
        self._takes_any = [each.name for each in everything if each.kind is each.VAR_KEYWORD]
        self._starred = [each.name for each in everything if each.kind is each.VAR_POSITIONAL]
        self._memory: Memory = {}
        self.parameters = {
            each.name: each
            for each in everything
            if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
        }
        self.inputs = tuple(name for name, p in self.parameters.items() if p.default is p.empty)
        self.namespace = hints.namespace_of(function)
        with self.setting():
            self._hints = {name: self._resolved(each) for name, each in self.parameters.items()}
            returned = hints.resolve(signature.return_annotation, self.namespace)
            self._returned = hints.returned_parts(returned)
        self._returns = hints.hinted_class(returned)
        self.outputs = tuple(self._returned) if isinstance(self._returned, Mapping) else ()
        self.arity = len(self._returned) if self._returned else None

    def _resolved(self, parameter: inspect.Parameter) -> Any:
        hint = hints.resolve(parameter.annotation, self.namespace)
        if parameter.name == "self" and hint is None:
            return procedures.owner_of(self.function)
        notes = getattr(parameter.default, "metadata", None)
        return Annotated[(hint, *notes)] if hint and notes and isinstance(notes, list) else hint

    def hint(self, name: str, names: Sequence[str] = ()) -> Any:
        """Return the hint of the parameter that takes this input, among those called `names`."""
        return self._hints.get(self._matches(names or [name]).get(name, "") if names else name)

    def field(self, name: str, names: Sequence[str] = ()) -> Field | None:
        try:
            return hints.hinted_field(name, self.hint(name, names))
        except InputError as error:
            raise InputError(f"{self.label}: {error}") from error

    def accepts(self, name: str) -> bool:
        return bool(self._takes_any) or name in self.parameters

    def aliases(self, terms: Terms) -> Mapping[str, Aliases]:
        parts = self._returned or {}
        if not isinstance(parts, Mapping):
            parts = dict(zip(terms.answers, parts, strict=False))
        names = match_names(terms.answers, parts)
        return {name: _aliases(parts[part], terms.textual) for name, part in names.items()}

    def takes_text(self, name: str) -> bool:
        """Return whether this input is hinted as `str`, so that `01` must stay text."""
        own = match_names([name], self.parameters).get(name, "")
        return hints.hinted_scalar(self._hints.get(own)) is str

    def bind(self, terms: Terms) -> Side:
        caller = self.caller(terms)
        runner = IsolatedProgram if self._folder and CAN_ISOLATE else LocalProgram
        program = runner(caller.outcome, self.setting, lambda _: caller.timeout)
        return Side(self.label, program, arguments=caller.arguments)

    def caller(self, terms: Terms) -> Caller:
        self._check_returned(terms)
        keywords = self._keywords(terms)
        terms.caveats.extend(procedures.instance_caveats(self.function))
        spans = [(keywords[name], span) for name, span in input_spans(terms.fields)]
        fed = [(own, self._reader(own, terms.fields[span], terms), span) for own, span in spans]

        terms.caveats.extend(
            f"Python's own {name} imported in place of the neighbour of that name"
            for name in (self._folder.passed_over() if self._folder else ())
        )

        def arguments(row: Sequence[int]) -> dict[str, Any]:
            return {own: read(row[span]) for own, read, span in fed}

        starred = [own for own, _ in spans if own not in self.parameters and not self._takes_any]
        leading = {
            each.name: each.default
            for each in self.parameters.values()
            if each.kind is each.POSITIONAL_ONLY or (starred and each.kind is not each.KEYWORD_ONLY)
        }
        return Caller(
            procedures.answering_in_place(self.function) if terms.in_place else self.function,
            arguments,
            leading | dict.fromkeys(starred),
            Answers(terms),
            self._folder,
            Patience(terms.timeout or self._timeout or DEFAULT_TIMEOUT),
            self._returns,
            self._memory,
            is_trial=not terms.outputs,
        )

    def _reader(self, own: str, fields: Sequence[Field], terms: Terms) -> Reader:
        """Return what turns the codes of one input into a fresh argument."""
        hint = self._hints.get(own)
        if isinstance(coded := fields[0].part_of, CodedInput):
            builder, codec = Builder(self.label, self.namespace), coded.codec
            return lambda codes: builder.build(codec.decode(codes), hint)
        parameter = Parameter(self.label, own, hint, self.namespace, fields[0])
        if parameter.is_real_on_whole_numbers:
            terms.caveats.append(f"{own} tried only on whole numbers")
        return lambda codes: parameter.argument(codes[0])

    def _keywords(self, terms: Terms) -> dict[str, str]:
        """Return the keyword under which each input is passed."""
        keywords = self._matches(terms.inputs)
        if moved := without(keywords, self.parameters):
            pairs = listed(f"{keywords[name]} as {name}" for name in moved)
            terms.caveats.append(f"parameters matched by position ({pairs})")
            terms.notices.append(
                f"{self.label}: its parameters were matched by position ({pairs})."
            )
        spare = [name for name in terms.inputs if name not in keywords]
        if spare and not (self._takes_any or self._starred):
            cure = "Give both sides the same parameters."
            raise unmatched(self.label, "parameter", spare[0], list(self.parameters), cure)
        for name in self.inputs:
            if name not in keywords.values():
                hint = did_you_mean(name, terms.inputs) or " Declare it, or give it a default."
                raise InputError(f"{self.label}: its parameter {name!r} is not an input.{hint}")
        if fixed := without(self.parameters, keywords.values()):
            terms.notices.append(f"{self.label}: {listed(fixed)} kept the default in every run.")
        terms.caveats.extend(f"{name} left at its default" for name in fixed)
        if len(keywords) == len(terms.inputs):
            terms.caveats.extend(f"**{name} left empty" for name in self._takes_any)
        terms.caveats.extend(f"*{name} left empty" for name in self._starred if not spare)
        return {name: keywords.get(name, name) for name in terms.inputs}

    def _matches(self, inputs: Sequence[str]) -> dict[str, str]:
        """Match inputs to parameters by name, and the rest in order if that leaves none out."""
        by_name = match_names(inputs, self.parameters)
        rest = [name for name in inputs if name not in by_name]
        free = [each for each in self.parameters.values() if each.name not in by_name.values()]
        own = [each.name for each in free if each.name in self.inputs]
        if own and not self._takes_any:
            optional = (each for each in free if each.name not in own)
            more = [each.name for each in optional if each.kind is not each.KEYWORD_ONLY]
            own += more[: max(0, len(rest) - len(own))]
        fits = len(own) == len(rest) or (len(own) < len(rest) and self._starred)
        return by_name | dict(zip(rest, own, strict=False)) if fits else by_name

    def _check_returned(self, terms: Terms) -> None:
        if not terms.outputs or self.arity is None:
            return
        if self.outputs:
            found = match_names(terms.outputs, self.outputs)
            if absent := next((name for name in terms.outputs if name not in found), None):
                cure = "Give both sides the same names, or choose among them in `outputs`."
                raise unmatched(self.label, "output", absent, self.outputs, cure)
        elif self.arity not in (len(terms.outputs), len(terms.answers)) and terms.answers[1:]:
            raise InputError(
                f"{self.label}: its hint says that it returns {self.arity} values, but the outputs "
                f"are {listed(terms.outputs)}. Return one value for each, or correct `outputs`."
            )


def _signature(function: Callable[..., Any], label: str) -> inspect.Signature:
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        raise InputError(f"{label}: is async. Wrap it in a function that returns.")
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        # Some builtins publish no signature, and take their arguments in order.
        return inspect.Signature([inspect.Parameter("args", inspect.Parameter.VAR_POSITIONAL)])


def _aliases(hint: object, textual: bool) -> Aliases:
    """Return the spellings of an enum's members, or of truth values, that another side may use."""
    enum = hints.hinted_enum(hint)
    if enum is None and not textual:
        return {}
    if enum is None:
        texts = hints.hinted_texts(hint)
        by_case: Aliases = {text.lower(): text for text in texts if from_text(text) == text}
        # Texts that differ only in case must stay apart.
        return SWITCH_ALIASES if hint is bool else by_case if len(by_case) == len(texts) else {}
    aliases: dict[Value, Value] = {}
    for member in enum:
        spellings = [as_value(member.value), member.name, f"{enum.__name__}.{member.name}"]
        if textual:
            spellings = [each.lower() if isinstance(each, str) else each for each in spellings]
            spellings.append(from_text(str(member.value)))
        aliases |= dict.fromkeys(spellings, member.name)
    return aliases
