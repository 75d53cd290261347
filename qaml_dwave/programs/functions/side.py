"""A Python function as a side."""

import contextlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import fold, listed, match_names, without
from qaml_dwave.logic.fields import Field, FieldKind, Value
from qaml_dwave.programs.answers import Answers, comparable, from_text
from qaml_dwave.programs.functions import hints
from qaml_dwave.programs.functions.guards import describe
from qaml_dwave.programs.functions.importing import Folder
from qaml_dwave.programs.functions.running import CAN_ISOLATE, IsolatedProgram, LocalProgram
from qaml_dwave.programs.problem import Outcome, Side
from qaml_dwave.programs.source import (
    DEFAULT_TIMEOUT,
    SWITCH_ALIASES,
    Aliases,
    Source,
    Terms,
    unmatched,
)

Parameter = inspect.Parameter


class FunctionSource(Source):
    """`inputs` holds the parameters that have no default.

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
        self._setting = folder.entered if folder else contextlib.nullcontext
        signature = _signature(function, label)
        everything = signature.parameters.values()
        self._takes_any = any(each.kind is Parameter.VAR_KEYWORD for each in everything)
        self.parameters = {
            each.name: each
            for each in everything
            if each.kind not in (Parameter.VAR_KEYWORD, Parameter.VAR_POSITIONAL)
        }
        self.inputs = tuple(name for name, p in self.parameters.items() if p.default is p.empty)
        self._namespace = hints.namespace_of(function)
        with self._setting():
            self._hints = {
                name: hints.resolve(each.annotation, self._namespace)
                for name, each in self.parameters.items()
            }
            returned = hints.resolve(signature.return_annotation, self._namespace)
            self._returned = hints.returned_parts(returned)
        self.outputs = tuple(self._returned) if isinstance(self._returned, Mapping) else ()
        self.arity = len(self._returned) if self._returned else None

    def field(self, name: str) -> Field | None:
        if name not in self.parameters:
            return None
        try:
            return hints.hinted_field(name, self._hints[name], self.parameters[name].default)
        except InputError as error:
            raise InputError(f"{self.label}: {error}") from error

    def accepts(self, name: str) -> bool:
        return self._takes_any or name in self.parameters

    def aliases(self, terms: Terms) -> Mapping[str, Aliases]:
        parts = self._returned or {}
        if not isinstance(parts, Mapping):
            parts = dict(zip(terms.answers, parts, strict=False))
        names = match_names(terms.answers, parts)
        return {name: _aliases(parts[part], terms.textual) for name, part in names.items()}

    def bind(self, terms: Terms) -> Side:
        self._check_returned(terms)
        function, answers = self.function, Answers(terms)
        keywords = self._keywords(terms)
        readers = [self._reader(field, keywords[field.name]) for field in terms.fields]
        names = [keywords[name] for name in terms.inputs]
        leading = [p for p in self.parameters.values() if p.kind is Parameter.POSITIONAL_ONLY]

        def call(row: Sequence[int]) -> Outcome:
            given = {name: read(code) for name, read, code in zip(names, readers, row, strict=True)}
            first = [given.pop(each.name, each.default) for each in leading]
            try:
                return answers.outcome(function(*first, **given))
            except (Exception, SystemExit) as error:
                return Outcome({}, describe(error))

        runner = IsolatedProgram if self._folder and CAN_ISOLATE else LocalProgram
        timeout = terms.timeout or self._timeout or DEFAULT_TIMEOUT
        return Side(self.label, runner(call, self._setting, timeout))

    def _keywords(self, terms: Terms) -> dict[str, str]:
        """Return the keyword under which each input is passed."""
        keywords = match_names(terms.inputs, self.parameters)
        for name in terms.inputs:
            if name not in keywords and not self._takes_any:
                cure = "It is called with each input as a keyword."
                raise unmatched(self.label, "parameter", name, list(self.parameters), cure)
        for name in self.inputs:
            if name not in keywords.values():
                hint = did_you_mean(name, terms.inputs) or " Declare it, or give it a default."
                raise InputError(f"{self.label}: its parameter {name!r} is not an input.{hint}")
        if fixed := without(self.parameters, keywords.values()):
            terms.notices.append(f"{self.label}: {listed(fixed)} kept the default in every run.")
        return {name: keywords.get(name, name) for name in terms.inputs}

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

    def _reader(self, field: Field, keyword: str) -> Callable[[int], object]:
        """Return what turns a code into an argument, using this side's own copy of an enum."""
        enum = hints.hinted_enum(self._hints.get(keyword))
        if field.kind is FieldKind.BOOLEAN:
            return bool
        if field.kind is FieldKind.INTEGER and (enum is None or field.size > len(enum)):
            return field.low.__add__
        choices = [field.argument(code) for code in range(field.size)]
        return [self._own_choice(choice, enum, keyword) for choice in choices].__getitem__

    def _own_choice(self, choice: object, enum: type[Enum] | None, keyword: str) -> object:
        if enum is None and isinstance(choice, Enum):
            if self._hints.get(keyword) is not None:
                return _plain_choice(choice, self._hints[keyword], self.field(keyword))
            enum = hints.hinted_enum(self._namespace.get(type(choice).__name__))
        if enum is None or choice is None or isinstance(choice, enum):
            return choice
        name, value = (choice.name, choice.value) if isinstance(choice, Enum) else (choice, choice)
        members = enum.__members__
        if named := match_names([str(name)], members):
            return members[named[str(name)]]
        for member in enum:
            if member.value == value:
                return member
        cure = "Give both sides the same choices."
        raise unmatched(f"{self.label}, {enum.__name__}", "member", str(name), list(members), cure)


def _plain_choice(member: Enum, hint: object, field: Field | None) -> object:
    """Return the other side's enum member as the text or number that this side's hint asks for."""
    if field is not None and field.choices:
        for choice in field.choices:
            if choice == member.value or fold(str(choice)) == fold(member.name):
                return choice
    if hint in (str, int):
        return member.value if type(member.value) is hint or hint is int else member.name
    return member


def _signature(function: Callable[..., Any], label: str) -> inspect.Signature:
    if inspect.iscoroutinefunction(function) or inspect.isgeneratorfunction(function):
        raise InputError(f"{label}: is async or a generator. Wrap it in a function that returns.")
    try:
        return inspect.signature(function)
    except (TypeError, ValueError) as error:
        raise InputError(f"{label}: has no signature. Wrap it in a Python function.") from error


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
        spellings = [comparable(member.value), member.name, f"{enum.__name__}.{member.name}"]
        if textual:
            spellings = [each.lower() if isinstance(each, str) else each for each in spellings]
            spellings.append(from_text(str(member.value)))
        aliases |= dict.fromkeys(spellings, member.name)
    return aliases
