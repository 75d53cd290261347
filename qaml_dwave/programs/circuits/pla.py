"""Espresso's PLA format: a whole function, or with ``.type fr`` only the rows that are known."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.columns import TableColumn
from qaml_dwave.files.tables import Table
from qaml_dwave.files.text import read_text
from qaml_dwave.logic.columns import pack, unpack
from qaml_dwave.logic.network import FALSE, Literal, Network
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.circuits.netlist import product
from qaml_dwave.programs.circuits.ports import Ports
from qaml_dwave.programs.circuits.reading import at, check_gates, check_ports, code_lines

_KNOWN = (".i", ".o", ".p", ".ilb", ".ob", ".type", ".e", ".end")
_TYPES = ("f", "fd", "fr", "fdr", "r", "dr")
# Hints to a minimiser, which do not change the function.
_IGNORED = (".phase", ".pair", ".model", ".name")
_SYNONYMS = str.maketrans("234xX", "-~1--", " \t|\xa0")
_IS_LOG = re.compile(r"\.type\s+fr\b", re.IGNORECASE)
_UNKNOWN = 2
_MOST_ENUMERATED = 16

Cells = NDArray[np.uint8]


@dataclass
class Pla:
    """The contents of a PLA file.

    `cubes` holds each row's input and output characters, with nothing between them.
    """

    path: Path
    counts: dict[str, int] = field(default_factory=dict)
    names: dict[str, list[str]] = field(default_factory=dict)
    kind: str = "fd"
    cubes: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)

    @property
    def is_log(self) -> bool:
        return self.kind == "fr"

    @property
    def ports(self) -> Ports:
        inputs = self.names.get(".ilb") or [f"x{each}" for each in range(self.counts[".i"])]
        outputs = self.names.get(".ob") or [f"y{each}" for each in range(self.counts[".o"])]
        listings = {"inputs": ".ilb", "outputs": ".ob"}
        counted = tuple(kind for kind, listing in listings.items() if listing not in self.names)
        return Ports(str(self.path), tuple(inputs), tuple(outputs), counted)

    @property
    def notices(self) -> tuple[str, ...]:
        stated, found = self.counts.get(".p"), len(self.cubes)
        if stated in (None, found):
            return ()
        return (f"{self.path}: .p promises {stated} rows, but there are {found}. Is it whole?",)

    def circuit(self) -> Circuit:
        ports, network = self.ports, Network()
        tests, cells = np.hsplit(self._cells(), [len(ports.inputs)])
        check_gates(self.path, int((tests != ord("-")).sum()))
        inputs = [network.input(name) for name in ports.inputs]
        products = np.array([product(network, cube[: len(inputs)], inputs) for cube in self.cubes])

        def union(output: int, sign: str, letter: str) -> Literal:
            chosen = products[cells[:, output] == ord(sign)].tolist()
            return network.any_of(chosen) if letter in self.kind else FALSE

        outputs, care = {}, {}
        for position, name in enumerate(ports.outputs):
            on = union(position, "1", "f") if "f" in self.kind else union(position, "0", "r") ^ 1
            outputs[name] = on
            if (free := union(position, "-", "d")) != FALSE:
                care[name] = free ^ 1
        return Circuit(
            ports, network, outputs, care=care, notices=self.notices, caveats=(*self.caveats,)
        )

    def table(self) -> Table:
        """Return the rows: inputs, then outputs. An output that is not specified is missing."""
        cells, width = self._cells(), self.counts[".i"]
        is_list = width > _MOST_ENUMERATED and not (cells[:, :width] == ord("-")).any()
        cells, lines = self._listed(cells) if self.is_log or is_list else self._enumerated()
        if not len(cells):
            raise InputError(f"{self.path}: has no rows. Add at least one.")
        absent = np.arange(3) == _UNKNOWN
        columns = [
            TableColumn(self.path, name, ("0", "1", ""), absent, column.astype(np.int32), lines)
            for name, column in zip(self.ports.inputs + self.ports.outputs, cells.T, strict=True)
        ]
        return Table(self.path, tuple(columns), notices=self.notices)

    def _cells(self) -> Cells:
        cells = np.frombuffer("".join(self.cubes).encode(), dtype=np.uint8)
        return cells.reshape(len(self.cubes), self.counts[".i"] + self.counts[".o"])

    def _listed(self, cells: Cells) -> tuple[Cells, NDArray[np.int32]]:
        """Return the file's rows, with each - among the inputs expanded both ways."""
        free = cells[:, : self.counts[".i"]] == ord("-")
        copies = 2 ** np.minimum(free.sum(axis=1), 32)
        if copies.sum() > min(limits.TABLE_ROWS, limits.TABLE_CELLS // cells.shape[1]):
            raise self._too_many_rows()
        source = np.repeat(np.arange(len(cells)), copies)
        rows = np.minimum(cells - np.uint8(ord("0")), _UNKNOWN)[source]
        rest = np.arange(len(source)) - (np.cumsum(copies) - copies)[source]
        for position in np.flatnonzero(free.any(axis=0)):
            here = free[source, position]
            rest[here], rows[here, position] = np.divmod(rest[here], 2)
        return rows, np.array(self.lines, dtype=np.int32)[source]

    def _enumerated(self) -> tuple[Cells, NDArray[np.int32]]:
        if self.counts[".i"] > _MOST_ENUMERATED:
            raise self._too_many_rows()
        circuit, count = self.circuit(), 2 ** self.counts[".i"]
        columns = [np.arange(count) >> bit & 1 for bit in reversed(range(self.counts[".i"]))]
        inputs = dict(zip(circuit.ports.inputs, map(pack, columns), strict=True))
        literals = [
            literal
            for name, output in circuit.outputs.items()
            for literal in (output, circuit.care.get(name, FALSE ^ 1))
        ]
        found = circuit.network.evaluate(literals, inputs, count)
        for value, known in zip(found[::2], found[1::2], strict=True):
            columns.append(np.where(unpack(known, count), unpack(value, count), _UNKNOWN))
        return np.array(columns, dtype=np.uint8).T, np.ones(count, dtype=np.int32)

    def _too_many_rows(self) -> InputError:
        return InputError(
            f"{self.path}: its cubes stand for too many rows to list. Give sample rows, with "
            ".type fr and no - among the inputs, or compare it as a circuit, with .type fd."
        )


def read_pla_table(path: str | Path) -> tuple[Table, tuple[str, ...], tuple[str, ...]]:
    """Return a PLA's rows, input names and output names. A whole function gives every row."""
    pla = read_pla(Path(path))
    return pla.table(), pla.ports.inputs, pla.ports.outputs


def read_pla(path: Path) -> Pla:
    text, pla = read_text(path), Pla(path)
    _check_size(path, text)
    cube, start = "", 0
    lines = code_lines(path, text)
    for line, code in lines:
        if code.startswith("."):
            keyword, *words = code.split()
            if cube or keyword.lower() in (".e", ".end"):
                break
            _apply(pla, line, keyword.lower(), words)
            continue
        # A long cube may run over several lines.
        start = start if cube else line
        cube += code.translate(_SYNONYMS)
        if len(cube) >= _width(pla, line):
            _add_cube(pla, start, cube)
            cube = ""
    if cube:
        _add_cube(pla, start, cube)
    if any(not code.translate(_SYNONYMS).strip("01-~") for _, code in lines):
        pla.caveats.append(f"rows after the .e of {path.name} not read")
    _check_names(pla)
    return pla


def _check_size(path: Path, text: str) -> None:
    rows = text.count("\n")
    if not _IS_LOG.search(text, 0, 2**20):
        check_gates(path, rows)
    elif rows > limits.TABLE_ROWS or len(text) > limits.TABLE_CELLS:
        raise InputError(
            f"{path}: more than the limit of {limits.TABLE_ROWS:,} rows or "
            f"{limits.TABLE_CELLS:,} cells. Use a part of it."
        )


def _width(pla: Pla, line: int) -> int:
    try:
        return pla.counts[".i"] + pla.counts[".o"]
    except KeyError:
        raise at(pla.path, line, "expected .i and .o here. Give both before any row.") from None


def _add_cube(pla: Pla, line: int, cube: str) -> None:
    inputs, outputs = pla.counts[".i"], pla.counts[".o"]
    if len(cube) != inputs + outputs or cube[:inputs].strip("01-") or cube.strip("01-~"):
        wanted = f"Write {inputs} inputs of 0, 1 or -, then {outputs} outputs of 0, 1, - or ~."
        raise at(pla.path, line, f"this is not a row of the PLA. {wanted}")
    pla.cubes.append(cube)
    pla.lines.append(line)


def _apply(pla: Pla, line: int, keyword: str, words: list[str]) -> None:
    word = " ".join(words).lower()
    if keyword in (".i", ".o", ".p"):
        least = int(keyword != ".p")
        if not (word.isdecimal() and len(word) < 12 and int(word) >= least):
            raise at(pla.path, line, f"{keyword} needs a count. Write, say, {keyword} 4.")
        if pla.counts.setdefault(keyword, int(word)) != int(word):
            raise at(pla.path, line, f"{keyword} was already given another count. Keep one.")
        check_ports(pla.path, pla.counts.get(".i", 0), pla.counts.get(".o", 0))
    elif keyword in (".ilb", ".ob"):
        pla.names.setdefault(keyword, []).extend(words)
    elif keyword == ".type":
        if word not in _TYPES:
            raise at(pla.path, line, f"unknown .type {word!r}. Use {', '.join(_TYPES)}.")
        pla.kind = word
    elif keyword == ".phase" and "0" in word:
        # It asks a minimiser to invert outputs, but some write it once they have done so.
        pla.caveats.append(f"the .phase of {pla.path.name} not applied")
    elif keyword in (".kiss", ".s", ".r"):
        raise at(
            pla.path,
            line,
            f"{keyword} makes this a state table, which is not read. Write it as BLIF.",
        )
    elif keyword not in _IGNORED:
        hint = did_you_mean(keyword, _KNOWN) or " Only binary PLAs can be read."
        raise at(pla.path, line, f"unknown directive {keyword[:60]!r}.{hint}")


def _check_names(pla: Pla) -> None:
    for listing, count in ((".ilb", ".i"), (".ob", ".o")):
        if count not in pla.counts:
            raise InputError(
                f"{pla.path}: has no {count} line. Check that the file is a whole PLA."
            )
        names, wanted = pla.names.get(listing), pla.counts[count]
        if names is not None and not len(names) == len(set(names)) == wanted:
            raise InputError(
                f"{pla.path}: {listing} has {len(set(names))} different names, but {count} is "
                f"{wanted}. Give each port one name."
            )
