"""A Python function as a side."""

import contextlib
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed, match_names, without
from qaml_dwave.logic.fields import Field, Value
from qaml_dwave.programs.answers import Answers, from_text
from qaml_dwave.programs.comparing.showing import as_value
from qaml_dwave.programs.functions import hints
from qaml_dwave.programs.functions.arguments import Parameter
from qaml_dwave.programs.functions.calling import Caller, Memory
from qaml_dwave.programs.functions.importing import Folder
from qaml_dwave.programs.functions.running import CAN_ISOLATE, IsolatedProgram, LocalProgram
from qaml_dwave.programs.problem import Side
from qaml_dwave.programs.source import (
    DEFAULT_TIMEOUT,
    SWITCH_ALIASES,
    Aliases,
    Source,
    Terms,
    unmatched,
)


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
        self._takes_any = [each.name for each in everything if each.kind is each.VAR_KEYWORD]
        self._starred = [each.name for each in everything if each.kind is each.VAR_POSITIONAL]
        self._memory: Memory = {}
        self.parameters = {
            each.name: each
            for each in everything
            if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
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
        self._returns = hints.hinted_class(returned)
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
        program = runner(caller.outcome, self._setting, lambda _: caller.timeout)
        return Side(self.label, program, arguments=caller.arguments)

    def caller(self, terms: Terms) -> Caller:
        self._check_returned(terms)
        keywords = self._keywords(terms)
        fed = [
            Parameter(self.label, own, self._hints.get(own), self._namespace, field)
            for field, own in zip(terms.fields, keywords.values(), strict=True)
        ]
        terms.caveats.extend(
            f"{each.name} tried only on whole numbers"
            for each in fed
            if each.is_real_on_whole_numbers
        )

        terms.caveats.extend(
            f"Python's own {name} imported in place of the neighbour of that name"
            for name in (self._folder.passed_over() if self._folder else ())
        )

        def arguments(row: Sequence[int]) -> dict[str, Any]:
            return {each.name: each.argument(code) for each, code in zip(fed, row, strict=True)}

        positional = (p for p in self.parameters.values() if p.kind is p.POSITIONAL_ONLY)
        return Caller(
            self.function,
            arguments,
            {each.name: each.default for each in positional},
            Answers(terms),
            self._folder,
            terms.timeout or self._timeout or DEFAULT_TIMEOUT,
            self._returns,
            self._memory,
            is_trial=not terms.outputs,
        )

    def _keywords(self, terms: Terms) -> dict[str, str]:
        """Return the keyword under which each input is passed."""
        keywords = match_names(terms.inputs, self.parameters)
        keywords |= self._by_position(terms, keywords)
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
        terms.caveats.extend(f"{name} left at its default" for name in fixed)
        terms.caveats.extend(f"*{name} left empty" for name in self._starred)
        if len(keywords) == len(terms.inputs):
            terms.caveats.extend(f"**{name} left empty" for name in self._takes_any)
        return {name: keywords.get(name, name) for name in terms.inputs}

    def _by_position(self, terms: Terms, by_name: Mapping[str, str]) -> dict[str, str]:
        """Match the inputs that no parameter is named after, if as many parameters lack one."""
        inputs = [name for name in terms.inputs if name not in by_name]
        own = [name for name in self.inputs if name not in by_name.values()]
        if not own or len(own) != len(inputs):
            return {}
        pairs = listed(f"{mine} as {name}" for name, mine in zip(inputs, own, strict=True))
        terms.caveats.append(f"parameters matched by position ({pairs})")
        terms.notices.append(f"{self.label}: its parameters were matched by position ({pairs}).")
        return dict(zip(inputs, own, strict=True))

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
        spellings = [as_value(member.value), member.name, f"{enum.__name__}.{member.name}"]
        if textual:
            spellings = [each.lower() if isinstance(each, str) else each for each in spellings]
            spellings.append(from_text(str(member.value)))
        aliases |= dict.fromkeys(spellings, member.name)
    return aliases
