"""Equations as a side."""

from collections.abc import Mapping

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.logic.digits import Digits
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Codes
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import Literal
from qaml_dwave.logic.words import NotEncodableError
from qaml_dwave.programs.answers import Answers
from qaml_dwave.programs.expressions.blasting import Blaster, Term
from qaml_dwave.programs.expressions.gates import GateBuilder
from qaml_dwave.programs.expressions.syntax import check_names, parse_expression
from qaml_dwave.programs.expressions.vectors import Sort, Vector, evaluate, field_vectors
from qaml_dwave.programs.models import VECTOR_WIDTH, ModelProgram
from qaml_dwave.programs.problem import Outcome, Side
from qaml_dwave.programs.source import Source, Terms, unmatched

_UNDEFINED = Outcome({}, "divides by zero, or has a negative shift or power", raised="undefined")


class EquationSource(Source):
    def __init__(self, equations: Mapping[str, str], side: str) -> None:
        self.label = f"{side} equations"
        self.equations = {
            name: parse_expression(text, f"{side}.equations.{name}")
            for name, text in equations.items()
        }
        self.used = {name for each in self.equations.values() for name in each.names}

    @property
    def numerals(self) -> list[str]:
        """The equations that are only a whole number."""
        roots = {name: each.steps[-1][0] for name, each in self.equations.items()}
        return [name for name, root in roots.items() if type(getattr(root, "value", None)) is int]

    def bind(self, terms: Terms) -> Side:
        known = dict.fromkeys(terms.inputs)
        for name, expression in self.equations.items():
            check_names(expression, known, terms.fields, self.equations)
            if name in known:
                raise InputError(f"{expression.place}: {name!r} is an input. Rename the equation.")
            known[name] = None
        for name in terms.outputs:
            if name not in self.equations:
                cure = "Each output needs one."
                raise unmatched(self.label, "equation", name, list(self.equations), cure)
        program = EquationProgram(self, terms)
        program.run(np.empty((0, len(terms.fields)), dtype=np.uint64))
        model = self._model(terms)
        if model is None or any(n in known and n not in model.signals for n in terms.signals):
            return Side(self.label, program, model)
        return Side(self.label, ModelProgram(model, terms.signals), model)

    def _model(self, terms: Terms) -> Model | None:
        builder = GateBuilder(terms.fields)
        built: dict[str, Literal | None] = {}
        for name, expression in self.equations.items():
            built[name] = builder.build(expression, built)
        literals = {name: literal for name, literal in built.items() if literal is not None}
        # Another side's enum may give the values 0 and 1 other names.
        renamed = any({0, 1} & terms.aliases.get(name, {}).keys() for name in terms.outputs)
        if renamed or not literals.keys() >= set(terms.outputs):
            return None
        outputs = {name: literals.pop(name) for name in terms.outputs}
        return Model(Encoding(terms.fields, builder.bits), builder.network, outputs, literals)


class EquationProgram:
    width = VECTOR_WIDTH

    def __init__(self, source: EquationSource, terms: Terms) -> None:
        self._source, self._terms, self._answers = source, terms, Answers(terms)

    @property
    def truths(self) -> list[str]:
        """The equations that give truth values."""
        known = self._evaluate(np.empty((0, len(self._terms.fields)), dtype=np.uint64))
        return [name for name in self._source.equations if known[name].sort is Sort.TRUTH]

    def blast(self, digits: Digits) -> dict[str, Term]:
        """Return each output as gates over the digits, or raise `NotEncodableError`."""
        blaster, terms = Blaster(digits), self._terms
        for name, expression in self._source.equations.items():
            blaster.define(name, expression)
        outputs = {name: blaster.value(name) for name in terms.outputs}
        for name, term in outputs.items():
            aliases = terms.aliases.get(name, {})
            numbers_renamed = not all(isinstance(spelling, str) for spelling in aliases)
            if numbers_renamed or (term.texts and (aliases or terms.textual)):
                raise NotEncodableError(f"the other side spells the values of {name} its own way")
        return outputs

    def run(self, inputs: Codes) -> list[Outcome]:
        known = self._evaluate(inputs)
        undefined = np.zeros(len(inputs), dtype=bool)
        for name in self._terms.outputs:
            undefined |= known[name].undefined
        names = [name for name in self._terms.answers if name in self._source.equations]
        columns = [np.broadcast_to(known[name].data, len(inputs)).tolist() for name in names]
        return [
            _UNDEFINED if failed else self._answers.outcome(dict(zip(names, row, strict=True)))
            for failed, *row in zip(undefined, *columns, strict=True)
        ]

    def _evaluate(self, inputs: Codes) -> dict[str, Vector]:
        known = field_vectors(self._terms.fields, inputs, self._source.used)
        for name, expression in self._source.equations.items():
            known[name] = evaluate(expression, known)
        return known
