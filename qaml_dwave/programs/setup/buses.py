"""Settling which of a circuit's buses are numbers, and the values that they take.

Ports stay single bits unless numbers were asked for, or something else names a bus.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.names import fold, listed, match_names, without
from qaml_dwave.logic.fields import FieldKind
from qaml_dwave.phrasing import option
from qaml_dwave.programs.circuits.buses import Bus, find_buses, grouped
from qaml_dwave.programs.circuits.ports import Matcher
from qaml_dwave.programs.circuits.side import CircuitSource
from qaml_dwave.programs.inputs import declare_fields
from qaml_dwave.programs.setup.survey import Survey

_NAME = re.compile(r"[^\W\d]\w*")


def group_buses(
    survey: Survey, declared: Collection[str], assume: object, signed: Sequence[str], asked: bool
) -> None:
    """Make numbers of the circuits' buses, if `asked` or if the rest of the problem needs them."""
    circuits = _circuits(survey)
    mentioned = {fold(name) for name in (*_mentioned(survey, assume), *declared, *signed)}
    # How many inputs, and outputs, the other side has. As many as a circuit's ports are its bits.
    counts = (
        {len(declared), *(len(each.inputs) for each in survey.functions)},
        {len(survey.outputs), *survey.arities},
    )
    plans, is_needed = [], asked or bool(signed)
    for circuit in circuits:
        plan = []
        for ports, known in zip((circuit.inputs, circuit.outputs), counts, strict=True):
            is_bitwise = len(ports) in known or circuit.ports.counted
            buses = [] if is_bitwise else _candidates(ports, mentioned, ports is circuit.inputs)
            buses = [_as_declared(bus, [circuit, *circuits]) for bus in buses]
            # A name that an inner net has means that net.
            named = (bus.name for bus in buses if fold(bus.name) in mentioned)
            is_needed |= any(not circuit.has_net(name) for name in named)
            plan.append(buses)
        is_needed |= bool(plan[0]) and len(grouped(circuit.inputs, plan[0])) in counts[0]
        plans.append(plan)
    names = [bus.name for plan in plans for buses in plan for bus in buses]
    # Vectors that meet in Verilog meet by significance, whatever their indices.
    unlike = _indexed_otherwise(circuits)
    is_needed |= any(name in names for name in unlike)
    if by_index := [name for name in unlike if names.count(name) < len(circuits)]:
        survey.caveats.append(
            f"vectors of unlike ranges matched bit by bit ({listed(by_index, 3)})"
        )
    if stray := without(signed, names):
        hint = did_you_mean(stray[0], names) or f" The buses are: {listed(names) or 'none'}."
        raise InputError(f"{option('signed')}: no circuit has a bus {stray[0]!r}.{hint}")
    for circuit, (inputs, outputs) in zip(circuits, plans, strict=True) if is_needed else ():
        circuit.group(inputs, outputs)
        survey.caveats.extend(
            f"{bus.ports[0]} to {bus.ports[-1]} read as a number, lowest bit first"
            for bus in (*inputs, *outputs)
            if not bus.is_indexed
        )
        survey.caveats.extend(
            f"{bus.ports[0]} read as the units of {bus.name}"
            for bus in (*inputs, *outputs)
            if bus.first_index and bus.name not in (circuit.circuit.buses or {})
        )


def declare_buses(
    survey: Survey, declared: Mapping[str, object], signed: Sequence[str]
) -> Mapping[str, object]:
    """Return the declared inputs with those of the buses added, and give each output its sign.

    The circuits' ports must have been aligned.
    """
    circuits = [each for each in _circuits(survey) if each.has_buses]
    if not circuits:
        return declared
    lead = max(circuits, key=lambda each: len(each.inputs))
    stated = next((each.inputs for each in survey.functions if each.inputs), tuple(declared))
    spelled = {own: name for name, own in match_names(declared, stated).items()}
    ports = Matcher(lead.label).match("inputs", lead.inputs, [spelled.get(n, n) for n in stated])
    if not survey.functions:
        ports |= {port: port for port in lead.inputs if port not in ports.values()}
        ports = dict(sorted(ports.items(), key=lambda item: lead.inputs.index(item[1])))
    named = {fold(name) for name in signed}
    inputs = {
        name: declared[name] if name in declared else _values(survey, name, port, named)
        for name, port in ports.items()
    }
    inputs |= declared
    on_buses = {name: inputs[name] for name, port in ports.items() if port in lead.input_buses}
    has_negative = any(each.low < 0 for each in declare_fields(on_buses))
    outputs = {name: bus for each in circuits for name, bus in each.output_buses.items()}
    if not signed and (in_source := {fold(n) for each in circuits for n in each.circuit.signed}):
        named = in_source
    elif has_negative and outputs and not signed:
        named = {fold(name) for name in outputs}
        survey.notices.append(
            f"An input is signed, so {listed(outputs)} was read as signed too. To choose, list "
            f"every signed bus in {option('signed')}."
        )
    for circuit in circuits:
        circuit.sign_outputs(_signed_outputs(circuits, named))
    return inputs


def _circuits(survey: Survey) -> list[CircuitSource]:
    return [each for each in survey.ported if isinstance(each, CircuitSource)]


def _mentioned(survey: Survey, assume: object) -> list[str]:
    names = [*survey.outputs, *survey.signals]
    names += _NAME.findall(assume) if isinstance(assume, str) else []
    names += (name for table in survey.tables for name in table.names)
    names += (name for each in survey.functions for name in (*each.parameters, *each.outputs))
    names += (name for each in survey.equations for name in (*each.equations, *each.used))
    words = (word for each in survey.commands for word in each.words[1:])
    return names + [name for word in words for name in re.findall(r"\{([^{}]+)\}", word)]


def _candidates(ports: Sequence[str], mentioned: Collection[str], are_inputs: bool) -> list[Bus]:
    """A bus stays in bits if one of them is named, or if no field could hold it."""
    buses = find_buses(ports)
    has_indexed = any(bus.is_indexed for bus in buses)
    return [
        bus
        for bus in buses
        if (bus.is_indexed or not has_indexed or fold(bus.name) in mentioned)
        and not any(fold(port) in mentioned for port in bus.ports)
        and not (are_inputs and len(bus.ports) > limits.INTEGER_BITS)
    ]


def _as_declared(bus: Bus, circuits: Sequence[CircuitSource]) -> Bus:
    """Return the bus in the order of the first Verilog that has it: [0:3] starts at 3."""
    declared = ((each.circuit.buses or {}).get(bus.name, ()) for each in circuits)
    return replace(bus, ports=next(((*b,) for b in declared if {*b} == {*bus.ports}), bus.ports))


def _indexed_otherwise(circuits: Sequence[CircuitSource]) -> list[str]:
    """Return the ports that two Verilog modules give the same width and different ranges."""
    declared = [each.circuit.buses for each in circuits if each.circuit.buses]
    return [
        name
        for first, second in pairwise(declared)
        for name, bits in first.items()
        if len(other := second.get(name, ())) == len(bits) and other != bits
    ]


def _values(survey: Survey, name: str, port: str, signed: Collection[str]) -> object:
    """Return what the bus can hold, unless a function's hint says something that fits in it."""
    buses = [bus for each in _circuits(survey) if (bus := each.input_buses.get(port))]
    if not buses:
        return "bool"
    is_signed = any(fold(bus.name) in signed for bus in buses)
    widths = sorted(buses, key=lambda bus: len(bus.ports))
    in_source = (each for each in _circuits(survey) if port in each.input_buses and not signed)
    is_declared_so = any(each.input_buses[port].name in each.circuit.signed for each in in_source)
    low, high = replace(widths[0], is_signed=is_signed or is_declared_so).bounds
    for field in filter(None, (each.field(name) for each in survey.functions)):
        top = field.low + field.size - 1
        if (
            field.kind is FieldKind.INTEGER
            and widths[0].holds(field.low, top)
            and (field.low < 0 or not is_signed)
        ):
            low, high = field.low, top
    if high - low + 1 < 2 ** len(widths[-1].ports):
        survey.caveats.append(f"{name} tried only from {low} to {high}")
    return {"min": low, "max": high}


def _signed_outputs(circuits: Sequence[CircuitSource], signed: Collection[str]) -> set[str]:
    """Return the agreed names of the signed outputs, whichever circuit's name for one was given."""
    return {
        name
        for circuit in circuits
        for name, bus in circuit.output_buses.items()
        if fold(name) in signed or fold(bus.name) in signed
    }
