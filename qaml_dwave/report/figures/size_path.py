"""A classifier's held-out accuracy against its number of rules."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from qaml_dwave.learning.tabular.datasets.scoring import Accuracy, SizeScore


def size_path_figure(path: Sequence[SizeScore], score: Accuracy, suggested: int) -> Figure:
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    axes = figure.subplots()
    sizes, accuracy = np.array([(each.members, each.accuracy) for each in path]).T
    error = np.sqrt(accuracy * (1 - accuracy) / score.scored_rows)
    band = accuracy - error, accuracy + error
    axes.fill_between(sizes, *band, color="C0", alpha=0.15, linewidth=0, label="one standard error")
    axes.plot(sizes, accuracy, marker=".", color="C0", label="held-out accuracy")
    axes.plot(
        suggested, accuracy[sizes == suggested], "o", color="C1", label="fewest that do as well"
    )
    axes.axhline(score.baseline_accuracy, color="0.5", linestyle="--", label="constant answer")
    axes.set(xlabel="rules in a vote", ylabel="accuracy", xlim=(0, sizes.max() + 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, fontsize="small", loc="center right")
    axes.spines[["top", "right"]].set_visible(False)
    return figure
