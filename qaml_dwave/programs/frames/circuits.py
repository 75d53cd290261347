"""Unrolling gates: one copy for each frame, with each register wired to the copy before."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network
from qaml_dwave.logic.words import Word
from qaml_dwave.programs.circuits.buses import BusProgram
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.frames.timeline import START, Timeline, in_frame, named_in


def unrolled_model(model: Model, circuit: Circuit | None, timeline: Timeline) -> Model:
    """Return the model over whole traces. Without a `circuit` it has no state."""
    fields, size = timeline.all_fields, len(timeline.fields)
    network, bits = Network(), []

    def bit(condition: Condition) -> Literal:
        bits.append(condition)
        return network.input(condition.describe(fields))

    def inputs(frame: int) -> dict[str, Literal]:
        shift, own = frame * size, zip(model.encoding.names, model.encoding.bits, strict=True)
        return {
            name: bit(replace(b, column=b.column + shift, other=b.other + shift * abs(b.sign)))
            for name, b in own
        }

    groups = (model.outputs, model.signals, model.care)
    wanted = [literal for group in groups for literal in group.values()]
    state = _first_state(circuit, timeline, lambda at: bit(Condition(at, low=1)))
    unrolled: list[dict[str, Literal]] = [{}, {}, {}]
    frames = _frames(network, model.network, circuit, state, wanted, inputs, timeline.frames)
    for frame, copies in enumerate(frames):
        for whole, group in zip(unrolled, groups, strict=True):
            whole |= {in_frame(name, frame): next(copies) for name in group}
    return Model(Encoding(fields, bits), network, *unrolled)


def unrolled_buses(program: BusProgram, circuit: Circuit, timeline: Timeline) -> BusProgram:
    network, size = Network(), len(timeline.fields)
    places: dict[str, tuple[int, int]] = {}

    def bit(name: str, position: int, place: int) -> Literal:
        places[name] = position, place
        return network.input(name)

    def inputs(frame: int) -> dict[str, Literal]:
        return {
            name: bit(in_frame(name, frame), position + frame * size, place)
            for name, (position, place) in program.inputs.items()
        }

    wanted = [*(b for word in program.outputs.values() for b in word.bits), *program.care.values()]
    state = _first_state(circuit, timeline, lambda at: bit(in_frame(str(at), START), at, 0))
    outputs: dict[str, Word] = {}
    care: dict[str, Literal] = {}
    frames = _frames(network, program.network, circuit, state, wanted, inputs, timeline.frames)
    for frame, copies in enumerate(frames):
        for name, word in named_in(frame, program.outputs).items():
            outputs[name] = replace(word, bits=tuple(next(copies) for _ in word.bits))
        care |= {in_frame(name, frame): next(copies) for name in program.care}
    return BusProgram(timeline.all_fields, network, places, outputs, care)


def _first_state(
    circuit: Circuit | None, timeline: Timeline, field_bit: Callable[[int], Literal]
) -> list[Literal]:
    free = {name: at for at, name in enumerate(timeline.free, timeline.width)}
    return [
        field_bit(free[each.name])
        if each.initial is None and each.name in free
        else (TRUE if each.initial else FALSE)
        for each in (circuit.registers if circuit else ())
    ]


def _frames(
    network: Network,
    source: Network,
    circuit: Circuit | None,
    state: Sequence[Literal],
    wanted: Sequence[Literal],
    inputs: Callable[[int], Mapping[str, Literal]],
    count: int,
) -> Iterator[Iterator[Literal]]:
    """Yield each frame's copies of the `wanted` literals.

    `source` has the circuit's nodes, though it may call the inputs by a problem's names.
    """
    own = circuit.network.inputs if circuit else {}
    registers = circuit.registers if circuit else ()
    # A line feed is in no port's name.
    stepped = copy.copy(source)
    stepped.inputs = {f"\n{name}": literal for name, literal in own.items()} | source.inputs
    stepped.inputs |= {f"\n\n{each.net}": own[each.net] for each in registers}
    unfed = dict.fromkeys(stepped.inputs, FALSE)
    for frame in range(count):
        held = {f"\n\n{each.net}": value for each, value in zip(registers, state, strict=True)}
        given = unfed | held | dict(inputs(frame))
        copies = network.graft(stepped, [*wanted, *(each.next for each in registers)], given)
        state = copies[len(wanted) :]
        yield iter(copies)
