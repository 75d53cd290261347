"""`qaml-dwave spectrum`."""

import json
from pathlib import Path
from typing import Any

import click

from qaml_dwave.cli.choosing import chosen_hamiltonian
from qaml_dwave.cli.options import (
    FILE,
    ProblemArguments,
    json_option,
    method_option,
    penalty_option,
    phase_option,
    pinned_option,
    problem_options,
    seed_option,
    side_option,
    stacked,
)
from qaml_dwave.cli.output import emit, progress_line

_training_options = stacked(
    side_option,
    click.option(
        "--window",
        type=click.IntRange(min=1),
        default=10,
        show_default=True,
        help="Most qubits in the training Hamiltonian.",
    ),
)
_study_options = stacked(
    click.option(
        "--levels",
        type=click.IntRange(min=2),
        default=4,
        show_default=True,
        help="Levels to follow; more if that many end as ground states.",
    ),
    click.option(
        "--points",
        type=click.IntRange(3, 1001),
        help="Even steps of s, besides those around the gap.  [default: 21, or 11 above 14 qubits]",
    ),
    click.option(
        "--time",
        "times",
        type=float,
        multiple=True,
        metavar="T",
        help="An anneal time to integrate, in hbar / energy; may be repeated.  "
        "[default: 1, 2, 4 ... 256, fewer above 12 qubits]",
    ),
    click.option(
        "--schedule-length",
        "microseconds",
        type=float,
        default=20.0,
        show_default=True,
        metavar="MICROSECONDS",
        help="How long the derived schedule lasts on a QPU.",
    ),
    click.option(
        "--schedule-points",
        type=click.IntRange(min=2),
        default=12,
        show_default=True,
        help="Most points in the derived schedule.",
    ),
)


@click.command("spectrum")
@problem_options
@phase_option
@method_option
@penalty_option
@pinned_option
@_training_options
@_study_options
@click.option("--save-schedule", type=FILE, help="Write the derived schedule as JSON.")
@click.option("--plot", type=FILE, help="Draw it all in a .png, .svg or .pdf file.")
@seed_option
@json_option
def command(
    problem: ProblemArguments,
    phase: str,
    method: str,
    ancilla_penalty: float | None,
    pinned: bool,
    side: str,
    window: int,
    save_schedule: Path | None,
    plot: Path | None,
    seed: int,
    as_json: bool,
    **study_options: Any,
) -> None:
    """Simulate an ideal anneal of a Hamiltonian of up to 18 qubits.

    Gives its low levels, its minimum gap, the chance of success against anneal time, and a
    schedule that slows where the gap is small. Try: qaml-dwave spectrum interlock
    """
    from qaml_dwave.files.atomic import write_atomically
    from qaml_dwave.paper.spectra.path import AnnealPath
    from qaml_dwave.paper.spectra.study import study_anneal
    from qaml_dwave.report.terminal.spectrum import show_study

    if plot:
        from qaml_dwave.report.figures.saving import figure_kind, save_figure
        from qaml_dwave.report.figures.spectrum import study_figure

        figure_kind(plot)
    loaded = problem.load()
    with progress_line() as progress:
        built = chosen_hamiltonian(
            loaded,
            phase,
            method=method,
            seed=seed,
            ancilla_penalty=ancilla_penalty,
            pinned=pinned,
            side=side,
            window=window,
            progress=progress,
        )
        study = study_anneal(AnnealPath(built.bqm), progress=progress, **study_options)
    title = f"{loaded.name}: {'pinned' if pinned else method} {phase} Hamiltonian"
    if save_schedule:
        write_atomically(save_schedule, json.dumps(study.schedule) + "\n")
    if plot:
        save_figure(study_figure(study, title), plot)
    asked = {
        "problem": loaded.name,
        "phase": phase,
        "method": method,
        "pinned": pinned,
        "seed": seed,
    }
    content = {**asked, **study.to_json(), "notices": list(built.notices)}
    emit(as_json, content, lambda console: show_study(console, study, title, built.notices))
