"""A circuit's gates as a Verilog module, for a test bench to hold."""

import re
from collections.abc import Mapping, Sequence

from qaml_dwave.logic.network import Kind, Literal
from qaml_dwave.programs.circuits.circuit import Circuit

# The name that ABC gives the clock of a netlist that has none.
CLOCK = "clock"

_BIT = re.compile(r"(.+)\[(\d{1,6})\]")

PortBits = Mapping[str, Sequence[str]]


def escaped(name: str) -> str:
    """Return a name as an escaped identifier, which is the same as a plain one and no keyword."""
    return "\\" + re.sub(r'[^!-~]|[`"]|/(?=[/*])', "_", name) + " "


def module_ports(circuit: Circuit) -> tuple[PortBits, PortBits]:
    """Return the bits of each input and output, lowest first. ``a[0]``, ``a[1]`` are one port."""
    inputs, outputs = circuit.ports.inputs, circuit.ports.outputs
    if circuit.buses is not None:
        return (
            {name: bits for name, bits in circuit.buses.items() if bits[0] in inputs},
            {name: bits for name, bits in circuit.buses.items() if bits[0] not in inputs},
        )
    if circuit.registers and not circuit.clock and CLOCK not in inputs:
        inputs = (CLOCK, *inputs)
    given, taken = _vectors(inputs), _vectors(outputs)
    # A netlist's port may be both an input and an output.
    return given, {f"{name}$out" if name in given else name: bits for name, bits in taken.items()}


def gate_module(circuit: Circuit, name: str) -> str:
    """Return the module. Its registers are ``r0``, ``r1`` and so on, in the circuit's order."""
    network, (inputs, outputs) = circuit.network, module_ports(circuit)
    # Ports are named apart from their nets, so that no name of the user's meets one of ours.
    ports = {**inputs, **outputs}
    header = ", ".join(f".{escaped(port)}(p{at})" for at, port in enumerate(ports))
    lines, sources, sinks = [], {}, []
    for at, (port, bits) in enumerate(ports.items()):
        lines.append(f"{'input' if port in inputs else 'output'} [{len(bits) - 1}:0] p{at};")
        for place, bit in enumerate(bits):
            if port in inputs:
                sources[bit] = f"p{at}[{place}]"
            else:
                sinks.append((f"p{at}[{place}]", circuit.outputs[bit]))
    clock = sources.get(circuit.clock.port if circuit.clock else CLOCK)
    for at, register in enumerate(circuit.registers):
        lines.append(f"reg r{at}{'' if register.initial is None else f' = {register.initial}'};")
        sources[register.net] = f"r{at}"
    fed = {literal >> 1: sources.get(net) for net, literal in network.inputs.items()}
    stored = [register.next for register in circuit.registers]
    for node in network.cone([*circuit.outputs.values(), *stored]):
        operator = " & " if network.kinds[node] is Kind.AND else " ^ "
        lines.append(
            f"wire n{node} = {fed.get(node) or operator.join(map(_net, network.operands[node]))};"
        )
    lines += (f"assign {sink} = {_net(literal)};" for sink, literal in sinks)
    edge = "negedge" if circuit.clock and circuit.clock.falling else "posedge"
    lines += (f"always @({edge} {clock}) r{at} <= {_net(each)};" for at, each in enumerate(stored))
    return f"module {name}({header});\n" + "".join(f"  {line}\n" for line in lines) + "endmodule\n"


def _net(literal: Literal) -> str:
    return f"{'~' * (literal & 1)}n{literal >> 1}" if literal > 1 else f"1'b{literal}"


def _vectors(bits: Sequence[str]) -> dict[str, list[str]]:
    numbered: dict[str, list[tuple[int, str]]] = {}
    for bit in bits:
        found = _BIT.fullmatch(bit)
        name, index = (found[1], int(found[2])) if found and found[1] not in bits else (bit, 0)
        numbered.setdefault(name, []).append((index, bit))
    return {name: [bit for _, bit in sorted(members)] for name, members in numbered.items()}
