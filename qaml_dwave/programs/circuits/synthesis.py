"""Where what Yosys makes of Verilog may not be what a simulator does with it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

_DIRECTIVE = re.compile(
    r"(?:(?:synopsys|synthesis)\s|\(\*)[^\n*]{0,80}?\b(parallel_case|translate_off)\b"
    r"|`(?:ifn?def|elsif)\s+(SYNTHESIS|YOSYS)\b"
)
# Yosys reads such a block as `@*`, whatever its list leaves out.
_LEVEL_LIST = re.compile(r"\balways\s*+@\s*+\(?+\s*+(?!\*|(?:pos|neg)edge\b)")
_DIVISIONS = ("$div", "$mod", "$divfloor", "$modfloor")

# Yosys numbers each one-bit net, and writes a constant as "0", "1", "x" or "z".
Bit = int | str
Json = Mapping[str, Any]


def synthesis_caveats(file: str, source: str, module: Json) -> Iterator[str]:
    """Yield the caveats on a source, given its `module` while the cells are still whole words."""
    if found := dict.fromkeys(each[1] or each[2] for each in _DIRECTIVE.finditer(source)):
        yield f"{file} read as for synthesis ({', '.join(found)})"
    if _LEVEL_LIST.search(source):
        yield f"the sensitivity lists of {file} taken to be complete"
    if gaps := dict.fromkeys(filter(None, map(_gap, module["cells"].values()))):
        yield f"Yosys's choice of value for any {' or '.join(gaps)} in {file}"


def _gap(cell: Json) -> str | None:
    """Return how this cell could give x, which Yosys settles as it lowers the cell to gates."""
    kind, pins = cell["type"], cell["connections"]

    def number(parameter: str) -> int:
        return int(cell["parameters"][parameter], 2)

    if kind in _DIVISIONS and "1" not in pins["B"]:
        return "division by zero"
    if kind == "$shiftx":
        may_be_negative = number("B_SIGNED") and pins["B"][-1] != "0"
        if may_be_negative or _greatest(pins["B"]) + len(pins["Y"]) > len(pins["A"]):
            return "select past a vector's end"
    if kind in ("$mem", "$mem_v2") and (width := number("ABITS")):
        bits, first = pins["RD_ADDR"] + pins["WR_ADDR"], number("OFFSET")
        for address in (bits[at : at + width] for at in range(0, len(bits), width)):
            if _least(address) < first or _greatest(address) >= first + number("SIZE"):
                return "address outside a memory"
    return None


def _least(bits: Sequence[Bit]) -> int:
    return sum(1 << place for place, bit in enumerate(bits) if bit == "1")


def _greatest(bits: Sequence[Bit]) -> int:
    return sum(1 << place for place, bit in enumerate(bits) if bit != "0")
