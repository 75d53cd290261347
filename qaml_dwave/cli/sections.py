"""A command whose help lists its options in sections."""

import re
from collections.abc import Mapping
from typing import Any

import click

# Click adds each number's bounds, which the message about a bad value gives anyway.
_BOUNDS = re.compile(r"\s*\[[\d.<=]*x[<>=][\d.<>=]*\]|; [\d.<=]*x[<>=][\d.<>=]*(?=\])")


class SectionedCommand(click.Command):
    """A command whose help lists its options in sections.

    `sections` maps the flag that starts a section to its title. The order is as declared.
    """

    def __init__(self, *arguments: Any, sections: Mapping[str, str], **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._sections = sections

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[str, list[tuple[str, str]]] = {}
        title = "Options"
        for parameter in self.get_params(ctx):
            title = next((self._sections[f] for f in parameter.opts if f in self._sections), title)
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                usage = record[0].replace("INTEGER RANGE", "N").replace("FLOAT RANGE", "X")
                rows.setdefault(title, []).append((usage, _BOUNDS.sub("", record[1])))
        for title, listed in rows.items():
            with formatter.section(title):
                formatter.write_dl(listed, col_max=26)
