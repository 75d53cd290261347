"""What the terminal and the report both say of a model trained on a table."""

from typing import TYPE_CHECKING

from qaml_dwave.learning.tabular.datasets.scoring import Accuracy, Score, enough_members
from qaml_dwave.report.wording import counted

if TYPE_CHECKING:
    # Training imports Ocean, which `predict` does without.
    from qaml_dwave.learning.tabular.datasets.training import TrainedTable

KINDS = {
    "classifier": "a classifier",
    "detector": "an anomaly detector",
    "layered": "a layered model",
}
NO_RULES = "No rule improved the model: it gives one answer for every row."
SCORE_HEADER = ["", "Model", "Constant answer"]
PATH_HEADER = ["Rules in a vote", "Accuracy", "Balanced accuracy"]
_ALL_SIZES_UP_TO, _SIZE_STEP = 10, 5


def cell(value: object) -> str:
    return f"{value:.3f}" if isinstance(value, float) else "" if value is None else str(value)


def scored_on(trained: "TrainedTable") -> str:
    rows = counted(trained.held_out.scored_rows if trained.held_out else 0, "row")
    return f"On {rows} {f'of {trained.test}' if trained.test else 'held out from a trial model'}"


def score_rows(score: Score) -> list[list[str]]:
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
    return [list(map(cell, row)) for row in rows if row[1] is not None]


def path_rows(trained: "TrainedTable") -> list[list[str]]:
    """Return every small size, some of the larger ones, and the suggested one."""
    kept = trained.path[-1].members, suggested_size(trained)
    return [
        [str(each.members), cell(each.accuracy), cell(each.balanced_accuracy)]
        for each in trained.path
        if each.members <= _ALL_SIZES_UP_TO
        or each.members % _SIZE_STEP == 0
        or each.members in kept
    ]


def suggested_size(trained: "TrainedTable") -> int:
    return enough_members(trained.path, trained.held_out.scored_rows if trained.held_out else 1)


def size_advice(trained: "TrainedTable") -> str:
    size = max(1, suggested_size(trained))
    return (
        f"The fewest rules within one standard error of the best: {size}. "
        f"--max-members {size} trains a model of that size."
    )
