"""The assumption that rules out illegal inputs."""

import ast
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.digits import Digits
from qaml_dwave.logic.fields import Codes, Field, input_spans, named_arguments, named_values
from qaml_dwave.logic.network import Literal
from qaml_dwave.programs.expressions.blasting import Blaster
from qaml_dwave.programs.expressions.syntax import Expression, check_names, parse_expression
from qaml_dwave.programs.expressions.vectors import evaluate, field_vectors
from qaml_dwave.programs.functions.guards import describe
from qaml_dwave.programs.legal import Assumption


@dataclass(frozen=True, kw_only=True)
class WrittenAssumption(Assumption):
    """An assumption that is an expression, and so can also be built from gates."""

    expression: Expression

    def literal(self, digits: Digits) -> Literal:
        """Return the literal that holds on legal inputs, or raise `NotEncodableError`."""
        return Blaster(digits).condition(self.expression)


def assumption(assume: str | Callable[..., Any], fields: Sequence[Field]) -> Assumption:
    """Return the test of which inputs are legal. One on which it divides by zero is not."""
    if callable(assume):
        return _called_assumption(assume, fields)
    if not isinstance(assume, str):
        raise InputError("assume: must be an expression in a string, or a function.")
    return written_assumption(parse_expression(assume, "assume"), fields)


def written_assumption(expression: Expression, fields: Sequence[Field]) -> WrittenAssumption:
    check_names(expression, [field.name for field in fields], fields)
    used = set(expression.names)

    def legal(codes: Codes) -> BoolArray:
        result = evaluate(expression, field_vectors(fields, codes, used))
        return np.broadcast_to(result.holds & ~result.undefined, len(codes)).copy()

    legal(np.empty((0, len(fields)), dtype=np.uint64))
    written = (node.value for node, _ in expression.steps if isinstance(node, ast.Constant))
    constants = sorted({sign * each for each in written if type(each) is int for sign in (1, -1)})
    involved = [position for position, field in enumerate(fields) if field.name in used]
    return WrittenAssumption(legal, fields, involved, constants, expression=expression)


def _called_assumption(assume: Callable[..., Any], fields: Sequence[Field]) -> Assumption:
    """The function is given, as keywords, the inputs that it names."""
    parameters = inspect.signature(assume).parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    spans = [span for name, span in input_spans(fields) if takes_any or name in parameters]
    wanted = [position for span in spans for position in range(span.start, span.stop)]
    own = [fields[position] for position in wanted]

    def holds(row: Sequence[int]) -> bool:
        try:
            return bool(assume(**named_arguments(own, [row[at] for at in wanted])))
        except Exception as error:
            raise InputError(
                f"assume: failed on {named_values(fields, row)} ({describe(error)}). "
                "It must take inputs by name, and answer true or false for all of them."
            ) from error

    def legal(codes: Codes) -> BoolArray:
        return np.array([holds(row) for row in codes.tolist()], dtype=bool)

    return Assumption(legal, fields, wanted)
