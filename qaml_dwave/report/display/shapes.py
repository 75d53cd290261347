"""The two shapes that a displayed result takes: plain text, and a fragment of HTML."""

import io
from collections.abc import Callable, Iterable, Sequence

from rich.console import Console

from qaml_dwave.report.terminal import style

_WIDTH = 100


def captured(show: Callable[[Console], None]) -> str:
    """Return what `show` would print in a terminal, without colour."""
    written = io.StringIO()
    console = Console(
        file=written,
        width=_WIDTH,
        color_system=None,
        force_jupyter=False,
        markup=False,
        highlight=False,
        emoji=False,
    )
    show(console)
    return "\n".join(line.rstrip() for line in written.getvalue().strip("\n").splitlines())


def as_facts(title: str, facts: Iterable[tuple[str, object]], notes: Iterable[str] = ()) -> str:
    """Return a title, labelled facts and notes as plain text."""

    def show(console: Console) -> None:
        console.print(style.text(title))
        style.facts(console, facts)
        style.notices(console, notes)

    return captured(show)


def fragment(
    title: str,
    *,
    facts: Iterable[tuple[str, object]] = (),
    header: Sequence[str] = (),
    rows: Iterable[Sequence[object]] = (),
    notes: Iterable[str] = (),
) -> str:
    """Return a title, a table, labelled facts and notes, all escaped, in the notebook's style."""
    from qaml_dwave.report.html.page import templates

    content = {"facts": list(facts), "header": header, "rows": list(rows), "notes": list(notes)}
    return templates().get_template("fragment.html").render(title=title, **content)
