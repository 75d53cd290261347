"""The ISCAS .bench format."""

import re
from pathlib import Path

from qaml_dwave.errors import did_you_mean
from qaml_dwave.files.text import read_text
from qaml_dwave.logic.network import FALSE, TRUE, Network
from qaml_dwave.programs.circuits.netlist import (
    Circuit,
    Gate,
    Netlist,
    Operation,
    at,
    check_gates,
    code_lines,
    sequential,
)

_PORT = re.compile(r"(INPUT|OUTPUT)\s*\(([^=]*)\)\s*;?", re.IGNORECASE)
_GATE = re.compile(r"([^\s=]+)\s*=\s*(\w+)(?:\s*\((.*)\))?\s*;?")
_REGISTERS = ("DFF", "DFFR", "DFFRSE", "SDFF", "FF", "LATCH", "DLATCH")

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
    netlist = Netlist(path)
    for line, code in code_lines(text):
        if gate := _GATE.fullmatch(code):
            netlist.drive(gate[1], _gate(path, line, gate[2].upper(), _names(gate[3] or "")))
        elif port := _PORT.fullmatch(code):
            ports = netlist.inputs if port[1].upper() == "INPUT" else netlist.outputs
            ports.update(dict.fromkeys(_names(port[2]), line))
        else:
            forms = "Write INPUT(a), OUTPUT(y) or y = AND(a, b)."
            raise at(path, line, f"cannot read {code[:60]!r}. {forms}")
    return netlist.build()


def _names(listing: str) -> list[str]:
    return listing.replace(",", " ").split()


def _gate(path: Path, line: int, kind: str, fanin: list[str]) -> Gate:
    if kind in _REGISTERS:
        raise sequential(path, line, kind)
    if kind not in _KINDS:
        hint = did_you_mean(kind, _KINDS) or f" Use {', '.join(_KINDS)}, or convert to BLIF."
        raise at(path, line, f"unknown gate {kind!r}.{hint}")
    operation, arity = _KINDS[kind]
    if len(fanin) != arity and (arity is not None or not fanin):
        wanted = "at least 1" if arity is None else arity
        raise at(path, line, f"{kind} has {len(fanin)} inputs. Give it {wanted}.")
    return Gate(operation, fanin, line)
