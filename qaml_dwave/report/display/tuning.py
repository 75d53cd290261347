"""A `Tuning` at a prompt, in a notebook and as a picture."""

from pathlib import Path
from typing import TYPE_CHECKING

from qaml_dwave.report.display.shapes import captured, fragment
from qaml_dwave.report.terminal.tuning import show_tuning
from qaml_dwave.report.wording import tuning as wording
from qaml_dwave.tuning.result import Tuning

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def as_text(tuning: Tuning) -> str:
    return captured(lambda console: show_tuning(console, tuning))


def as_html(tuning: Tuning) -> str:
    return fragment(
        wording.verdict(tuning),
        facts=wording.facts(tuning),
        header=("", "Baseline", "Tuned"),
        rows=wording.comparison(tuning),
        notes=tuning.notices,
    )


def as_figure(tuning: Tuning, path: str | Path | None) -> "Figure":
    from qaml_dwave.report.figures.saving import presented
    from qaml_dwave.report.figures.tuning import tuning_figure

    return presented(tuning_figure(tuning), path)
