"""The figures of `reproduce`, drawn from its results file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from qaml_dwave.report.figures.saving import save_figure

Results = Mapping[str, Any]

_SIDES = {"spec": "Specification classifier", "impl": "Implementation classifier"}
_SCORE_LINES = (
    ("errors", "errors, mean", "C3", "-"),
    ("best_errors", "errors, best run", "C3", ":"),
    ("ties", "ties, mean", "C0", "-"),
    ("best_ties", "ties of the best run", "C0", ":"),
)


def save_figures(results: Results, folder: Path) -> list[Path]:
    drawings = {
        "error-against-lambda": lambda_figure,
        "error-against-qubits": qubits_figure,
        "accuracy-map": accuracy_figure,
        "overlaps": overlap_figure,
        "methods": methods_figure,
        "gap-against-qubits": gap_figure,
    }
    paths = [folder / f"{name}.png" for name in drawings]
    for path, draw in zip(paths, drawings.values(), strict=True):
        save_figure(draw(results), path)
    return paths


def lambda_figure(results: Results) -> Figure:
    rows = results["error_against_lambda"]
    title = f"One frame, Q = 16, {rows[0]['runs']} runs at each λ"
    figure = _score_figure(title, rows, results["methods"]["one_frame"]["layered"])
    for axes in figure.axes:
        step = max(1, len(rows) // 5)
        axes.set_xticks(range(0, len(rows), step), [f"{row['lambda']:g}" for row in rows[::step]])
        axes.set_xlabel("λ")
    return figure


def qubits_figure(results: Results) -> Figure:
    rows = results["error_against_qubits"]
    title = f"Two frames, {rows[0]['runs']} runs at each Q"
    figure = _score_figure(title, rows, results["methods"]["two_frames"]["layered"])
    for axes in figure.axes:
        axes.set_xticks(range(len(rows)), [row["qubits"] for row in rows], fontsize="small")
        axes.set_xlabel("Q, the qubits in a window (uneven steps)")
    return figure


def accuracy_figure(results: Results) -> Figure:
    rows = results["accuracy_map"]
    figure = _figure("Where each weak classifier is right (white) on the specification", 9, 5.4)
    axes = figure.subplots()
    right = [[digit == "1" for digit in row["right"]] for row in rows]
    axes.imshow(right, cmap="gray", aspect="auto", interpolation="nearest")
    errors, starts, counts = np.unique(
        [row["error"] for row in rows], return_index=True, return_counts=True
    )
    for start in starts[1:]:
        axes.axhline(start - 0.5, color="red", linewidth=1)
    axes.set_yticks(starts + counts / 2, [f"{error:.4f}" for error in errors])
    axes.set_xlabel("input-output vector, in lexicographic order")
    axes.set_ylabel(f"error fraction of the {len(rows)} that meet Condition 1")
    return figure


def overlap_figure(results: Results) -> Figure:
    figure = _figure("Correctness overlap of every two weak classifiers", 9, 3.4)
    groups = {"condition_1": "with error below 0.5", "most_accurate": "most accurate"}
    for axes, (key, name) in zip(_panels(figure, sharex=True), groups.items(), strict=True):
        group = results["dictionary"][key]
        axes.bar(group["histogram"]["overlap"], group["histogram"]["pairs"], width=0.006)
        mean = group["mean_overlap"]
        axes.axvline(mean, color="C3", linestyle="--", label=f"mean {mean:.4f}")
        axes.set(title=f"The {group['entries']} {name}", xlabel="overlap", ylabel="pairs")
        axes.legend(frameon=False)
    return figure


def methods_figure(results: Results) -> Figure:
    methods = results["methods"]["two_frames"]
    figure = _figure("Each method on the two-frame monitor (simulated annealing)", 10, 3.8)
    training, testing = _panels(figure, sharey=True)
    names, scores = list(methods), [row["spec"] for row in methods.values()]
    errors, ties = ([score[kind] for score in scores] for kind in ("errors", "ties"))
    training.barh(names, errors, color="C3", label="errors")
    bars = training.barh(names, ties, left=errors, color="C0", label="ties")
    labels = [f"{score['errors']:.0%} + {score['ties']:.0%}" for score in scores]
    training.bar_label(bars, labels, padding=3)
    training.axvline(scores[0]["baseline"], color="k", linestyle="--", label="constant answer")
    training.set(title="Specification classifier", xlim=(0, 0.64))
    training.invert_yaxis()
    hits = [row["hit_rate"]["ground_state"] for row in methods.values()]
    testing.bar_label(testing.barh(names, hits, color="C2"), fmt="{:.0%}", padding=3)
    testing.axvline(results["guess"]["vector"], color="k", linestyle=":", label="a guess")
    testing.set(title="Ground states that are bugs", xlim=(0, 1.12))
    for axes in (training, testing):
        axes.xaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def gap_figure(results: Results) -> Figure:
    figure = _figure("Minimum gap against size (simulated; lines are medians)", 6.5, 4)
    axes = figure.subplots()
    for family, rows in results["gap_against_qubits"].items():
        sizes = [row["qubits"] for row in rows]
        (drawn,) = axes.plot(sizes, [row["median"] for row in rows], marker="o", label=family)
        for row in rows:
            axes.plot([row["qubits"]] * len(row["gaps"]), row["gaps"], ".", color=drawn.get_color())
    axes.set(yscale="log", xlabel="qubits", ylabel="gap / largest Ising coefficient")
    axes.legend(frameon=False)
    return figure


def _score_figure(title: str, rows: Sequence[Results], layered: Results) -> Figure:
    """Draw both sides' scores, with one step along the axis for each row."""
    figure = _figure(f"{title} (simulated annealing)", 10, 4)
    for axes, (side, name) in zip(_panels(figure, sharey=True), _SIDES.items(), strict=True):
        for key, label, color, style in _SCORE_LINES:
            values = [row[side][key] for row in rows]
            axes.plot(values, color=color, linestyle=style, marker=".", label=label)
        baseline, ours = rows[0][side]["baseline"], layered[side]["errors"] + layered[side]["ties"]
        axes.axhline(baseline, color="k", linestyle="--", label="errors of a constant answer")
        axes.axhline(ours, color="C2", linewidth=3, zorder=1, label="layered, errors and ties")
        axes.set_title(name)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _figure(title: str, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(title)
    return figure


def _panels(figure: Figure, sharex: bool = False, sharey: bool = False) -> list[Axes]:
    panels = list(figure.subplots(1, 2, sharex=sharex, sharey=sharey))
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return panels
