"""The models of a BLIF file, and flattening their instances into one netlist."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.phrasing import option
from qaml_dwave.programs.circuits.cells import WIRE, place_cell
from qaml_dwave.programs.circuits.genlib import Library, place_gate
from qaml_dwave.programs.circuits.netlist import Gate, Latch, Netlist, product
from qaml_dwave.programs.circuits.reading import at, check_gates

FLATTEN = "Write the circuit with .names and .latch only (ABC: strash; Yosys: flatten, aigmap)."


@dataclass
class Cover:
    """The rows of one .names: cubes on which the output is `value`, and nowhere else."""

    width: int
    cubes: list[str] = field(default_factory=list)
    value: str = "1"

    def __call__(self, network: Network, fanin: Sequence[Literal]) -> Literal:
        covered = network.any_of(product(network, cube, fanin) for cube in self.cubes)
        return covered ^ (self.value == "0")

    def add(self, path: Path, line: int, row: str) -> None:
        cube, value = row[:-1], row[-1]
        if len(cube) != self.width or cube.strip("01-") or value not in "01":
            wanted = f"Write {self.width} of 0, 1 or -, then the output, 0 or 1."
            raise at(path, line, f"{row[:60]!r} is not a row of this cover. {wanted}")
        if self.cubes and value != self.value:
            raise at(path, line, "this cover has rows for both 0 and 1. Keep one kind.")
        self.cubes.append(cube)
        self.value = value


class Instance(NamedTuple):
    """A .subckt or a .gate, with the net on each of its pins."""

    model: str
    pins: dict[str, str]
    line: int


@dataclass
class BlifModel:
    """One .model, as it is read."""

    netlist: Netlist
    instances: list[Instance] = field(default_factory=list)
    dont_cares: Netlist | None = None
    covers: list[Cover] = field(default_factory=list)
    clocks: dict[str, int] = field(default_factory=dict)
    ended: bool = False

    @property
    def size(self) -> int:
        """How many two-input gates its own covers need."""
        cubes = (cube for cover in self.covers for cube in cover.cubes)
        tests = sum(len(cube) - cube.count("-") for cube in cubes)
        return max(len(self.netlist.gates) + len(self.netlist.latches), tests - len(self.covers))


def place_cells(path: Path, models: dict[str, BlifModel], library: Library) -> None:
    """Turn each instance that is not of a model into gates: a library's, or Yosys's own."""
    size = 0
    for model in models.values():
        cells = [each for each in model.instances if each.model not in models]
        model.instances = [each for each in model.instances if each.model in models]
        for name, pins, line in cells:
            if name in library:
                size += place_gate(model.netlist, name, library[name], pins, line)
                check_gates(path, size)
            elif not place_cell(model.netlist, name, pins, line):
                cure = f"If it is a library's gate, name the library with {option('genlib')}."
                cure = did_you_mean(name, library) or f" {cure} {FLATTEN}"
                raise at(path, line, f"{name!r} needs logic that is not in this file.{cure}")


def check_hierarchy(path: Path, models: dict[str, BlifModel]) -> None:
    for model in models.values():
        for name, pins, line in model.instances:
            ports = models[name].netlist.inputs | models[name].netlist.outputs
            if stray := next((pin for pin in pins if pin not in ports), None):
                hint = did_you_mean(stray, ports) or " Correct the pin."
                raise at(path, line, f"model {name!r} has no port {stray!r}.{hint}")
    uses = {name: [each.model for each in model.instances] for name, model in models.items()}
    sizes: dict[str, int] = {}
    try:
        for name in TopologicalSorter(uses).static_order():
            inner = (1 + len(each.pins) + sizes[each.model] for each in models[name].instances)
            sizes[name] = models[name].size + sum(inner)
            check_gates(path, sizes[name])
    except CycleError as error:
        raise InputError(f"{path}: model {error.args[1][0]!r} holds itself. {FLATTEN}") from None


def flatten(top: BlifModel, models: dict[str, BlifModel]) -> None:
    waiting = [("", instance) for instance in top.instances]
    # The list grows as it is walked. A space keeps the new names apart from any in the file.
    for number, (outer, (name, pins, line)) in enumerate(waiting, 1):
        inner, model = f"{name}.{number} ", models[name]
        for pin, net in pins.items():
            ends = (outer + net, inner + pin)
            source, sink = ends if pin in model.netlist.inputs else ends[::-1]
            top.netlist.drive(sink, Gate(WIRE, [source], line))
        for net, gate in model.netlist.gates.items():
            top.netlist.drive(inner + net, gate._replace(fanin=[inner + n for n in gate.fanin]))
        for net, latch in model.netlist.latches.items():
            top.netlist.drive(inner + net, _within(inner, latch))
        waiting += [(inner, instance) for instance in model.instances]


def _within(instance: str, latch: Latch) -> Latch:
    return latch._replace(
        data=instance + latch.data,
        clock=latch.clock and instance + latch.clock,
        name=latch.name and instance + latch.name,
        overrides=[instance + net for net in latch.overrides],
    )
