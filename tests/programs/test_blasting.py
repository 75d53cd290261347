import random

import numpy as np
import pytest

from qaml_dwave.logic.columns import unpack, unpack_many
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.digits import Digits
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Field, enumerate_codes, input_count, random_codes
from qaml_dwave.logic.words import NotEncodableError
from qaml_dwave.programs.expressions.assumption import assumption
from qaml_dwave.programs.expressions.blasting import Blaster
from qaml_dwave.programs.expressions.syntax import parse_expression
from qaml_dwave.programs.expressions.vectors import evaluate, field_vectors
from tests.support.expressions import ARITHMETIC, LOGIC, random_expression

FIELDS = [
    Field.boolean("p"),
    Field.integer("n", -2, 3),
    Field.integer("m", -9, 3),
    Field.choice("gear", [1, 5, -4]),
    Field.choice("mode", ["up", "", 0]),
]
EVERY = enumerate_codes(FIELDS, 0, input_count(FIELDS))
LEAVES = ["p", "n", "m", "m", "gear", "0", "1", "4", "7", "(-3)", "(mode == 'up')", "(not mode)"]
LEAVES += ["(m < -1.5)", "(2.0 == n)", "(mode == n)", "((mode or gear) in (5, 'up'))"]
FORMS = [*LOGIC, *ARITHMETIC, "~{}", "+{}", "{} ** n", "{} >> {}", "{} > {}", "{} >= {}"]
FORMS += ["int({})", "bool({})", "{} not in ({}, {})", "{} // {}", "{} % {}"]


def blasted(text, fields, codes):
    """Return the gates' value on each input, or None where they say that it is undefined."""
    digits = Digits(fields)
    blaster = Blaster(digits)
    blaster.define("y", parse_expression(text, "y"))
    term = blaster.value("y")
    literals = [term.undefined, *term.number.bits, *term.texts.values()]
    columns = digits.network.evaluate(literals, digits.columns(codes), len(codes))
    width = len(term.number.bits)
    undefined, bits, texts = np.hsplit(unpack_many(columns, len(codes)), [1, 1 + width])
    weights = np.array([*(2**at for at in range(width - 1)), -(2 ** (width - 1))], dtype=object)
    values = bits.astype(object) @ weights
    for word, holds in zip(term.texts, texts.T, strict=True):
        values[holds] = word
    return np.where(undefined[:, 0], None, values).tolist()


def computed(text, fields, codes):
    expression = parse_expression(text, "y")
    vector = evaluate(expression, field_vectors(fields, codes, set(expression.names)))
    values = np.where(vector.undefined, None, vector.data.astype(object))
    return np.broadcast_to(values, len(codes)).tolist()


def test_gates_compute_what_the_interpreter_does():
    rng = random.Random(0)
    for _ in range(300):
        text = random_expression(rng, LEAVES, FORMS, 3)
        assert blasted(text, FIELDS, EVERY) == computed(text, FIELDS, EVERY), text


@pytest.mark.parametrize(
    "text",
    ["a * b", "a // b", "b % a", "(a ^ b) >> (a & 127)", "'x' if a > -b else 'y' if a else b"],
)
def test_words_of_64_bits_never_overflow(text):
    fields = [Field.integer("a", 0, 2**64 - 1), Field.integer("b", -(2**63), 2**63 - 1)]
    codes = random_codes(fields, 40, np.random.default_rng(0))
    codes[:4] = np.array([[0, 0], [2**64 - 1, 0], [1, 2**63], [2**64 - 1] * 2], dtype=np.uint64)
    assert blasted(text, fields, codes) == computed(text, fields, codes)


def test_an_assumption_is_a_literal_that_fails_where_it_is_undefined():
    digits, legal = Digits(FIELDS), assumption("not 6 // n == m", FIELDS)
    (column,) = digits.network.evaluate([legal.literal(digits)], digits.columns(EVERY), len(EVERY))
    assert unpack(column, len(EVERY)).tolist() == legal(EVERY).tolist()


def test_digits_give_each_kind_of_input_bit_and_know_their_range():
    digits = Digits(FIELDS)
    bits = [Condition(0, low=1), ~Condition(2, low=5, high=9), Condition(3, among=(2,))]
    bits += [Condition.exceeds(FIELDS, 2, 1), Condition(1, high=7, other=2, sign=-1)]
    encoding = Encoding(FIELDS, bits)
    literals = digits.literals(encoding)
    columns = digits.network.evaluate(literals.values(), digits.columns(EVERY), len(EVERY))
    assert dict(zip(literals, columns, strict=True)) == encoding.columns(EVERY)
    wider = [Field.integer("", 0, 2 ** len(names) - 1) for names in digits.names]
    spelled = enumerate_codes(wider, 0, input_count(wider))
    (inside,) = digits.network.evaluate([digits.in_range], digits.columns(spelled), len(spelled))
    assert spelled[unpack(inside, len(spelled))].tolist() == EVERY.tolist()


@pytest.mark.parametrize("text", ["n / 2 > 0", "int(n * 0.5)", "1.5 if p else 2", "0.5"])
def test_floating_point_has_no_gates(text):
    with pytest.raises(NotEncodableError, match="floating point"):
        blasted(text, FIELDS, EVERY)


def test_arithmetic_past_the_size_limit_is_refused():
    with pytest.raises(NotEncodableError, match="more than 500 gates"):
        assumption("m ** 9 > n", FIELDS).literal(Digits(FIELDS, most_nodes=500))
