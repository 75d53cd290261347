"""The ISCAS .bench format."""

import re
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from qaml_dwave.errors import did_you_mean
from qaml_dwave.files.text import read_text
from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.circuits.netlist import Gate, Latch, Netlist, Operation
from qaml_dwave.programs.circuits.reading import at, check_gates, code_lines

_PORT = re.compile(r"(INPUT|OUTPUT)\s*\(([^=]*)\)\s*;?", re.IGNORECASE)
_GATE = re.compile(r"([^\s=]+)\s*=\s*(\w+)(?:\s*\((.*)\))?\s*;?")
_LUT = re.compile(r"([^\s=]+)\s*=\s*LUT\s+0x([0-9a-f]+)\s*\((.*)\)\s*;?", re.IGNORECASE)
# ABC writes none wider.
_MOST_LUT_INPUTS = 15
# Each kind of register, with its initial value if it states one.
_REGISTERS = {"DFF": None, "DFFRSE": None, "DFF0": 0, "DFF1": 1}
_OTHER_REGISTERS = ("DFFR", "SDFF", "FF", "LATCH", "DLATCH")

# Each kind of gate, with its number of inputs if that is fixed.
_KINDS: dict[str, tuple[Operation, int | None]] = {
    "AND": (Network.all_of, None),
    "OR": (Network.any_of, None),
    "XOR": (Network.parity, None),
    "NAND": (lambda network, fanin: network.all_of(fanin) ^ 1, None),
    "NOR": (lambda network, fanin: network.any_of(fanin) ^ 1, None),
    **dict.fromkeys(("XNOR", "NXOR"), (lambda network, fanin: network.parity(fanin) ^ 1, None)),
    **dict.fromkeys(("NOT", "INV"), (lambda _, fanin: fanin[0] ^ 1, 1)),
    **dict.fromkeys(("BUF", "BUFF"), (lambda _, fanin: fanin[0], 1)),
    "GND": (lambda *_: FALSE, 0),
    "VDD": (lambda *_: TRUE, 0),
}


def read_bench(path: Path) -> Circuit:
    text = read_text(path)
    # A gate of n inputs becomes n - 1 gates of two.
    check_gates(path, max(text.count("="), text.count(",")))
    netlist, table_digits = Netlist(path), 0
    for line, code in code_lines(path, text):
        if gate := _GATE.fullmatch(code):
            netlist.drive(gate[1], _gate(path, line, gate[2].upper(), _names(gate[3] or "")))
        elif lut := _LUT.fullmatch(code):
            netlist.drive(lut[1], _lut(path, line, int(lut[2], 16), _names(lut[3])))
            table_digits += len(lut[2])
            check_gates(path, table_digits)
        elif port := _PORT.fullmatch(code):
            ports = netlist.inputs if port[1].upper() == "INPUT" else netlist.outputs
            ports.update(dict.fromkeys(_names(port[2]), line))
        else:
            forms = "Write INPUT(a), OUTPUT(y) or y = AND(a, b)."
            raise at(path, line, f"cannot read {code[:60]!r}. {forms}")
    return netlist.build()


def _names(listing: str) -> list[str]:
    return listing.replace(",", " ").split()


def _gate(path: Path, line: int, kind: str, fanin: list[str]) -> Gate | Latch:
    # ABC writes a plain register as a DFFRSE whose four controls are grounded.
    if kind in _REGISTERS and fanin and {each.lower() for each in fanin[1:]} <= {"gnd"}:
        return Latch(fanin[0], line, _REGISTERS[kind])
    if kind in (*_REGISTERS, *_OTHER_REGISTERS):
        cure = "Write q = DFF(d), with any reset or enable as gates before it."
        raise at(path, line, f"the pins of this {kind} have no agreed meaning. {cure}")
    if kind not in _KINDS:
        hint = did_you_mean(kind, _KINDS) or f" Use {', '.join(_KINDS)}, or convert to BLIF."
        raise at(path, line, f"unknown gate {kind!r}.{hint}")
    operation, arity = _KINDS[kind]
    if len(fanin) != arity and (arity is not None or not fanin):
        wanted = "at least 1" if arity is None else arity
        raise at(path, line, f"{kind} has {len(fanin)} inputs. Give it {wanted}.")
    return Gate(operation, fanin, line)


def _lut(path: Path, line: int, table: int, fanin: list[str]) -> Gate:
    if len(fanin) > _MOST_LUT_INPUTS:
        raise at(path, line, f"a LUT may have up to {_MOST_LUT_INPUTS} inputs. Split this one.")
    if table.bit_length() > 2 ** len(fanin):
        wanted = f"Give it {2 ** len(fanin)} bits, or name more inputs."
        raise at(path, line, f"this LUT's table is too long for its inputs. {wanted}")
    return Gate(partial(_look_up, table), fanin, line)


def _look_up(table: int, network: Network, fanin: Sequence[Literal]) -> Literal:
    """Return bit ``i`` of the table, where the inputs spell ``i``, the first being its lowest."""

    @cache
    def part(bits: int, inputs: int) -> Literal:
        if not inputs:
            return TRUE if bits else FALSE
        high, low = divmod(bits, 1 << 2 ** (inputs - 1))
        return network.choose(fanin[inputs - 1], part(high, inputs - 1), part(low, inputs - 1))

    return part(table, len(fanin))
