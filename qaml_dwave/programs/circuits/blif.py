"""The Berkeley Logic Interchange Format: covers, latches, subcircuits, gates and don't-cares."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.text import read_text
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.programs.circuits.blif_models import (
    FLATTEN,
    BlifModel,
    Cover,
    Instance,
    check_hierarchy,
    flatten,
    place_cells,
)
from qaml_dwave.programs.circuits.cells import LEVEL_SENSITIVE, WIRE
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.circuits.genlib import Library
from qaml_dwave.programs.circuits.hierarchy import choose_top
from qaml_dwave.programs.circuits.netlist import Gate, Latch, Netlist
from qaml_dwave.programs.circuits.reading import at, check_gates, code_lines

_KNOWN = (
    *(".model", ".inputs", ".outputs", ".names", ".latch", ".subckt", ".gate"),
    *(".conn", ".barbuf", ".exdc", ".end"),
)
_ELSEWHERE = (".mlatch", ".start_kiss", ".search", ".blackbox")
# The values 2 and 3 are "don't care" and "unknown".
_INITIAL = {"0": 0, "1": 1, "2": None, "3": None}
# Timing, area and annotations, which do not change the function.
_IGNORED = (
    *(".area", ".delay", ".wire", ".input_", ".output_", ".default_", ".max_input_load"),
    *(".attr", ".param", ".cname", ".cycle"),
)
_LINES_PER_GATE = 4
# Yosys writes a Verilog x as this net, and defines it as 0.
_UNDEFINED = "$undef"


def read_blif(path: Path, top_name: str | None = None, library: Library | None = None) -> Circuit:
    """Read the file's top model, with its subcircuits flattened into it."""
    text = read_text(path)
    cells = sum(map(text.count, (".names", ".latch", ".gate", ".subckt")))
    check_gates(path, max(cells, text.count("\n") // _LINES_PER_GATE))
    models = _parse(path, text)
    place_cells(path, models, library or {})
    check_hierarchy(path, models)
    uses = {name: [each.model for each in model.instances] for name, model in models.items()}
    with_outputs = [name for name, model in models.items() if model.netlist.outputs]
    name, notices = choose_top(path, "model", uses, with_outputs, top_name)
    top = models[name]
    flatten(top, models)
    # A .clock is an input that need not be listed as one.
    clocks = {latch.clock for latch in top.netlist.latches.values()} - {
        *top.netlist.gates,
        *top.netlist.latches,
    }
    top.netlist.inputs |= {name: line for name, line in top.clocks.items() if name in clocks}
    circuit = top.netlist.build()
    if any(model.dont_cares for model in models.values() if model is not top):
        notices.append(f"{path}: only the top model's .exdc counts.")
    read = top.netlist.feeding_outputs() if _UNDEFINED in text else ()
    undefined = any(net.rpartition(" ")[2] == _UNDEFINED for net in read)
    caveats = [f"undefined values ({_UNDEFINED}) in {path.name} read as 0"] if undefined else []
    return replace(
        circuit,
        care=_care(top, circuit.network),
        notices=(*notices,),
        caveats=(*circuit.caveats, *caveats),
        gates_decide=True,
        module=name,
    )


def _care(model: BlifModel, network: Network) -> dict[str, Literal]:
    """Return where each output that the .exdc section speaks of is specified."""
    if model.dont_cares is None:
        return {}
    listing = model.dont_cares.outputs or model.dont_cares.gates
    outputs = {name: line for name, line in model.netlist.outputs.items() if name in listing}
    given = model.netlist.inputs | {net: each.line for net, each in model.netlist.latches.items()}
    free = replace(model.dont_cares, inputs=given, outputs=outputs, latches={}).wire(network)
    return {name: free[name] ^ 1 for name in outputs if name in model.dont_cares.gates}


def _statements(path: Path, text: str) -> Iterator[tuple[int, list[str]]]:
    words: list[str] = []
    start = 0
    for line, code in code_lines(path, text):
        if words and code.startswith("."):
            yield start, words
            words = []
        start = start if words else line
        words += code.removesuffix("\\").split()
        if words and not code.endswith("\\"):
            yield start, words
            words = []
    if words:
        yield start, words


def _parse(path: Path, text: str) -> dict[str, BlifModel]:
    model = BlifModel(Netlist(path))
    models: dict[str, BlifModel] = {}
    cover = None
    for line, words in _statements(path, text):
        keyword = words[0].lower()
        if not keyword.startswith("."):
            if cover is None:
                raise at(path, line, f"cannot read {words[0][:60]!r}. Rows must follow a .names.")
            cover.add(path, line, "".join(words))
        elif keyword == ".model":
            model, cover = BlifModel(Netlist(path)), None
            if models.setdefault(" ".join(words[1:]), model) is not model:
                raise at(path, line, "an earlier model has this name. Rename one.")
        else:
            models = models or {"": model}
            cover = _apply(model, line, keyword, words[1:])
    return models or {"": model}


def _apply(model: BlifModel, line: int, keyword: str, names: list[str]) -> Cover | None:
    """Add one directive to the model. Return the cover, if rows may follow."""
    netlist = model.dont_cares or model.netlist
    if model.ended and keyword in _KNOWN and keyword != ".end":
        raise at(netlist.path, line, f"{keyword} follows .end. Move it up, or start a .model.")
    if keyword == ".names" and names:
        cover = Cover(len(names) - 1)
        model.covers.append(cover)
        netlist.drive(names[-1], Gate(cover, names[:-1], line))
        return cover
    if keyword in (".inputs", ".outputs"):
        ports = netlist.inputs if keyword == ".inputs" else netlist.outputs
        ports.update(dict.fromkeys(names, line))
    elif keyword in (".conn", ".barbuf") and len(names) == 2:
        netlist.drive(names[1], Gate(WIRE, names[:1], line))
    elif keyword == ".latch" and names[1:] and not model.dont_cares:
        netlist.drive(names[1], _latch(netlist.path, line, names))
    elif keyword in (".subckt", ".gate") and names and not model.dont_cares:
        model.instances.append(_instance(netlist.path, line, names))
    elif keyword == ".clock":
        model.clocks.update(dict.fromkeys(names, line))
    elif keyword == ".exdc":
        model.dont_cares = model.dont_cares or Netlist(netlist.path)
    elif keyword == ".end":
        model.ended = True
    elif not keyword.startswith(_IGNORED):
        raise _refusal(netlist.path, line, keyword)
    return None


def _instance(path: Path, line: int, words: list[str]) -> Instance:
    pins = dict(pin.partition("=")[::2] for pin in words[1:])
    if len(pins) < len(words) - 1:
        raise at(path, line, "a pin is connected twice. Keep one connection.")
    return Instance(words[0], pins, line)


def _latch(path: Path, line: int, words: list[str]) -> Latch:
    data, net, *rest = words
    initial = rest.pop() if len(rest) % 2 else "3"
    kind, clock = rest[:2] or ("re", "NIL")
    if rest[2:] or initial not in _INITIAL or kind not in ("re", "fe", "ah", "al", "as"):
        raise at(path, line, "cannot read this .latch. Write .latch IN OUT [re|fe CLOCK] [0|1|2].")
    refusal = "" if kind in ("re", "fe") else f"{net!r} {LEVEL_SENSITIVE}"
    control = None if clock == "NIL" else clock
    return Latch(data, line, _INITIAL[initial], control, kind == "fe", refusal=refusal)


def _refusal(path: Path, line: int, keyword: str) -> InputError:
    if keyword in _ELSEWHERE:
        return at(path, line, f"{keyword} needs logic that is not in this file. {FLATTEN}")
    if keyword in _KNOWN:
        return at(path, line, f"{keyword} is incomplete or out of place. Name its nets.")
    hint = did_you_mean(keyword, _KNOWN) or " Remove it."
    return at(path, line, f"unknown directive {keyword[:60]!r}.{hint}")
