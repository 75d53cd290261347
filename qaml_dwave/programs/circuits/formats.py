"""Telling the circuit formats apart, and reading a netlist in any of them."""

import re
from pathlib import Path

from qaml_dwave.files.text import read_bytes, read_text
from qaml_dwave.programs.circuits.aiger import read_aiger
from qaml_dwave.programs.circuits.bench import read_bench
from qaml_dwave.programs.circuits.blif import read_blif
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.circuits.genlib import read_genlib
from qaml_dwave.programs.circuits.verilog import read_verilog

SUFFIXES = {
    **{".bench": "bench", ".blif": "blif", ".pla": "pla"},
    **{".aag": "aiger", ".aig": "aiger", ".v": "verilog", ".sv": "verilog"},
}
# A line that only this format has.
_SIGNS = {
    "bench": re.compile(r"^[ \t]*INPUT[ \t]*\(", re.MULTILINE | re.IGNORECASE),
    "blif": re.compile(r"^[ \t]*\.(model|inputs)\s", re.MULTILINE),
    "pla": re.compile(r"^[ \t]*\.i[ \t]+\d", re.MULTILINE),
}
_AIGER = re.compile(rb"a[ai]g( \d+){5}")
_WITH_TOP = re.compile(r"(.+\.(?:v|sv|blif)):([^/\\]+)", re.IGNORECASE)


def circuit_format(path: Path) -> str | None:
    """Return a circuit's format, from its content; None for anything else."""
    if _AIGER.match(read_bytes(path)):
        return "aiger"
    start = read_text(path)[: 2**16]
    return next((kind for kind, sign in _SIGNS.items() if sign.search(start)), None)


def split_top(reference: str) -> tuple[str, str | None]:
    """Split ``design.v:module`` into the file and its top, if it names one."""
    found = _WITH_TOP.fullmatch(reference)
    return (found[1], found[2]) if found else (reference, None)


def read_netlist(path: Path, kind: str, top: str | None, genlib: Path | None) -> Circuit:
    if kind == "verilog":
        return read_verilog(path, top)
    if kind == "blif":
        return read_blif(path, top, read_genlib(genlib) if genlib else None)
    return read_aiger(path) if kind == "aiger" else read_bench(path)
