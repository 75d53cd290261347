"""Random small models, and a plain evaluator that shares no code with the product's."""

import itertools

from hypothesis import strategies as st

from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import Network
from qaml_dwave.paper.hamiltonians.functions import apply_function

FIELDS = tuple(Field.boolean(name) for name in "abc")
INPUTS = list(itertools.product((0, 1), repeat=len(FIELDS)))
OUTPUTS = ("y", "z")

# A recipe is a list of gates: one of the 16 functions, and two earlier wires counted from the end.
recipes = st.lists(
    st.tuples(st.integers(0, 15), st.integers(0, 4), st.integers(0, 4)), min_size=2, max_size=3
)


def _wires(recipe, inputs, gate):
    wires = list(inputs)
    for function, left, right in recipe:
        wires.append(gate(function, wires[-1 - left % len(wires)], wires[-1 - right % len(wires)]))
    return wires[-len(OUTPUTS) :]


def evaluate(recipe, inputs):
    return _wires(recipe, inputs, apply_function)


def model_of(recipe):
    network = Network()

    def gate(function, a, b):
        # With one row unlike the other three it is a product; otherwise it is a parity.
        f00, f01, f10, f11 = ((function >> row) & 1 for row in range(4))
        if f00 ^ f01 ^ f10 ^ f11:
            odd = next(
                row for row in range(4) if (function >> row & 1) == (function.bit_count() == 1)
            )
            return network.and_(a ^ (odd < 2), b ^ (odd % 2 == 0)) ^ (function.bit_count() == 3)
        return network.xor(a if f00 ^ f10 else 0, b if f00 ^ f01 else 0) ^ f00

    outputs = _wires(recipe, [network.input(field.name) for field in FIELDS], gate)
    return Model(
        Encoding(FIELDS, boolean_bits(FIELDS)), network, dict(zip(OUTPUTS, outputs, strict=True))
    )
