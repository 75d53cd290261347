"""Logs: rows that a side gave earlier, read from a table or a PLA and written as CSV."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress, permutations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.files.amounts import split_amount
from qaml_dwave.files.cells import may_be_a_name
from qaml_dwave.files.columns import TableColumn
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.files.tables import Table, write_table
from qaml_dwave.logic.fields import input_names, input_spans
from qaml_dwave.logic.rows import Rows
from qaml_dwave.programs.answers import agreed_value, long_decimal
from qaml_dwave.programs.circuits.pla import Pla
from qaml_dwave.programs.circuits.ported import PortedSource
from qaml_dwave.programs.circuits.ports import Matcher
from qaml_dwave.programs.codecs.layout import CodedInput
from qaml_dwave.programs.comparing.showing import as_value
from qaml_dwave.programs.log_inputs import read_codes
from qaml_dwave.programs.problem import Problem, Side
from qaml_dwave.programs.source import Aliases, Source, Terms, unmatched

_FLOAT_DIGITS = 17


class LogSource(Source):
    """A table of the rows that a side gave."""

    textual = True

    def __init__(self, table: Table) -> None:
        self.table, self.label = table, str(table.path)

    def aliases(self, terms: Terms) -> Mapping[str, Aliases]:
        """Let a side that answers ``$5.00`` agree with a log whose ``$5.00`` is read as 5."""
        columns = {name: self.table.find(name) for name in terms.answers}
        return {
            name: {
                text.lower(): as_value(number)
                for text, number in zip(column.spellings, column.parsed, strict=True)
                if number is not None
            }
            for name, column in columns.items()
            if column is not None and column.unit
        }

    def bind(self, terms: Terms) -> Side:
        table = self.table
        terms.notices.extend(table.notices)
        headings = _headings(terms.inputs, terms.answers)
        needed = [*terms.inputs, *(headings[name] for name in terms.outputs)]
        wanted = [*terms.inputs, *headings.values()]
        matches = match_names(wanted, table.names)
        if not matches or not table.has_header:
            whole = wanted if len(wanted) == len(table.names) else needed
            matcher = Matcher(self.label, terms.notices, terms.caveats)
            matches = matcher.match("columns", table.names, whole)
        if absent := next((name for name in needed if name not in matches), None):
            spare = [name for name in table.names if name not in matches.values()]
            cure = "A log needs a column for each input and output."
            raise unmatched(self.label, "column", absent, spare or table.names, cure)
        if spare := [name for name in table.names if name not in matches.values()]:
            terms.notices.append(f"{self.label}: the columns {listed(spare)} were not used.")
        by_name = dict(zip(table.names, table.columns, strict=True))
        for twin in (name for name in spare if table.twins.get(name) in matches.values()):
            if (by_name[twin].texts() != by_name[table.twins[twin]].texts()).any():
                raise InputError(
                    f"{self.label}: two columns are named {table.twins[twin]!r}, and they differ. "
                    "Rename the one that is not meant."
                )
        inputs = [by_name[matches[name]] for name in terms.inputs]
        answers = {
            name: by_name[matches[heading]]
            for name, heading in headings.items()
            if heading in matches
        }
        return Side(self.label, log=_read_rows(terms, inputs, answers))


class PlaLogSource(PortedSource):
    def __init__(self, pla: Pla) -> None:
        super().__init__(pla.ports)
        self._table = pla.table()

    def bind(self, terms: Terms) -> Side:
        terms.notices.extend(self._table.notices)
        columns, width = self._table.columns, len(self.inputs)
        given = dict(zip(self.ports.inputs, columns[:width], strict=True))
        gave = dict(zip(self.ports.outputs, columns[width:], strict=True))
        inputs = self.input_ports(terms)
        if absent := next((name for name in terms.inputs if name not in inputs), None):
            raise unmatched(self.label, "input", absent, self.inputs, "A log needs every input.")
        answers = {name: gave[port] for name, port in self.output_ports(terms).items()}
        rows = _read_rows(terms, [given[inputs[name]] for name in terms.inputs], answers)
        return Side(self.label, log=rows)


def check_units(tables: Sequence[Table]) -> None:
    """Refuse logs that give one column in two units, since amounts are compared without theirs."""
    for table, other in permutations(tables, 2):
        for position, column in enumerate(table.columns):
            by_name = table.has_header and other.has_header and any(map(other.find, table.names))
            twin = (
                other.find(column.name) if by_name else other.columns[position % len(other.columns)]
            )
            for spelling, text in enumerate(twin.spellings if twin and column.unit else ()):
                unit = (split_amount(text) or ("", ""))[1]
                if twin and unit and (unit, twin.unit) != (column.unit, column.unit):
                    raise twin.error(
                        spelling,
                        f"cannot be compared with {table.path}, where the whole column is in "
                        f"{column.unit}. Write both in one unit.",
                    )


def write_log(path: str | Path, problem: Problem, rows: Rows) -> None:
    """Write rows as a CSV file that reads back as a log of this problem."""
    inputs = input_names(problem.fields)
    answers = [name for name in (*problem.outputs, *problem.signals) if name in rows.values]
    columns: list[Sequence[object]] = []
    for _, span in input_spans(problem.fields):
        field = problem.fields[span.start]
        if isinstance(coded := field.part_of, CodedInput):
            columns.append([coded.cell(codes) for codes in rows.inputs[:, span].tolist()])
        else:
            columns.append([field.value(code) for code in rows.inputs[:, span.start].tolist()])
    columns += [rows.values[name].tolist() for name in answers]
    write_table(path, [*inputs, *_headings(inputs, answers).values()], zip(*columns, strict=True))


def _headings(inputs: Sequence[str], answers: Sequence[str]) -> dict[str, str]:
    """Return each answer's column. A circuit's port may be both an input and an output."""
    taken = set(inputs)
    return {name: f"{name} (out)" if name in taken else name for name in answers}


def _read_rows(
    terms: Terms, inputs: Sequence[TableColumn], answers: Mapping[str, TableColumn]
) -> Rows:
    path, lines = inputs[0].path, inputs[0].lines
    codes, complete = read_codes(terms.fields, inputs)
    if not complete.any():
        emptiest = max(inputs, key=lambda column: column.missing.sum()).name
        raise InputError(f"{path}: no row has a value for every input. Fill column {emptiest!r}.")
    if not complete.all():
        gaps = listed(lines[~complete].tolist(), 5)
        terms.notices.append(f"{path}: rows that lack an input were left out (line {gaps}).")
    for column in (*inputs, *answers.values()):
        if column.unit:
            terms.notices.append(
                f"{path}: column {column.name!r} was read without its {column.unit}."
            )
    values = {name: _read_answers(terms, name, column) for name, column in answers.items()}
    rows = Rows(codes, values)
    return rows if complete.all() else rows.take(complete)


def _read_answers(terms: Terms, name: str, column: TableColumn) -> NDArray[np.object_]:
    values = [
        agreed_value(terms, name, text if number is None else as_value(number))
        for text, number in zip(column.spellings, column.parsed, strict=True)
    ]
    texts = np.array([isinstance(value, str) for value in values]) & ~column.absent
    if texts.any() and column.is_numeric and not column.is_boolean and name not in terms.aliases:
        terms.notices.append(str(column.error(int(texts.argmax()), "is text among numbers.")))
    if marks := [t for t in compress(column.spellings, texts) if may_be_a_name(t)]:
        advice = "is among words, so it was read as an answer. Empty the cell if there was none."
        terms.notices.append(str(column.error(column.spellings.index(marks[0]), advice)))
    terms.notices.extend(_unread_parts(column))
    return column.spread(values)


def _unread_parts(column: TableColumn) -> Iterator[str]:
    """Name the first cell of each kind in which a difference between the sides could hide."""
    absent = np.flatnonzero(column.absent).tolist()
    if marks := [at for at in absent if any(map(str.isalpha, column.spellings[at]))]:
        yield str(column.error(marks[0], "was read as no answer, and is not compared."))
    for at, text in enumerate(column.spellings):
        if len(text) > _FLOAT_DIGITS and _is_rounded((split_amount(text) or (text,))[0]):
            yield str(column.error(at, "has more digits than a float, and is compared rounded."))
            return


def _is_rounded(text: str) -> bool:
    return long_decimal(text) is not None
