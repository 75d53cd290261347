"""Settling the inputs and outputs, from what was declared and what the sides say of themselves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, FieldKind, random_codes
from qaml_dwave.programs.answers import unnamed_outputs
from qaml_dwave.programs.commands import CommandSource
from qaml_dwave.programs.equations import EquationSource
from qaml_dwave.programs.functions.side import FunctionSource
from qaml_dwave.programs.logged import infer_field
from qaml_dwave.programs.logs import LogSource
from qaml_dwave.programs.ported import PortedSource
from qaml_dwave.programs.source import Source, Terms

Kind = TypeVar("Kind", bound=Source)

_TRIAL_RUNS = 8
_NAME_OUTPUTS = "Name the outputs with `outputs` (--outputs)."


@dataclass
class Agreement:
    """`sources` holds the specification's before the implementation's, so it has the first say."""

    sources: Sequence[Source]
    declared: Sequence[Field]
    outputs: Sequence[str]
    signals: Sequence[str]
    notices: list[str] = field(default_factory=list)

    def align_ports(self) -> None:
        ported = sorted(self._of(PortedSource), key=lambda each: not each.ports.named)
        for follower in ported[1:]:
            follower.follow(ported[0], self.notices)

    def fields(self) -> tuple[Field, ...]:
        names = self._input_names()
        if not names:
            raise InputError(
                "The sides do not say what the inputs are. Declare them in [inputs] (--input)."
            )
        declared = {each.name: each for each in self.declared}
        fields = {name: declared.get(name) or self._stated_field(name) for name in names}
        inferred = {name: self._logged_field(name) for name, each in fields.items() if not each}
        if inferred:
            kinds = listed(map(_in_words, inferred.values()))
            self.notices.append(f"Inputs were inferred from the logged values: {kinds}.")
        return tuple(each or inferred[name] for name, each in fields.items())

    def output_names(
        self, terms: Terms, legal: Callable[[Codes], BoolArray] | None
    ) -> tuple[str, ...]:
        """Return the outputs, given terms that have none yet."""
        if self.outputs:
            return tuple(self.outputs)
        names = (
            self._stated_outputs()
            or self._logged_outputs(terms.inputs)
            or self._equation_outputs()
            or self._hinted_outputs()
            or self._tried_outputs(terms, legal)
        )
        if not names:
            raise InputError(f"The sides have no output in common. {_NAME_OUTPUTS}")
        return tuple(names)

    def _of(self, kind: type[Kind]) -> list[Kind]:
        return [source for source in self.sources if isinstance(source, kind)]

    def _input_names(self) -> list[str]:
        declared = [each.name for each in self.declared]
        functions = self._of(FunctionSource)
        required = [name for each in functions[:1] for name in each.inputs]
        if declared and len(match_names(required, declared)) == len(required):
            return declared
        if required or (functions and functions[0].parameters and not declared):
            optional = self._optional_inputs(functions[0])
            chosen = {*required, *optional, *declared}
            own = [name for name in functions[0].parameters if name in chosen]
            return list(dict.fromkeys(own + declared))
        ported = sorted(self._of(PortedSource), key=lambda each: not each.ports.named)
        stated = [each.inputs for each in (*functions, *ported) if each.inputs]
        if ported and not ported[0].ports.named and self._has_log_as_wide_as(ported[0]):
            return self._logged_columns()[: len(ported[0].inputs)]
        if ported and stated[0] is ported[0].inputs:
            return list(max((each.inputs for each in ported), key=len))
        return list(stated[0]) if stated else self._logged_inputs()

    def _optional_inputs(self, first: FunctionSource) -> list[str]:
        """Return the parameters with a default that both sides take, if their hints bound them."""
        functions, logs = self._of(FunctionSource), self._of(LogSource)
        return [
            name
            for name in first.parameters
            if all(each.accepts(name) for each in functions)
            and all(each.table.find(name) for each in logs)
            and all(name in each.inputs for each in self._of(PortedSource))
            and any(each.field(name) or name in each.inputs for each in functions)
        ]

    def _has_log_as_wide_as(self, source: Source) -> bool:
        return len(self._logged_columns()) == len(source.inputs) + len(source.outputs)

    def _logged_columns(self) -> list[str]:
        """Return the columns that every log has, but not the signals."""
        tables = [log.table for log in self._of(LogSource)]
        names = list(tables[0].names) if tables else []
        for table in tables[1:]:
            if table.has_header == tables[0].has_header:
                names = list(match_names(names, table.names))
        return _without(names, self.signals)

    def _logged_inputs(self) -> list[str]:
        columns = self._logged_columns()
        answers = [*self.outputs, *(n for e in self._of(EquationSource) for n in e.equations)]
        if not answers and len(columns) > 1:
            self.outputs = answers = columns[-1:]
            self.notices.append(
                f"The last column, {columns[-1]}, was taken as the only output. {_NAME_OUTPUTS}"
            )
        return _without(columns, answers)

    def _stated_field(self, name: str) -> Field | None:
        sources = (*self._of(FunctionSource), *self._of(PortedSource))
        return next(filter(None, (source.field(name) for source in sources)), None)

    def _logged_field(self, name: str) -> Field:
        columns = [found for log in self._of(LogSource) if (found := log.table.find(name))]
        if columns:
            return infer_field(name, columns)
        raise InputError(
            f"Nothing says which values the input {name!r} takes. Hint it as bool, Literal, an "
            f"Enum or Annotated[int, range(101)], or declare it: --input {name}=0..100, or "
            f"{name} = {{ min = 0, max = 100 }} under [inputs]."
        )

    def _stated_outputs(self) -> list[str]:
        naming = [each for each in self.sources if each.outputs]
        naming.sort(key=lambda each: isinstance(each, PortedSource) + _is_unnamed(each))
        if not naming or (_is_unnamed(naming[0]) and self._has_log_as_wide_as(naming[0])):
            return []
        names = _without(naming[0].outputs, self.signals)
        for other in naming[1:]:
            if len(extra := _without(other.outputs, self.signals)) > len(names):
                left = listed(_without(extra, names))
                self.notices.append(f"Only {other.label} gives {left}, so that is not compared.")
        return names

    def _logged_outputs(self, inputs: Sequence[str]) -> list[str]:
        columns = self._logged_columns()
        names = _without(columns, inputs)
        if len(names) == len(columns):
            names = columns[len(inputs) :]
        for source in self._of(EquationSource):
            names = list(match_names(source.equations, names))
        arities = [each.arity for each in self._of(FunctionSource) if each.arity]
        if arities and 0 < arities[0] < len(names):
            names = names[-arities[0] :]
            self.notices.append(f"The outputs were taken to be {listed(names)}. {_NAME_OUTPUTS}")
        return names

    def _equation_outputs(self) -> list[str]:
        """Return the equations that both sides have, or else those that no other reads."""
        sources = self._of(EquationSource)
        if not sources:
            return []
        first, *others = sources
        everything = _without([n for each in sources for n in each.equations], self.signals)
        own = _without(list(first.equations), self.signals)
        if others:
            names = [name for name in own if name in others[0].equations]
        elif len(own) in [each.arity for each in self._of(FunctionSource)]:
            names = own
        else:
            names = [name for name in own if name not in first.used]
        if left := [name for name in everything if name not in names]:
            self.notices.append(f"The equations {listed(left)} are not compared. {_NAME_OUTPUTS}")
        return names

    def _hinted_outputs(self) -> Sequence[str]:
        arities = [each.arity for each in self._of(FunctionSource) if each.arity]
        return unnamed_outputs(min(arities) - len(self.signals)) if arities else ()

    def _tried_outputs(self, terms: Terms, legal: Callable[[Codes], BoolArray] | None) -> list[str]:
        """Run a side until it answers, which is the only way left to see its outputs."""
        runnable: list[Source] = [*self._of(FunctionSource), *self._of(CommandSource)]
        if not runnable:
            return []
        program, label = runnable[0].bind(terms).program, runnable[0].label
        assert program is not None
        codes = random_codes(terms.fields, 4096 if legal else _TRIAL_RUNS, np.random.default_rng(0))
        failure = "no legal input was found"
        for count, row in enumerate((codes[legal(codes)] if legal else codes)[:_TRIAL_RUNS], 1):
            outcome = program.run(row[None])[0]
            if outcome.failure is None:
                runs = "one extra run" if count == 1 else f"{count} extra runs"
                self.notices.append(f"Finding the outputs of {label} took {runs}. {_NAME_OUTPUTS}")
                return _without(list(outcome.values), self.signals)
            failure = outcome.failure
            if outcome.hung:
                break
        raise InputError(f"{label}: gave no answer on trial ({failure}). Mend it. {_NAME_OUTPUTS}")


def _is_unnamed(source: Source) -> bool:
    return isinstance(source, PortedSource) and not source.ports.named


def _without(names: Sequence[str], unwanted: Sequence[str]) -> list[str]:
    gone = set(match_names(unwanted, names).values())
    return [name for name in names if name not in gone]


def _in_words(field: Field) -> str:
    if field.kind is FieldKind.INTEGER:
        return f"{field.name} {field.low}..{field.low + field.size - 1}"
    return f"{field.name} ({field.size} choices)" if field.choices else f"{field.name} bool"
