"""Predictions measured against known labels, beside what a constant answer scores."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.learning.tabular.model.columns import Cells, Floats
from qaml_dwave.logic.columns import BoolArray


@dataclass(frozen=True)
class Accuracy:
    """The share of rows that are right, and as `baseline_accuracy` the best constant answer's.

    With several targets, a row is right if all of them are, and `balanced_accuracy`, the mean
    over labels, is averaged over the targets.
    """

    scored_rows: int
    accuracy: float
    baseline_accuracy: float
    balanced_accuracy: float
    baseline_balanced_accuracy: float


@dataclass(frozen=True)
class Detection:
    """Shares of the normal and the other rows that were flagged. A constant has ROC AUC 0.5."""

    scored_rows: int
    false_alarm_rate: float | None
    detection_rate: float | None
    roc_auc: float | None
    baseline_roc_auc: float = 0.5


Score = Accuracy | Detection


@dataclass(frozen=True)
class SizeScore:
    """The held-out accuracy of a classifier with at most so many `members` in a vote."""

    members: int
    accuracy: float
    balanced_accuracy: float


def enough_members(path: Sequence[SizeScore], rows: int) -> int:
    """Return the smallest size whose accuracy is within one standard error of the best."""
    best = max(each.accuracy for each in path)
    floor = best - (best * (1 - best) / rows) ** 0.5
    return min(each.members for each in path if each.accuracy >= floor)


def measure_accuracy(predicted: Sequence[Cells], actual: Sequence[Cells]) -> Accuracy | None:
    """Compare each target's labels. None in `actual` is unknown, and is not scored."""
    known = [np.array([label is not None for label in labels], dtype=bool) for labels in actual]
    scored = np.any(known, axis=0)
    if not scored.any():
        return None
    right, constant_right = np.ones((2, len(scored)), dtype=bool)
    balanced, constant_balanced = [], []
    for guesses, labels, where in zip(predicted, actual, known, strict=True):
        if counts := Counter(labels[where]):
            hits = Counter(labels[where & (guesses == labels)])
            right &= ~where | (guesses == labels)
            constant_right &= ~where | (labels == counts.most_common(1)[0][0])
            balanced.append(np.mean([hits[label] / count for label, count in counts.items()]))
            constant_balanced.append(1 / len(counts))
    # The commonest combination of labels can beat the combination of the commonest ones.
    [(_, commonest)] = Counter(
        zip(*(labels[scored] for labels in actual), strict=True)
    ).most_common(1)
    return Accuracy(
        int(scored.sum()),
        float(right[scored].mean()),
        float(max(constant_right[scored].mean(), commonest / scored.sum())),
        float(np.mean(balanced)),
        float(np.mean(constant_balanced)),
    )


def measure_detection(decisions: Floats, is_normal: BoolArray) -> Detection | None:
    """`decisions` are negative on the rows that were flagged."""
    normal, others = np.sort(decisions[is_normal]), decisions[~is_normal]
    area = None
    if len(normal) and len(others):
        below = np.searchsorted(normal, others, "left") + np.searchsorted(normal, others, "right")
        area = float(1 - below.mean() / 2 / len(normal))
    false_alarms, detections = (float((d < 0).mean()) if len(d) else None for d in (normal, others))
    return Detection(len(decisions), false_alarms, detections, area) if len(decisions) else None
