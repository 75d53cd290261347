"""Leaving clocks out of a problem's inputs, since each frame is one tick."""

import re
from collections.abc import Sequence
from dataclasses import replace

from qaml_dwave.programs.circuits.side import CircuitSource

# ABC and AIGER keep the clock as an input that nothing reads.
_CLOCK_NAME = re.compile(r"(\w*_)?(clk|clock|ck)(_\w*)?", re.IGNORECASE)


def drop_clocks(sources: Sequence[CircuitSource], caveats: list[str]) -> None:
    """Remove each circuit's clock from its ports. It must be done before ports are matched."""
    idle = [each.circuit.idle_inputs() for each in sources]
    stated = [each.circuit.clock for each in sources if each.circuit.clock]
    names = {clock.port for clock in stated}
    clocks = [{n for n in own if n in names or _CLOCK_NAME.fullmatch(n)} for own in idle]
    for source, unread in zip(sources, idle, strict=True):
        data = {*source.inputs} - unread
        if mixed := sorted(names & data):
            caveats.append(
                f"{mixed[0]} taken to tick once a frame, though one side reads it as data"
            )
        # An enable such as clk_en is no clock just because one side forgets to read it.
        clocks = [each - (data - names) for each in clocks]
    if len({clock.falling for clock in stated}) > 1:
        caveats.append("rising edges of one side's clock taken for falling edges of the other's")
    if len(names) > 1:
        caveats.append(f"the clocks {' and '.join(sorted(names))} taken to be one")
    if len(sources) == 2 and len(sources[0].inputs) == len(sources[1].inputs):
        # Ports may yet be matched by position, so both sides must lose as many.
        for own, other in ((0, 1), (1, 0)):
            pairs = zip(sources[own].inputs, sources[other].inputs, strict=True)
            clocks[own] = clocks[own] or {a for a, b in pairs if b in clocks[other]} & idle[own]
        if len(clocks[0]) != len(clocks[1]):
            return
    for source, gone in zip(sources, clocks, strict=True):
        kept = tuple(name for name in source.inputs if name not in gone)
        # A problem needs an input, so a circuit that has no other keeps an idle clock.
        source.inputs = kept or ("clock",)
        source.ports = replace(source.ports, inputs=source.inputs)
        if not kept:
            source.circuit.network.input("clock")
