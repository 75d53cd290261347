"""Fields as the binary digits of their codes, so that a network can compute with any input."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from qaml_dwave.logic.columns import Column, pack
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Codes, Field
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.logic.words import MOST_NODES, Arithmetic, Word


class Digits:
    """A network with one input for each digit. `names` has each field's, lowest first.

    Digits can spell a code that a field does not have. Every literal and word that is built on
    them means something only where `in_range` holds.
    """

    def __init__(self, fields: Sequence[Field], most_nodes: int = MOST_NODES) -> None:
        self.fields = tuple(fields)
        self.network = Network()
        self.arithmetic = Arithmetic(self.network, most_nodes)
        self.names = [
            [f"{field.name} bit {place}" for place in range((field.size - 1).bit_length())]
            for field in fields
        ]
        spelled = [Word.unsigned([self.network.input(n) for n in names]) for names in self.names]
        pairs = list(zip(spelled, fields, strict=True))
        self.in_range = self.network.all_of(
            self.arithmetic.less(word, Word.constant(field.size))
            for word, field in pairs
            if word.high >= field.size
        )
        self._codes = [Word.within(word.bits, 0, field.size - 1) for word, field in pairs]

    def integer(self, position: int) -> Word:
        """Return the value of the integer or Boolean field at this position."""
        code, low = self._codes[position], self.fields[position].low
        return self.arithmetic.add(code, Word.constant(low)) if low else code

    def has_code(self, position: int, code: int) -> Literal:
        return self.arithmetic.equal(self._codes[position], Word.constant(code))

    def literals(self, encoding: Encoding) -> dict[str, Literal]:
        """Return the literal of each of an encoding's bits, by name, as `Network.graft` takes."""
        return dict(zip(encoding.names, map(self._literal, encoding.bits), strict=True))

    def columns(self, codes: Codes) -> dict[str, Column]:
        """Return each digit's column on these inputs."""
        return {
            name: pack(codes[:, position] >> np.uint64(place) & np.uint64(1))
            for position, names in enumerate(self.names)
            for place, name in enumerate(names)
        }

    def decode(self, values: Mapping[str, bool]) -> Codes:
        """Return the one input that these values of all the digits spell."""
        row = [sum(values[name] << at for at, name in enumerate(names)) for names in self.names]
        return np.array([row], dtype=np.uint64)

    def _literal(self, condition: Condition) -> Literal:
        words, x = self.arithmetic, self._codes[condition.column]
        if condition.sign:
            x = (words.subtract if condition.sign > 0 else words.add)(
                x, self._codes[condition.other]
            )
        tests = [
            words.less(x, Word.constant(math.ceil(bound))) ^ is_lower
            for bound, is_lower in ((condition.low, 1), (condition.high, 0))
            if bound is not None
        ]
        among = (words.equal(x, Word.constant(code)) for code in condition.among)
        inside = self.network.all_of(tests) if tests else self.network.any_of(among)
        return inside ^ condition.negated
