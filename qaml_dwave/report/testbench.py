"""A circuit's bugs as a Verilog test bench, which fails until they are mended."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.phrasing import option
from qaml_dwave.programs.circuits.netlist import Circuit
from qaml_dwave.programs.circuits.verilog import IDENTIFIER
from qaml_dwave.programs.circuits.wiring import Wiring
from qaml_dwave.programs.frames.timeline import START, in_frame
from qaml_dwave.programs.problem import Problem
from qaml_dwave.report.netlist_verilog import CLOCK, escaped, gate_module, module_ports
from qaml_dwave.verification.results.findings import Finding, Frame
from qaml_dwave.verification.results.result import Result

_MOST_BUGS = 10
_GATES = "qaml_dwave_gates"

_HEAD = """\
// Inputs on which qaml-dwave saw the implementation depart from its specification.
// {usage}
// Compile with -DDUT=NAME to test another module that has the same ports.
"""
_END = """\
  initial begin
    wait (finished == {count});
    if (failures) $fatal(1, "FAILED: %0d of the outputs checked were wrong", failures);
    $display("PASSED");
    $finish;
  end
endmodule
"""


def check_has_circuit(problem: Problem) -> None:
    """Refuse, before any work is done, a problem that a test bench could not drive."""
    if problem.impl.wiring is None or not problem.confirmable:
        raise InputError(
            "A test bench needs a circuit as the implementation, and a specification that can be "
            f"run. Use {option('pytest')} or {option('csv')}."
        )


def write_testbench(path: Path, problem: Problem, result: Result) -> None:
    """Write a test of the first bugs, each on an instance of its own so that it starts afresh."""
    wiring = problem.impl.wiring
    assert wiring is not None
    circuit = wiring.circuit
    if circuit.buses is not None:
        usage = "Run it with the design: iverilog THIS.v DESIGN.v && vvp a.out"
        default = f"`define DUT {circuit.module}\n"
    else:
        usage = "It holds the implementation's gates. Run it alone: iverilog THIS.v && vvp a.out"
        default = f"`define DUT {_GATES}\n{gate_module(circuit, _GATES)}"
    bugs = result.bugs[:_MOST_BUGS]
    parts = [
        _HEAD.format(usage=usage),
        f"`ifndef DUT\n`define SET_REGISTERS\n{default}`endif\n\n",
        "module qaml_dwave_testbench;\n  integer failures = 0, finished = 0;\n\n",
        *(_Test(wiring, number).text(bug) for number, bug in enumerate(bugs, 1)),
        _END.format(count=len(bugs)),
    ]
    write_atomically(path, "".join(parts))


class _Test:
    """One bug's instance and the block that drives it. Users' names are only ever identifiers."""

    def __init__(self, wiring: Wiring, number: int) -> None:
        self._wiring, self._circuit, self._number = wiring, wiring.circuit, number
        self._inputs, self._outputs = module_ports(wiring.circuit)
        self._clock = wiring.circuit.clock.port if wiring.circuit.clock else CLOCK
        self._places: dict[str, str] = {}

    def text(self, bug: Finding) -> str:
        lines = [*self._instance(), "initial begin"]
        lines += (f"  {line}" for line in self._stimulus(bug))
        lines += ["  finished = finished + 1;", "end"]
        body = "".join(f"    {line}\n" for line in lines)
        return f"  generate if (1) begin : bug{self._number}\n{body}  end endgenerate\n\n"

    def _instance(self) -> Iterator[str]:
        connections = []
        for kind, prefix, ports in (("reg", "i", self._inputs), ("wire", "o", self._outputs)):
            for position, (port, bits) in enumerate(ports.items()):
                net = f"{prefix}{position}" + (f"_{port}" if IDENTIFIER.fullmatch(port) else "")
                yield f"{kind} [{len(bits) - 1}:0] {net};"
                self._places |= {f"{prefix}{bit}": f"{net}[{at}]" for at, bit in enumerate(bits)}
                connections.append(f".{escaped(port)}({net})")
        yield f"`DUT dut({', '.join(connections)});"

    def _stimulus(self, bug: Finding) -> Iterator[str]:
        circuit = self._circuit
        clock = self._places.get(f"i{self._clock}") if circuit.registers else None
        idle = int(bool(circuit.clock and circuit.clock.falling))
        for frame in bug.trace or (Frame(0, bug.inputs, bug.spec, bug.impl),):
            if bug.trace:
                yield f"// frame {frame.frame}"
            if frame.frame and clock:
                yield f"{clock} = {1 - idle}; #1 {clock} = {idle}; #1;"
            given = dict.fromkeys(circuit.ports.inputs, 0) if not frame.frame else {}
            given |= _bits(self._wiring.inputs, frame.inputs)
            if clock and not frame.frame:
                given[self._clock] = idle
            if not frame.frame:
                # The design must be listening for edges before its inputs first change.
                yield "#1;"
            driven = ((self._places.get(f"i{bit}"), value) for bit, value in given.items())
            yield " ".join([*(f"{place} = {value};" for place, value in driven if place), "#1;"])
            if not frame.frame:
                yield from _starting_values(circuit, bug)
            yield from self._checks(frame)

    def _checks(self, frame: Frame) -> Iterator[str]:
        for bit, wanted in _bits(self._wiring.outputs, frame.spec).items():
            if place := self._places.get(f"o{bit}"):
                name = re.sub(r"[^\w\[\].$]", "_", bit, flags=re.ASCII)
                said = f"bug {self._number}, frame {frame.frame}: {name} is %b, not {wanted}"
                yield (
                    f"if ({place} !== 1'b{wanted}) begin "
                    f'failures = failures + 1; $display("{said}", {place}); end'
                )


def _starting_values(circuit: Circuit, bug: Finding) -> Iterator[str]:
    """Give each register that has no initial value the one that the trace started from."""
    assignments = [
        f"dut.{each.path or f'r{at}'} = {bug.inputs.get(in_frame(each.name, START), 0)};"
        for at, each in enumerate(circuit.registers)
        if each.initial is None and (not circuit.buses or each.path)
    ]
    if assignments:
        yield from ("`ifdef SET_REGISTERS", *assignments, "#1;", "`endif")


def _bits(ports: Mapping[str, Sequence[str]], values: Mapping[str, Any]) -> dict[str, int]:
    return {
        bit: value >> place & 1
        for name, bits in ports.items()
        if isinstance(value := values.get(name), int)
        for place, bit in enumerate(bits)
    }
