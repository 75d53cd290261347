"""What `train` and `predict` show."""

import textwrap
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console

from qaml_dwave.files.names import listed
from qaml_dwave.learning.tabular.datasets.prediction import Predictions
from qaml_dwave.learning.tabular.datasets.scoring import Accuracy, Score
from qaml_dwave.report.terminal import style
from qaml_dwave.report.wording import counted

if TYPE_CHECKING:
    # Training imports Ocean, which `predict` does without.
    from qaml_dwave.learning.tabular.datasets.training import Trained

_SHOWN_ROWS, _SHOWN_COLUMNS = 10, 8
_LONGEST_RULE = 280
_KINDS = {
    "classifier": "a classifier",
    "detector": "an anomaly detector",
    "layered": "a layered model",
}


def show_training(console: Console, trained: "Trained", path: Path) -> None:
    model, usage = trained.model, trained.sampler
    console.print(style.text(f"Trained {_KINDS[model.kind]}, and saved it as {path}", "bold"))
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
        rows = counted(trained.held_out.scored_rows, "row")
        source = f"of {trained.test}" if trained.test else "held out from a trial model"
        _show_score(console, f"On {rows} {source}", trained.held_out)
    shown = trained.rules[:_SHOWN_ROWS]
    part = f" ({len(shown)} of {len(trained.rules):,}; --json lists all)"
    style.heading(console, "Rules" + part * (len(shown) < len(trained.rules)))
    for rule in shown or ["None was worth its price: the model gives one answer for every row."]:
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
            [list(map(_cell, row[:_SHOWN_COLUMNS])) for row in predictions.rows(_SHOWN_ROWS)],
        )
    style.notices(console, predictions.notices)


def _show_score(console: Console, title: str, score: Score) -> None:
    rows: list[tuple[str, float | None, float | None]]
    if isinstance(score, Accuracy):
        rows = [
            ("Accuracy", score.accuracy, score.baseline_accuracy),
            ("Balanced accuracy", score.balanced_accuracy, score.baseline_balanced_accuracy),
        ]
    else:
        rows = [
            ("ROC AUC", score.roc_auc, score.baseline_roc_auc),
            ("Anomalies flagged", score.detection_rate, None),
            ("Normal rows flagged", score.false_alarm_rate, None),
        ]
    style.heading(console, title)
    measured = [list(map(_cell, row)) for row in rows if row[1] is not None]
    style.table(console, ["", "Model", "Constant answer"], measured)


def _cell(value: object) -> str:
    return f"{value:.3f}" if isinstance(value, float) else "" if value is None else str(value)
