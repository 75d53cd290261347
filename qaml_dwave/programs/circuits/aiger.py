"""AIGER and-inverter graphs, as text (aag) or binary (aig), up to version 1.9."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from qaml_dwave.errors import InputError
from qaml_dwave.files.deadline import in_time
from qaml_dwave.files.text import read_bytes, read_text
from qaml_dwave.logic.network import FALSE, Literal, Network
from qaml_dwave.programs.circuits.circuit import Circuit, Register
from qaml_dwave.programs.circuits.ports import Ports
from qaml_dwave.programs.circuits.reading import at, check_gates, check_ports

_SYMBOL = re.compile(r"([ilob])(\d{1,9}) (.+)")
_UNMODELLED = ("invariant constraints", "justice properties", "fairness constraints")
_MOST_DIGITS = 12

Gates = dict[int, tuple[int, int]]


def read_aiger(path: Path) -> Circuit:
    """Read a graph. Its bad-state properties count as outputs, which is how ABC writes those."""
    data = read_bytes(path)
    return _Reader(path, data if data.startswith(b"aig ") else read_text(path).encode()).circuit()


class _Reader:
    def __init__(self, path: Path, data: bytes) -> None:
        self._path, self._stream, self._line = path, io.BytesIO(data.lstrip()), 0
        self._is_binary = (kind := self._stream.read(4)) == b"aig "
        if kind not in (b"aig ", b"aag "):
            raise at(path, 1, "does not start with aag or aig. Check that it is an AIGER file.")
        self._network = Network()
        self._literals = {0: FALSE}

    def circuit(self) -> Circuit:
        header = [*self._numbers(5, 9, "the header, M I L O A"), 0]
        _, inputs, latches, outputs, ands, bad = header[:6]
        self._check_header(header)
        # The binary form leaves out the literal that each line defines.
        defined = [self._defining(1 + at, 0, 0, "an input")[0] for at in range(inputs)]
        stored = [self._defining(1 + inputs + at, 1, 2, "a latch") for at in range(latches)]
        given = [self._numbers(1, 1, "an output")[0] for _ in range(outputs + bad)]
        gates = self._gates(1 + inputs + latches, ands)
        symbols = dict(self._symbols())
        input_names = self._names(symbols, [("i", at) for at in range(inputs)])
        output_names = self._names(
            symbols, [("o", at) for at in range(outputs)] + [("b", at) for at in range(bad)]
        )
        nets = [f"latch {at} stored" for at in range(latches)]
        for name, literal in zip(input_names + nets, defined + [s[0] for s in stored], strict=True):
            self._define(literal, self._network.input(name))
        for literal in self._ordered(gates):
            self._define(literal, self._network.and_(*map(self._literal, gates[literal])))
        registers = tuple(
            self._register(name, net, *numbers)
            for name, net, numbers in zip(_latch_names(symbols, latches), nets, stored, strict=True)
        )
        named = {kind for kind, _ in symbols}
        counted = ("inputs",) * ("i" not in named) + ("outputs",) * named.isdisjoint("ob")
        ports = Ports(str(self._path), (*input_names,), (*output_names,), counted)
        literals = dict(zip(output_names, map(self._literal, given), strict=True))
        return Circuit(ports, self._network, literals, registers=registers)

    def _check_header(self, header: list[int]) -> None:
        _, inputs, latches, outputs, ands, bad = header[:6]
        check_ports(self._path, inputs, outputs + bad)
        check_gates(self._path, latches + ands)
        for kind, count in zip(_UNMODELLED, header[6:], strict=False):
            if count:
                cure = "Write it without them (ABC's `fold` merges constraints into the outputs)."
                raise at(self._path, 1, f"has {kind}, which are not modelled. {cure}")
        if not outputs + bad or not inputs + latches:
            lacking = "inputs" if outputs + bad else "outputs"
            raise at(self._path, 1, f"declares no {lacking}. Check that the file is whole.")

    def _numbers(self, fewest: int, most: int, what: str) -> list[int]:
        self._line += 1
        words = self._stream.readline(1024).split()
        are_numbers = all(word.isdigit() and len(word) <= _MOST_DIGITS for word in words)
        if not are_numbers or not fewest <= len(words) <= most:
            raise at(self._path, self._line, f"expected {what}. Check that the file is whole.")
        return list(map(int, words))

    def _defining(self, variable: int, fewest: int, most: int, what: str) -> list[int]:
        if not self._is_binary:
            return self._numbers(fewest + 1, most + 1, what)
        return [2 * variable, *(self._numbers(fewest, most, what) if most else ())]

    def _gates(self, first: int, count: int) -> Gates:
        gates: Gates = {}
        for variable in in_time(self._path, range(first, first + count)):
            if self._is_binary:
                literal, left = 2 * variable, 2 * variable - self._delta()
                right = left - self._delta()
            else:
                literal, left, right = self._numbers(3, 3, "an AND gate")
            if literal in gates:
                raise self._damaged(f"the literal {literal} is defined twice")
            gates[literal] = left, right
        return gates

    def _delta(self) -> int:
        """Read a number of seven bits to the byte, lowest first."""
        number = 0
        for shift in range(0, 35, 7):
            if not (byte := self._stream.read(1)):
                break
            number |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                return number
        raise self._damaged("its AND gates are cut short")

    def _symbols(self) -> Iterator[tuple[tuple[str, int], str]]:
        for raw in in_time(self._path, self._stream):
            line = raw.decode(errors="replace").strip()
            if line.startswith("c"):
                return
            if symbol := _SYMBOL.fullmatch(line):
                yield (symbol[1], int(symbol[2])), symbol[3].strip()
            elif line:
                raise self._damaged(f"{line[:40]!r} follows what the header counts")

    def _names(self, symbols: dict[tuple[str, int], str], keys: list[tuple[str, int]]) -> list[str]:
        names = [symbols.get(key) or f"{key[0]}{key[1]}" for key in keys]
        if len(set(names)) < len(names):
            raise InputError(f"{self._path}: two ports have one name. Rename one.")
        return names

    def _ordered(self, gates: Gates) -> Iterable[int]:
        if all(max(operands) < literal for literal, operands in gates.items()):
            return sorted(gates)
        graph = {literal: [each & ~1 for each in operands] for literal, operands in gates.items()}
        try:
            return [each for each in TopologicalSorter(graph).static_order() if each in gates]
        except CycleError as error:
            raise self._damaged(f"a loop runs through the literal {error.args[1][0]}") from None

    def _define(self, literal: int, meaning: Literal) -> None:
        if literal & 1 or literal >> 1 in self._literals:
            raise self._damaged(f"the literal {literal} is odd, or is defined twice")
        self._literals[literal >> 1] = meaning

    def _literal(self, literal: int) -> Literal:
        if literal >> 1 not in self._literals:
            raise self._damaged(f"nothing defines the literal {literal}")
        return self._literals[literal >> 1] ^ (literal & 1)

    def _register(self, name: str, net: str, literal: int, data: int, initial: int = 0) -> Register:
        if initial not in (0, 1, literal):
            raise self._damaged(f"the latch {literal} starts at {initial}, not 0, 1 or itself")
        return Register(name, net, self._literal(data), None if initial == literal else initial)

    def _damaged(self, fault: str) -> InputError:
        return InputError(f"{self._path}: {fault}. Write the file again.")


def _latch_names(symbols: dict[tuple[str, int], str], count: int) -> list[str]:
    """Return a name of its own for each latch, since those of one name are taken to start alike."""
    # Yosys lists all the names of a latch.
    names = [symbols.get(("l", at), f"l{at}").split()[0] for at in range(count)]
    times = Counter(names)
    return [name if times[name] == 1 else f"{name} (l{at})" for at, name in enumerate(names)]
