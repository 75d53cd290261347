"""The tuning landscape: the success rate over chain strength and ancilla penalty."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter, StrMethodFormatter

from qaml_dwave.tuning.result import Measurement, Tuning, TuningTrial

_PENALTY = "ancilla penalty"
_RATE = "useful reads"


def tuning_figure(tuning: Tuning) -> Figure:
    figure = Figure(figsize=(8, 5.6), layout="constrained")
    axes = figure.subplots()
    if tuning.landscape.chain_strengths and tuning.landscape.ancilla_penalties:
        _draw_map(figure, axes, tuning)
    else:
        _draw_curve(axes, tuning)
    simulated = ", simulated" if tuning.simulated else ""
    axes.set_title(
        f"{tuning.problem}, {tuning.phase}, on {tuning.sampler}{simulated}", parse_math=False
    )
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    return figure


def _draw_map(figure: Figure, axes: Axes, tuning: Tuning) -> None:
    landscape, trials = tuning.landscape, tuning.trials
    rates = [trial.success_rate for trial in trials]
    colours: dict[str, Any] = {"cmap": "viridis", "norm": Normalize(0, max(rates) or 1)}
    fitted = np.array(landscape.rates, dtype=float)
    mesh = axes.pcolormesh(
        landscape.chain_strengths, landscape.ancilla_penalties, fitted, rasterized=True, **colours
    )
    places = np.transpose([_knobs(trial) for trial in trials])
    axes.scatter(places[0], places[1], c=rates, edgecolors="white", s=45, **colours)
    axes.scatter([], [], color="#2a788e", edgecolors="white", s=45, label="trial")
    for measured, look in _finalists(tuning):
        axes.plot(*_knobs(measured), **look)
    axes.set_xscale("log", base=2)
    axes.set_yscale("log", base=2)
    _label_doublings(axes.xaxis, _strength_label(tuning))
    _label_doublings(axes.yaxis, _PENALTY)
    figure.colorbar(mesh, label=f"{_RATE}, fitted to the trials", format=PercentFormatter(1))


def _draw_curve(axes: Axes, tuning: Tuning) -> None:
    landscape, trials = tuning.landscape, tuning.trials
    along = landscape.chain_strengths or landscape.ancilla_penalties
    axes.plot(along, np.array(landscape.rates, dtype=float).ravel(), color="#2a788e", label="fit")
    rates = [trial.success_rate for trial in trials]
    axes.scatter([_knobs(t)[0] for t in trials], rates, color="#2a788e", s=22, label="trial")
    axes.axhline(tuning.chance_rate, color="grey", linestyle=":", label="chance")
    for measured, look in _finalists(tuning):
        axes.vlines(_knobs(measured)[0], *measured.interval, color="black")
        axes.plot(_knobs(measured)[0], measured.success_rate, **look)
    axes.set_xscale("log", base=2)
    _label_doublings(axes.xaxis, _strength_label(tuning) if landscape.chain_strengths else _PENALTY)
    axes.set_ylim(bottom=0)
    axes.set_ylabel(_RATE)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _finalists(tuning: Tuning) -> list[tuple[Measurement, dict[str, Any]]]:
    shared = {"linestyle": "", "markeredgecolor": "black", "clip_on": False, "zorder": 4}
    looks = (
        ("baseline", tuning.baseline, {"marker": "s", "markersize": 9, "color": "white"}),
        ("tuned", tuning.tuned, {"marker": "*", "markersize": 17, "color": "#e8710a"}),
    )
    return [
        (measured, {"label": f"{name}: {measured.success_rate:.1%}", **shared, **look})
        for name, measured, look in looks
    ]


def _knobs(trial: TuningTrial) -> list[float]:
    return [knob for knob in (trial.setting.chain_strength, trial.setting.ancilla_penalty) if knob]


def _strength_label(tuning: Tuning) -> str:
    unit = "spin units" if tuning.phase == "testing" else "times the strongest coupling"
    return f"chain strength ({unit})"


def _label_doublings(axis: Axis, label: str) -> None:
    axis.set_major_formatter(StrMethodFormatter("{x:.3g}"))
    axis.set_minor_locator(NullLocator())
    axis.set_label_text(label)
