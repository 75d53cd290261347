"""Buses: ports such as ``A[0]`` to ``A[15]``, read and driven as one integer."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from qaml_dwave.logic.columns import pack, unpack_many
from qaml_dwave.logic.digits import Digits
from qaml_dwave.logic.fields import Codes, Field, Value
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.logic.words import Word
from qaml_dwave.programs.models import VECTOR_WIDTH
from qaml_dwave.programs.problem import Outcome

_INDEXED = re.compile(r"(.+?) ?[\[<(](-?\d{1,6})[\]>)]")
_NUMBERED = re.compile(r"(.*?[^\d_])_?(\d{1,6})_?")


@dataclass(frozen=True)
class Bus:
    """Ports that together hold one integer.

    `ports` run from the least significant. Unless `is_indexed`, they are like a0 and a1.
    """

    name: str
    ports: tuple[str, ...]
    is_indexed: bool
    is_signed: bool = False
    first_index: int = 0

    @property
    def bounds(self) -> tuple[int, int]:
        size = 2 ** len(self.ports)
        return (-size // 2, size // 2 - 1) if self.is_signed else (0, size - 1)

    def holds(self, low: int, high: int) -> bool:
        """Return whether its bits can spell all these values, unsigned or in two's complement."""
        least, greatest = replace(self, is_signed=low < 0).bounds
        return least <= low and high <= greatest

    def word(self, bits: Sequence[Literal]) -> Word:
        return Word(tuple(bits), *self.bounds) if self.is_signed else Word.unsigned(bits)


def find_buses(ports: Sequence[str]) -> list[Bus]:
    """Return each run of two or more ports that share a name and are numbered without a gap.

    >>> [(bus.name, bus.ports) for bus in find_buses(["A[1]", "A[0]", "cin", "N1", "N2"])]
    [('A', ('A[0]', 'A[1]'))]
    """
    runs: dict[tuple[str, bool], list[tuple[int, str]]] = {}
    for port in ports:
        indexed = _INDEXED.fullmatch(port)
        if found := indexed or _NUMBERED.fullmatch(port):
            runs.setdefault((found[1], bool(indexed)), []).append((int(found[2]), port))
    buses, taken = [], set(ports)
    for (name, is_indexed), run in sorted(runs.items(), key=lambda item: not item[0][1]):
        numbers, members = zip(*sorted(run), strict=True)
        first = numbers[0] if is_indexed else 0
        if len(run) > 1 and name not in taken and numbers == tuple(range(first, first + len(run))):
            buses.append(Bus(name, members, is_indexed, first_index=first))
            taken.add(name)
    return buses


def grouped(ports: Sequence[str], buses: Sequence[Bus]) -> tuple[str, ...]:
    """Return the ports, with each bus's name in place of its bits."""
    owners = {port: bus.name for bus in buses for port in bus.ports}
    return tuple(dict.fromkeys(owners.get(port, port) for port in ports))


@dataclass(frozen=True, eq=False)
class BusProgram:
    """A circuit whose inputs and outputs are integers.

    `inputs` gives each input of the network its field's position, and its binary place there.
    `care` holds, for an output with don't-cares, where all its bits are specified.
    """

    fields: Sequence[Field]
    network: Network
    inputs: Mapping[str, tuple[int, int]]
    outputs: Mapping[str, Word]
    care: Mapping[str, Literal]

    @property
    def width(self) -> int:
        return VECTOR_WIDTH

    def run(self, inputs: Codes) -> list[Outcome]:
        count = len(inputs)
        # The sum wraps around, which gives a negative value its two's complement.
        values = inputs + np.array([each.low % 2**64 for each in self.fields], dtype=np.uint64)
        given = {
            name: pack(values[:, position] >> np.uint64(place) & np.uint64(1))
            for name, (position, place) in self.inputs.items()
        }
        columns = iter(self.network.evaluate(self._literals(), given, count))
        answers: list[dict[str, Value | None]] = [{} for _ in range(count)]
        for name, word in self.outputs.items():
            bits = unpack_many([next(columns) for _ in word.bits], count)
            packed = np.packbits(bits, axis=1, bitorder="little")
            for answer, row, is_negative in zip(answers, packed, bits[:, -1].tolist(), strict=True):
                answer[name] = int.from_bytes(row.tobytes(), "little") - (
                    is_negative << len(word.bits)
                )
        for name, is_specified in zip(self.care, unpack_many(list(columns), count).T, strict=True):
            for row in np.flatnonzero(~is_specified):
                answers[row][name] = None
        return [Outcome(answer) for answer in answers]

    def blast(self, digits: Digits) -> tuple[dict[str, Word], dict[str, Literal]]:
        """Return each output as gates over the digits, and where each of `care` is specified."""
        words = {position: digits.integer(position) for position, _ in self.inputs.values()}
        given = {
            name: words[position].bits[min(place, len(words[position].bits) - 1)]
            for name, (position, place) in self.inputs.items()
        }
        copies = iter(digits.network.graft(self.network, self._literals(), given))
        outputs = {
            name: replace(word, bits=tuple(next(copies) for _ in word.bits))
            for name, word in self.outputs.items()
        }
        return outputs, {name: next(copies) for name in self.care}

    def _literals(self) -> list[Literal]:
        return [*(bit for word in self.outputs.values() for bit in word.bits), *self.care.values()]
