"""`qaml-dwave hamiltonian`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.cli import options as shared
from qaml_dwave.cli.choosing import chosen_hamiltonian
from qaml_dwave.cli.output import emit, progress_line

if TYPE_CHECKING:
    from rich.console import Console


@click.command("hamiltonian")
@shared.problem_options
@shared.phase_option
@shared.worst_case_option
@shared.method_option
@shared.penalty_option
@shared.pinned_option
@shared.form_option("gates")
@shared.side_option
@click.option(
    "-o",
    "--output",
    type=shared.FILE,
    required=True,
    help="A .json name gets dimod's JSON form, and any other its binary form.",
)
@shared.seed_option
@shared.json_option
def command(problem: shared.ProblemArguments, output: Path, as_json: bool, **choices: Any) -> None:
    """Export a problem's testing BQM, or the first BQM of its training.

    Load it with dimod.BQM.from_serializable(json.load(file)) or dimod.BQM.from_file(file).
    """
    from qaml_dwave.report.terminal.style import facts, notices
    from qaml_dwave.samplers.bqm_files import write_bqm
    from qaml_dwave.verification.stepwise.hamiltonians import TestingHamiltonian

    with progress_line() as progress:
        built = chosen_hamiltonian(problem.load(), progress=progress, **choices)
    write_bqm(output, built.bqm)
    content = {
        "file": str(output),
        "phase": "worst-case" if choices["worst_case"] else choices["phase"],
        "variables": built.bqm.num_variables,
        "couplings": built.bqm.num_interactions,
    }
    if isinstance(built, TestingHamiltonian):
        content |= {
            "ancilla_penalty": built.ancilla_penalty,
            "form": built.form,
            "safe_penalty": built.safe_penalty,
        }

    def show(console: "Console") -> None:
        roles = ", ".join(f"{n:,} {role}" for role, n in Counter(built.roles.values()).items())
        shown = {**content, "variables": f"{built.bqm.num_variables:,} ({roles})"}
        facts(console, ((key.replace("_", " ").capitalize(), v) for key, v in shown.items()))
        notices(console, built.notices)

    emit(as_json, {**content, "roles": built.roles, "notices": built.notices}, show)
