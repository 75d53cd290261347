"""A simulated anneal: its levels, the schedule derived from them, and what that gains."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qaml_dwave.paper.spectra.gap import Spectrum
from qaml_dwave.paper.spectra.study import Study

_LINEAR = {"color": "0.5", "linestyle": "--", "label": "linear"}
_DERIVED = {"color": "C0", "label": "derived"}


def study_figure(study: Study, title: str) -> Figure:
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    figure.suptitle(f"{title}, {study.path.qubits} qubits (simulated)", parse_math=False)
    levels, schedule, success = figure.subplots(1, 3)
    _draw_levels(levels, study.spectrum)

    times, places = zip(*study.schedule, strict=True)
    schedule.plot([0, times[-1]], [0, 1], **_LINEAR)
    schedule.plot(times, places, marker=".", **_DERIVED)
    schedule.set(xlabel="microseconds", ylabel="s", title="Schedule")

    lengths = [row.time for row in study.success]
    success.plot(lengths, [row.linear for row in study.success], marker=".", **_LINEAR)
    success.plot(lengths, [row.derived for row in study.success], marker=".", **_DERIVED)
    success.set(xscale="log", xlabel="anneal time (ħ / energy)", ylim=(0, 1.03))
    success.set_title("Chance of a ground state")
    for axes in (levels, schedule, success):
        axes.legend(frameon=False, fontsize="small")
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def _draw_levels(axes: Axes, found: Spectrum) -> None:
    above = found.levels - found.levels[:, :1]
    axes.plot(found.s, above[:, : found.degeneracy], color="C2")[0].set_label(
        "end as ground states"
    )
    axes.plot(found.s, above[:, found.degeneracy :], color="0.7")
    axes.plot(found.s, found.gaps, color="C3", label="first that does not")
    least = f"minimum gap {found.minimum_gap:.3g}"
    axes.plot(found.minimum_at, found.minimum_gap, "o", color="C3", label=least)
    axes.set(xlabel="s", ylabel="energy above the lowest level", title="Levels")
