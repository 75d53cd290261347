"""A simulated anneal, for people."""

import json
from collections.abc import Sequence

from rich.console import Console

from qaml_dwave.paper.spectra.study import Study
from qaml_dwave.report.terminal.style import facts, heading, line, notices, table, text

_LEVELS_SHOWN = 6
_STEPS_SHOWN = (0, 0.2, 0.4, 0.6, 0.8, 1)


def show_study(console: Console, study: Study, title: str, remarks: Sequence[str]) -> None:
    path, found = study.path, study.spectrum
    idle = f", and {len(path.idle)} in no term" if path.idle else ""
    console.print(text(f"{title}, in a simulated ideal anneal", "bold"))
    facts(
        console,
        [
            ("Qubits", f"{path.qubits}{idle}"),
            ("Ground states", found.degeneracy),
            ("Minimum gap", f"{found.minimum_gap:.4g} at s = {found.minimum_at:.3f}"),
            ("Unit of energy", f"the largest Ising coefficient, {path.scale:.4g}"),
        ],
    )
    _show_levels(console, study)
    heading(console, "Chance of ending in a ground state")
    table(
        console,
        ["Time (hbar / energy)", "Linear schedule", "Derived schedule"],
        [(f"{row.time:g}", f"{row.linear:.1%}", f"{row.derived:.1%}") for row in study.success],
    )
    heading(console, "Derived schedule, as [microseconds, s] for --anneal-schedule")
    console.print(text(json.dumps(study.schedule, separators=(",", ":"))), soft_wrap=True)
    line(console, "A QPU has its own energy curves, noise and chains, which move the gap.", "dim")
    notices(console, remarks)


def _show_levels(console: Console, study: Study) -> None:
    found = study.spectrum
    count = min(_LEVELS_SHOWN, found.levels.shape[1])
    points = sorted({abs(found.s - s).argmin() for s in (*_STEPS_SHOWN, found.minimum_at)})
    heading(console, "Lowest levels")
    table(
        console,
        ["s", *(f"E{level}" for level in range(count)), f"Gap, E{found.degeneracy} - E0"],
        [
            (
                f"{found.s[point]:.3f}",
                *(f"{energy:z.4f}" for energy in found.levels[point, :count]),
                f"{found.gaps[point]:.4g}",
            )
            for point in points
        ],
    )
