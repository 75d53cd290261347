"""The miter: both sides and the assumption as one network over the fields' binary digits."""

import math
from dataclasses import dataclass

from qaml_dwave.logic.digits import Digits
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import TRUE, Literal
from qaml_dwave.logic.words import MOST_NODES, NotEncodableError, Word
from qaml_dwave.programs.circuits.buses import BusProgram
from qaml_dwave.programs.comparing.tolerance import Tolerance, as_written
from qaml_dwave.programs.expressions.assumption import WrittenAssumption
from qaml_dwave.programs.expressions.blasting import Blaster, Term
from qaml_dwave.programs.expressions.side import EquationProgram
from qaml_dwave.programs.problem import Problem, Side


@dataclass(frozen=True, eq=False)
class Miter:
    """Literals of `digits.network`. The others hold only where `legal` does.

    `legal` holds on every legal input, and on others too if the assumption has no gates.
    `judged` holds where the sides are compared, and `differs` where that shows a bug.
    `unjudged` is where the specification fails: first alone, then with the implementation.
    """

    digits: Digits
    legal: Literal
    judged: Literal
    differs: Literal
    unjudged: tuple[Literal, ...] = ()


def is_exact(problem: Problem) -> bool:
    """Return whether both sides are circuits or equations."""
    return all(
        side.model is not None or isinstance(side.program, EquationProgram | BusProgram)
        for side in (problem.spec, problem.impl)
    )


def build_miter(problem: Problem) -> Miter:
    """Return the miter of an exact problem, or raise `NotEncodableError` if a side has no gates."""
    circuits = (side.model or side.program for side in (problem.spec, problem.impl))
    read = sum(len(each.network) for each in circuits if isinstance(each, Model | BusProgram))
    digits = Digits(problem.fields, MOST_NODES + read)
    network = digits.network
    spec, spec_care = _outputs(problem.spec, digits)
    impl, impl_care = _outputs(problem.impl, digits)
    unequal = network.any_of(
        network.all_of(
            [
                _is_close(spec[name], impl[name], problem.tolerances.of(name), digits) ^ 1,
                spec_care.get(name, TRUE),
                impl_care.get(name, TRUE),
            ]
        )
        for name in problem.outputs
    )
    spec_fails, impl_fails = (
        network.any_of(term.undefined for term in side.values()) for side in (spec, impl)
    )
    legal = network.and_(digits.in_range, _assumed(problem, digits))
    answered = network.and_(legal, spec_fails ^ 1)
    wrong = network.and_(answered, network.or_(impl_fails, unequal))
    alone, both = (network.all_of([legal, spec_fails, impl_fails ^ other]) for other in (1, 0))
    if problem.raises == "compare":
        return Miter(digits, legal, judged=legal, differs=network.or_(wrong, alone))
    return Miter(digits, legal, judged=answered, differs=wrong, unjudged=(alone, both))


def _is_close(spec: Term, impl: Term, tolerance: Tolerance | None, digits: Digits) -> Literal:
    """Return where two values are equal, or are numbers that the tolerance admits."""
    network, words, equal = digits.network, digits.arithmetic, Blaster(digits).equal(spec, impl)
    if not tolerance or equal == TRUE:
        return equal
    size = words.absolute(words.subtract(impl.number, spec.number))
    is_within = words.less(size, Word.constant(math.floor(tolerance.absolute) + 1))
    if ratio := as_written(tolerance.relative):
        allowed = words.multiply(words.absolute(spec.number), Word.constant(ratio.numerator))
        scaled = words.multiply(size, Word.constant(ratio.denominator))
        is_within = network.or_(is_within, words.less(allowed, scaled) ^ 1)
    has_text = network.any_of([*spec.texts.values(), *impl.texts.values()])
    return network.or_(equal, network.and_(is_within, has_text ^ 1))


def _outputs(side: Side, digits: Digits) -> tuple[dict[str, Term], dict[str, Literal]]:
    """Return a side's outputs, and where those with don't-cares are specified."""
    model = side.model
    if isinstance(side.program, BusProgram):
        words, care = side.program.blast(digits)
        return {name: Term(word) for name, word in words.items()}, care
    if model is None:
        assert isinstance(side.program, EquationProgram)
        try:
            return side.program.blast(digits), {}
        except NotEncodableError as reason:
            raise NotEncodableError(f"{side.label}, since {reason}") from None
    wanted = [*model.outputs.values(), *model.care.values()]
    copies = iter(digits.network.graft(model.network, wanted, digits.literals(model.encoding)))
    outputs = {name: Term.truth(next(copies)) for name in model.outputs}
    return outputs, {name: next(copies) for name in model.care}


def _assumed(problem: Problem, digits: Digits) -> Literal:
    if not isinstance(problem.assume, WrittenAssumption):
        return TRUE
    try:
        return problem.assume.literal(digits)
    except NotEncodableError:
        return TRUE
