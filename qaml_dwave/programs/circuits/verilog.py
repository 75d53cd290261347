"""Verilog, which Yosys turns into one-bit cells."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.deadline import in_time
from qaml_dwave.files.text import read_text
from qaml_dwave.logic.network import Literal
from qaml_dwave.programs.circuits.cells import CONSTANTS, WIRE, place_cell
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.circuits.hierarchy import choose_top
from qaml_dwave.programs.circuits.netlist import Gate, Netlist
from qaml_dwave.programs.circuits.reading import at, check_gates, check_ports
from qaml_dwave.programs.circuits.synthesis import Bit, Json, synthesis_caveats
from qaml_dwave.programs.circuits.yosys import run_yosys

IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")
# Nothing is optimised, since that would settle x and unknown initial values without a word.
# A register has many names, and the one that it was declared by is marked.
_TO_WORDS = (
    "hierarchy -check -top {top}; proc; setattr -mod -unset keep_hierarchy; "
    "setattr -unset keep_hierarchy; flatten; memory_collect"
)
_TO_CELLS = "memory_map; setattr -set is_register 1 t:$*dff* %co:+[Q] w:* %i; techmap"
_ESCAPED = re.compile(r"\\(\S+)")
# Tools number unnamed generate blocks differently.
_PATH = re.compile(rf"(?!.*genblk){IDENTIFIER.pattern}(\[-?\d+\]|\.{IDENTIFIER.pattern})*")
_LINE = re.compile(r":(\d+)\.\d+")
_UNNAMED = "net "
_UNDEFINED = ("x", "z")


def read_verilog(path: Path, top_name: str | None = None) -> Circuit:
    """Read the top module, flattened. A vector's bits are ports named like ``a[0]``."""
    source = read_text(path, limits.VERILOG_BYTES)
    (modules,) = run_yosys(path, source, "proc")
    uses = {name: [c["type"] for c in each["cells"].values()] for name, each in modules.items()}
    with_outputs = [name for name, each in modules.items() if _ports(each, "output")]
    top, notices = choose_top(path, "module", uses, with_outputs, top_name)
    if not IDENTIFIER.fullmatch(top):
        raise InputError(
            f"{path}: the top module's name, {top!r}, is escaped. Give it a plain one."
        )
    for name in _ports(modules[top], "inout"):
        raise InputError(f"{path}: {name!r} is an inout. Split it into an input and an output.")
    widths = (_ports(modules[top], direction).values() for direction in ("input", "output"))
    check_ports(path, *(sum(len(port["bits"]) for port in ports) for ports in widths))
    words, cells = run_yosys(path, source, _TO_WORDS.format(top=top), _TO_CELLS)
    module = _Module(path, cells[top])
    circuit = module.circuit()
    return replace(
        circuit,
        notices=(*notices,),
        caveats=(*circuit.caveats, *synthesis_caveats(path.name, source, words[top])),
        module=top,
        register_paths=module.register_paths({*_ESCAPED.findall(source)}),
    )


class _Module:
    def __init__(self, path: Path, module: Json) -> None:
        check_gates(path, len(module["cells"]))
        self._module, self._netlist = module, Netlist(path)
        self._inputs, self._outputs = (_ports(module, each) for each in ("input", "output"))
        self._names: dict[Bit, str] = {bit: f" {bit}" for bit in (*CONSTANTS, *_UNDEFINED)}
        self._initial: dict[Bit, int] = {}
        # An escaped name, such as \a[0], may be spelt like a bit of a vector.
        self._bit_named: dict[str, Bit] = {}
        for name, port in (self._inputs | self._outputs).items():
            for own, bit in _bits(name, port):
                if own in self._bit_named:
                    raise InputError(f"{path}: two ports are spelt {own!r}. Rename one.")
                self._bit_named[own] = bit
                if name in self._inputs and self._names.setdefault(bit, own) != own:
                    raise InputError(
                        f"{path}: the input {own!r} shares a net with another driver. Keep one."
                    )

    def circuit(self) -> Circuit:
        netlist = self._netlist
        self._name_nets()
        for value in (*CONSTANTS, *_UNDEFINED):
            netlist.drive(self._names[value], Gate(CONSTANTS.get(value, CONSTANTS["0"]), [], 0))
        buses = {}
        for name, port in (self._inputs | self._outputs).items():
            line = _line(self._module["netnames"].get(name, {}))
            buses[name] = [own for own, _ in _bits(name, port)]
            ports = netlist.inputs if name in self._inputs else netlist.outputs
            ports.update(dict.fromkeys(buses[name], line))
            for own, bit in _bits(name, port):
                if self._names[bit] != own:
                    netlist.drive(own, Gate(WIRE, [self._names[bit]], line))
        unknown = [cell for cell in self._cells() if not self._place(cell)]
        read = netlist.feeding_outputs()
        for cell in unknown:
            # Assertions and prints drive nothing, and so do not matter.
            if not read.isdisjoint(self._driven_by(cell)):
                said = f"the logic of {cell['type']!r} is not known. Define it, or take it out."
                raise at(netlist.path, _line(cell), said)
        # Yosys leaves nets of its own undriven past the end of a memory.
        loose = {net for net in read if net.startswith(_UNNAMED)} - {
            *netlist.gates,
            *netlist.latches,
        }
        for net in sorted(loose):
            netlist.drive(net, Gate(CONSTANTS["0"], [], 0))
        circuit = netlist.build()
        caveats = circuit.caveats
        if loose or not read.isdisjoint(self._names[bit] for bit in _UNDEFINED):
            caveats += (f"undefined values (x, z) in {netlist.path.name} read as 0",)
        signed = [name for name in buses if self._module["netnames"].get(name, {}).get("signed")]
        nets = self._inner_nets(circuit)
        return replace(circuit, nets=nets, caveats=caveats, buses=buses, signed=(*signed,))

    def register_paths(self, escaped: Collection[str]) -> dict[str, str]:
        """Return each register bit's hierarchical name. Yosys drops the escapes from names."""
        paths: dict[str, str] = {}
        for name, net in self._module["netnames"].items():
            if "is_register" not in net["attributes"]:
                continue
            starts = (at for at in range(len(name)) if not at or name[at - 1] == ".")
            start = next((at for at in starts if name[at:] in escaped), None)
            if _PATH.fullmatch(name if start is None else f"{name[:start]}x"):
                path = name if start is None else f"{name[:start]}\\{name[start:]} "
                paths |= {own: path + own.removeprefix(name) for own, _ in _bits(name, net)}
        return paths

    def _inner_nets(self, circuit: Circuit) -> dict[str, Literal]:
        """Return each inner net, under every name that the source has for it."""
        literals = {**circuit.network.inputs, **circuit.nets, **circuit.outputs}
        ports = {*circuit.ports.inputs, *circuit.outputs}
        named = ((own, self._name(bit)) for own, bit in self._bit_named.items() if own not in ports)
        return {own: literals[net] for own, net in named if net in literals}

    def _cells(self) -> Iterator[Json]:
        return in_time(self._netlist.path, self._module["cells"].values())

    def _name_nets(self) -> None:
        """Name each net as the source does, and note the initial values."""
        named = [each for each in self._module["netnames"].items() if not each[1]["hide_name"]]
        declared = {name for name, net in named if "is_register" in net["attributes"]}
        named.sort(key=lambda each: (each[0] not in declared, each[0] not in self._outputs))
        for name, net in named:
            for own, bit in _bits(name, net):
                if self._bit_named.setdefault(own, bit) == bit:
                    self._names.setdefault(bit, own)
        for net in self._module["netnames"].values():
            values = reversed(str(net["attributes"].get("init", "")))
            pairs = zip(net["bits"], values, strict=False)
            self._initial |= {bit: int(value) for bit, value in pairs if value in "01"}

    def _name(self, bit: Bit) -> str:
        return self._names.get(bit) or f"{_UNNAMED}{bit}"

    def _place(self, cell: Json) -> bool:
        bits = {pin: bits[0] for pin, bits in cell["connections"].items() if len(bits) == 1}
        pins = {pin: self._name(bit) for pin, bit in bits.items()}
        if cell["type"].startswith("$_") and isinstance(bits.get("Y", bits.get("Q")), str):
            said = "a net that is driven here is also set to a constant. Keep one driver."
            raise at(self._netlist.path, _line(cell), said)
        initial = self._initial.get(bits.get("Q", ""))
        return place_cell(self._netlist, cell["type"], pins, _line(cell), initial)

    def _driven_by(self, cell: Json) -> Iterator[str]:
        for pin, bits in cell["connections"].items():
            if cell.get("port_directions", {}).get(pin) != "input":
                yield from map(self._name, bits)


def _ports(module: Json, direction: str) -> dict[str, Json]:
    return {name: port for name, port in module["ports"].items() if port["direction"] == direction}


def _bits(name: str, net: Json) -> list[tuple[str, Bit]]:
    """Return the name of each bit of a net, least significant first, with its number."""
    bits = net["bits"]
    if len(bits) == 1:
        return [(name, bits[0])]
    indices = range(net.get("offset", 0), net.get("offset", 0) + len(bits))
    ordered = reversed(indices) if net.get("upto") else indices
    return [(f"{name}[{index}]", bit) for index, bit in zip(ordered, bits, strict=True)]


def _line(part: Json) -> int:
    found = _LINE.search(part.get("attributes", {}).get("src", ""))
    return int(found[1]) if found else 0
