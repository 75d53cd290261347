"""An `Embedding` at a prompt, in a notebook and as a picture."""

from pathlib import Path
from typing import TYPE_CHECKING

from qaml_dwave.embedding.inspecting.inspection import inspect_embedding
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.report.display.shapes import captured, fragment
from qaml_dwave.report.terminal.embedding import show_summary
from qaml_dwave.report.wording import embedding as wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def as_text(embedding: Embedding) -> str:
    return captured(lambda console: show_summary(console, inspect_embedding(embedding)))


def as_html(embedding: Embedding) -> str:
    inspection = inspect_embedding(embedding)
    return fragment(
        wording.verdict(inspection),
        facts=wording.inspection_facts(inspection),
        notes=[*inspection.faults[: wording.MOST_FAULTS], *inspection.notices],
    )


def as_figure(embedding: Embedding, path: str | Path | None) -> "Figure":
    from qaml_dwave.report.figures.embedding import embedding_figure
    from qaml_dwave.report.figures.saving import presented

    return presented(embedding_figure(embedding), path)
