"""A circuit's bugs as a Verilog test bench, which fails until they are mended."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.phrasing import option
from qaml_dwave.programs.circuits.verilog import IDENTIFIER
from qaml_dwave.programs.circuits.wiring import Wiring
from qaml_dwave.programs.frames.timeline import START, in_frame
from qaml_dwave.programs.problem import Problem
from qaml_dwave.report.netlist_verilog import CLOCK, escaped, gate_module, module_ports
from qaml_dwave.verification.results.findings import Finding, Frame
from qaml_dwave.verification.results.result import Result

_MOST_BUGS = 10
_GATES = "qaml_dwave_gates"
# Longer than the delays that a design is likely to have of its own.
_WAIT = "#1000;"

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
        *(_Test(problem, wiring, number).text(bug) for number, bug in enumerate(bugs, 1)),
        _END.format(count=len(bugs)),
    ]
    write_atomically(path, "".join(parts))


class _Test:
    """One bug's instance and the block that drives it. Users' names are only ever identifiers."""

    def __init__(self, problem: Problem, wiring: Wiring, number: int) -> None:
        self._problem = problem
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
        # The design must be listening for edges before its inputs first change.
        yield _WAIT
        # These come before the inputs, since an asynchronous reset overrides them.
        yield from self._starting_values(bug)
        frames = bug.trace or (Frame(0, bug.inputs, bug.spec, bug.impl),)
        for frame in frames:
            if bug.trace:
                yield f"// frame {frame.frame}"
            if frame.frame and clock:
                yield f"{clock} = {1 - idle}; {_WAIT} {clock} = {idle}; {_WAIT}"
            given = dict.fromkeys(circuit.ports.inputs, 0) if not frame.frame else {}
            given |= _bits(self._wiring.inputs, frame.inputs)
            if clock:
                given[self._clock] = idle
            driven = ((self._places.get(f"i{bit}"), value) for bit, value in given.items())
            yield " ".join([*(f"{place} = {value};" for place, value in driven if place), _WAIT])
            for name in self._checked(frame):
                yield from self._checks(frame, name)
        last = frames[-1]
        if all(self._admits(n, last.spec[n], last.impl.get(n)) for n in self._checked(last)):
            yield self._failing(last, "no output port shows this bug. Verify the design again")

    def _starting_values(self, bug: Finding) -> Iterator[str]:
        """Give each register that has no initial value the one that the trace started from."""
        circuit, spec = self._circuit, self._problem.spec.wiring
        paths = circuit.register_paths or {
            each.name: f"r{at}" for at, each in enumerate(circuit.registers) if not circuit.buses
        }
        # A mended design may read a register that only the specification reads now.
        registers = (*circuit.registers, *(spec.circuit.registers if spec else ()))
        unknown = {each.name for each in registers if each.initial is None}
        assignments = [
            f"if (dut.{path} === 1'bx) dut.{path} = {bug.inputs.get(in_frame(name, START), 0)};"
            for name, path in paths.items()
            if name in unknown
        ]
        if assignments:
            yield from ("`ifdef SET_REGISTERS", *assignments, _WAIT, "`endif")

    def _checked(self, frame: Frame) -> list[str]:
        """Return the outputs that the specification gives here, and that are on ports."""
        return [
            name
            for name, bits in self._wiring.outputs.items()
            if frame.spec.get(name) is not None and all(f"o{bit}" in self._places for bit in bits)
        ]

    def _checks(self, frame: Frame, name: str) -> Iterator[str]:
        bits, wanted = self._wiring.outputs[name], frame.spec[name]
        places = [self._places[f"o{bit}"] for bit in bits]
        allowed = self._allowed(name, wanted)
        if allowed is None:
            yield self._failing(frame, f"{_plain(name)} cannot hold {_plain(str(wanted))}")
        elif allowed[0] == allowed[1]:
            for at, (bit, place) in enumerate(zip(bits, places, strict=True)):
                value = allowed[0] >> at & 1
                failing = self._failing(frame, f"{_plain(bit)} is %b, not {value}", place)
                yield f"if ({place} !== 1'b{value}) {failing}"
        else:
            sign = places[-1] if name in self._wiring.signed else "1'b0"
            word = f"$signed({{{', '.join([sign, *reversed(places)])}}})"
            low, high = (f"{'-' * (end < 0)}{len(bits) + 1}'sd{abs(end)}" for end in allowed)
            said = f"{_plain(name)} is %0d, not {allowed[0]} to {allowed[1]}"
            failing = self._failing(frame, said, word)
            yield f"if (({word} >= {low} && {word} <= {high}) !== 1'b1) {failing}"

    def _allowed(self, name: str, wanted: object) -> tuple[int, int] | None:
        """Return the least and the greatest value of an output that is close enough, if any is."""
        if not isinstance(wanted, int | float) or wanted != wanted or abs(wanted) == math.inf:
            return None
        size, tolerance = 2 ** len(self._wiring.outputs[name]), self._problem.tolerances.of(name)
        least = -size // 2 if name in self._wiring.signed else 0
        slack = tolerance.allowed(wanted) if tolerance else 0
        low = max(least, math.ceil(Fraction(wanted) - slack))
        high = min(least + size - 1, math.floor(Fraction(wanted) + slack))
        return (low, high) if low <= high else None

    def _admits(self, name: str, wanted: object, given: object) -> bool:
        allowed = self._allowed(name, wanted)
        return bool(allowed and (not isinstance(given, int) or allowed[0] <= given <= allowed[1]))

    def _failing(self, frame: Frame, said: str, *shown: str) -> str:
        message = ", ".join([f'"bug {self._number}, frame {frame.frame}: {said}"', *shown])
        return f"begin failures = failures + 1; $display({message}); end"


def _plain(text: str) -> str:
    return re.sub(r"[^\w\[\].$-]", "_", text, flags=re.ASCII)


def _bits(ports: Mapping[str, Sequence[str]], values: Mapping[str, Any]) -> dict[str, int]:
    return {
        bit: value >> place & 1
        for name, bits in ports.items()
        if isinstance(value := values.get(name), int)
        for place, bit in enumerate(bits)
    }
