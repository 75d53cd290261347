"""A table's header: where it is, what it names, and where it comes again."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from qaml_dwave.errors import InputError
from qaml_dwave.files import layout
from qaml_dwave.files.cells import is_number, unquote
from qaml_dwave.files.names import listed
from qaml_dwave.files.sheets import NumberedRow


def find_header(
    path: Path, sample: Sequence[NumberedRow], expected: Collection[str]
) -> tuple[list[str] | None, int, list[str]]:
    """Return the header, the position of the first row of data, and notices."""
    rows = [row for _, row in sample]
    named = layout.named_header(rows, expected)
    top = layout.count_titles(rows) if named is None else named
    line, first = sample[top]
    notices = []
    if top:
        notices.append(f"{path}: the table starts on line {line}; what is above was left out.")
    # A header that comes again says nothing against itself.
    body = rows[top + 1 :]
    if not any(map(is_number, first)) and 2 * body.count(first) <= len(body):
        body = [row for row in body if row != first]
    if named is not None or layout.is_header(first, body):
        numbered = layout.counts_up(first[:-1]) and not is_number(first[-1])
        if any(map(is_number, first)) and not numbered:
            notices.append(f"{path}: line {line} holds numbers, but was taken as the header.")
        below = [layout.is_units(row) for row in rows[top + 1 : top + 3]]
        if below == [True, False]:
            notices.append(f"{path}: line {sample[top + 1][0]} was left out as a row of units.")
            return first, top + 2, notices
        return first, top + 1, notices
    above = rows[top - 1] if top else []
    if layout.reach(above) > 1 and not above[0].startswith("#"):
        raise ragged(path, line, layout.reach(first), layout.reach(above))
    notices.append(f"{path} has no header: line {line} was read as data.")
    return None, top, notices


def column_names(header: Sequence[str] | None, first_row: Sequence[str]) -> list[str]:
    if header is None:
        return [""] * len(first_row)
    names = [unquote(cell) for cell in header]
    if not is_number(names[0].lstrip("# ")):
        # numpy.savetxt writes its header as a comment.
        names[0] = names[0].removeprefix("# ")
    return names


def told_apart(names: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """Number repeated names as pandas does. Also return what each new name was."""
    taken, seen, twins, distinct = set(names), Counter[str](), {}, []
    for name in names:
        new = name
        while name and seen[name] and new in taken:
            new = f"{name}.{seen[name]}"
            seen[name] += new in taken
        seen[name] += 1
        taken.add(new)
        distinct.append(new)
        if new != name:
            twins[new] = name
    return distinct, twins


def without_repeats(
    path: Path, rows: Iterable[NumberedRow], header: list[str] | None, notices: list[str]
) -> Iterator[NumberedRow]:
    """Leave out the header where it comes again, as it does in files that were joined."""
    repeats = []
    # A single name, or a row of numbers, may well be data.
    is_telling = header and len(header) > 1 and not all(map(is_number, header))
    for line, row in rows:
        if (
            is_telling
            and header
            and row[1:] == header[1:]
            and unquote(row[0]) == unquote(header[0])
        ):
            repeats.append(line)
        else:
            yield line, row
    if repeats:
        notices.append(
            f"{path}: the header comes again on line {listed(repeats, 5)}, which was left out."
        )


def ragged(path: Path, line: int, found: int, wanted: int) -> InputError:
    cure = "Quote any value that holds the delimiter" if found > wanted else "Complete or delete it"
    return InputError(
        f"{path}, line {line}: the table has {wanted} columns, but this row has {found}. {cure}."
    )
