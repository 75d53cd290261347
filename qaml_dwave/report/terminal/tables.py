"""What `train` and `predict` show."""

import textwrap
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console

from qaml_dwave.files.names import listed
from qaml_dwave.learning.tabular.datasets.prediction import Predictions
from qaml_dwave.learning.tabular.datasets.scoring import Score
from qaml_dwave.report.terminal import style
from qaml_dwave.report.wording import counted
from qaml_dwave.report.wording import tables as wording

if TYPE_CHECKING:
    # Training imports Ocean, which `predict` does without.
    from qaml_dwave.learning.tabular.datasets.training import TrainedTable

_SHOWN_ROWS, _SHOWN_COLUMNS = 10, 8
_LONGEST_RULE = 280


def show_training(console: Console, trained: "TrainedTable", path: Path) -> None:
    model, usage = trained.model, trained.sampler
    console.print(
        style.text(f"Trained {wording.KINDS[model.kind]}, and saved it as {path}", "bold")
    )
    where = "simulated" if usage["simulated"] else f"{usage['qpu_seconds']:.3f} s of QPU time"
    facts = [
        (
            "Learned from",
            f"{counted(trained.rows, 'row')}, {counted(len(model.features), 'column')}",
        ),
        ("Target", listed(model.targets) or "none"),
        ("Sampler", f"{usage['name']} ({where}), {counted(usage['calls'], 'call')}"),
    ]
    style.facts(console, facts)
    if trained.held_out:
        _show_score(console, wording.scored_on(trained), trained.held_out)
    if trained.path:
        style.heading(console, "With fewer rules")
        style.table(console, wording.PATH_HEADER, wording.path_rows(trained))
        style.line(console, wording.size_advice(trained))
    shown = trained.rules[:_SHOWN_ROWS]
    part = f" ({len(shown)} of {len(trained.rules):,}; --json lists all)"
    style.heading(console, "Rules" + part * (len(shown) < len(trained.rules)))
    for rule in shown or [wording.NO_RULES]:
        style.line(console, textwrap.shorten(rule, _LONGEST_RULE, placeholder=" ..."))
    style.notices(console, trained.notices)


def show_predictions(console: Console, predictions: Predictions, path: Path | None) -> None:
    written = f", and wrote them to {path}" if path else ""
    console.print(style.text(f"Predicted {counted(len(predictions), 'row')}{written}", "bold"))
    names = {-1: "anomalous (-1)", 1: "normal (1)"} if predictions.model.kind == "detector" else {}
    if len(predictions.labels) == 1:
        counts = Counter(*predictions.labels.values()).most_common(_SHOWN_ROWS)
        style.facts(console, [(names.get(label, str(label)), f"{n:,}") for label, n in counts])
    if predictions.score:
        rows = counted(predictions.score.scored_rows, "row")
        _show_score(console, f"On {rows} with a known label", predictions.score)
    if not path:
        style.heading(console, "The first rows (-o FILE.csv writes all)")
        style.table(
            console,
            predictions.header[:_SHOWN_COLUMNS],
            [
                list(map(wording.cell, row[:_SHOWN_COLUMNS]))
                for row in predictions.rows(_SHOWN_ROWS)
            ],
        )
    style.notices(console, predictions.notices)


def _show_score(console: Console, title: str, score: Score) -> None:
    style.heading(console, title)
    style.table(console, wording.SCORE_HEADER, wording.score_rows(score))
