"""`qaml-dwave embed`."""

import functools
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.cli.chip_options import named_chip, solver_flags
from qaml_dwave.cli.choosing import chosen_hamiltonian, lone_circuit
from qaml_dwave.cli.options import (
    FILE,
    ProblemArguments,
    form_option,
    json_option,
    method_option,
    penalty_option,
    phase_option,
    pinned_option,
    problem_options,
    seed_option,
    worst_case_option,
)
from qaml_dwave.cli.output import check_output, emit, progress_line
from qaml_dwave.cli.sampler_options import chip_flags, embeddings_flag, gather_options
from qaml_dwave.embedding.defaults import EMBEDDING_SECONDS, EMBEDDING_TRIES, TOPOLOGIES
from qaml_dwave.samplers.options import SamplerOptions

if TYPE_CHECKING:
    from rich.console import Console

    from qaml_dwave.embedding.chips.chip import Chip
    from qaml_dwave.embedding.inspecting.inspection import Inspection

_CLIQUE = "clique:"


@click.command("embed")
@problem_options
@phase_option
@worst_case_option
@pinned_option
@form_option("gates")
@method_option
@penalty_option
@click.option("--topology", type=click.Choice(TOPOLOGIES), help="The chip.  [default: pegasus]")
@chip_flags
@solver_flags
@click.option(
    "--tries",
    type=click.IntRange(min=1),
    default=EMBEDDING_TRIES,
    show_default=True,
    help="Seeded tries, of which the best is kept.",
)
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0, max=1e6, min_open=True),
    default=EMBEDDING_SECONDS,
    metavar="SECONDS",
    help=f"Stop trying after this long.  [default: {EMBEDDING_SECONDS:g}]",
)
@click.option(
    "--chains",
    type=FILE,
    metavar="FILE.json",
    help="Start from these chains, such as minorminer's: keep them if valid, or repair them.",
)
@embeddings_flag
@click.option("-o", "--output", type=FILE, metavar="FILE.json", help="Save the embedding here.")
@seed_option
@json_option
@gather_options
def command(
    problem: ProblemArguments,
    tries: int,
    time_limit: float,
    chains: Path | None,
    output: Path | None,
    seed: int,
    as_json: bool,
    options: SamplerOptions,
    **which: Any,
) -> None:
    """Embed a Hamiltonian on Chimera, Pegasus or Zephyr.

    In place of PROBLEM, give one circuit, a file that holds a dimod BQM, or clique:N for a fully
    connected model of N variables. The result also goes into the store, where later runs on that
    chip find it.
    """
    from qaml_dwave.api.embedding import embed
    from qaml_dwave.embedding.chips.choice import open_chip
    from qaml_dwave.embedding.inspecting.inspection import inspect_embedding

    chip = open_chip(named_chip(options) or "pegasus", options.chip_size, options.broken_qubits)
    if output:
        check_output(output, Path(problem.sources[0]), Path(options.chip) if options.chip else None)
    with progress_line() as progress:
        model, name, notices = _model(problem, chip, options, seed=seed, progress=progress, **which)
        embedding = embed(
            model,
            chip,
            chains=chains,
            training=which["phase"] == "training",
            tries=tries,
            time_limit=time_limit,
            seed=seed,
            embeddings=options.embeddings,
            name=name,
            progress=progress,
        )
    if output:
        embedding.save(output)
    inspection = inspect_embedding(replace(embedding, notices=(*embedding.notices, *notices)))
    content = {
        **inspection.to_json(),
        "from_store": embedding.from_store,
        "file": output and str(output),
    }
    emit(as_json, content, functools.partial(_show, inspection, output))


def _model(
    problem: ProblemArguments, chip: "Chip", options: SamplerOptions, phase: str, **how: Any
) -> tuple[Any, str, list[str]]:
    """Return what the arguments ask to embed, its name, and any notices about it."""
    from qaml_dwave.samplers.bqm_files import read_bqm

    name, alone = problem.sources[0], len(problem.sources) == 1
    if alone and name.startswith(_CLIQUE):
        size = name.removeprefix(_CLIQUE)
        if not (size.isdecimal() and len(size) < 10 and int(size)):
            raise click.UsageError(f"{name} is not a clique. Write its size, as in clique:16.")
        return int(size), name, []
    if alone and (circuit := lone_circuit(problem, phase, **how)):
        return circuit
    if alone and Path(name).suffix.lower() != ".toml" and Path(name).is_file():
        return read_bqm(Path(name)), Path(name).stem, []

    from qaml_dwave.embedding.finding.window import stored_window
    from qaml_dwave.embedding.storing.store import EmbeddingStore

    loaded, notices = problem.load(), list[str]()
    if phase == "training":
        store = EmbeddingStore(options.embeddings, chip, notices.append)
        how["window"] = len(stored_window(store, chip))
    built = chosen_hamiltonian(loaded, phase, **how)
    return built, loaded.name, [*notices, *built.notices]


def _show(inspection: "Inspection", output: Path | None, console: "Console") -> None:
    from qaml_dwave.report.terminal.embedding import show_summary
    from qaml_dwave.report.terminal.style import text

    show_summary(console, inspection)
    origin = "Loaded from the store" if inspection.embedding.from_store else "Stored for later runs"
    console.print(text(f"{origin}, and saved as {output}." if output else f"{origin}."))
