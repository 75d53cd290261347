"""`qaml-dwave embed`."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.cli.chip_options import chip_of_solver, solver_flags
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
)
from qaml_dwave.cli.output import check_output, emit, progress_line
from qaml_dwave.cli.sampler_options import chip_flags, embeddings_flag, gather_options
from qaml_dwave.embedding.defaults import EMBEDDING_SECONDS, EMBEDDING_TRIES, TOPOLOGIES
from qaml_dwave.samplers.options import SamplerOptions

if TYPE_CHECKING:
    from rich.console import Console

    from qaml_dwave.embedding.embedder import Embedder
    from qaml_dwave.embedding.inspection import Inspection
    from qaml_dwave.embedding.record import Embedding

_CLIQUE = "clique:"


@click.command("embed")
@problem_options
@phase_option
@pinned_option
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
@embeddings_flag
@click.option("-o", "--output", type=FILE, metavar="FILE.json", help="Save the embedding here.")
@seed_option
@json_option
@gather_options
def command(
    problem: ProblemArguments,
    tries: int,
    time_limit: float,
    output: Path | None,
    seed: int,
    as_json: bool,
    options: SamplerOptions,
    **which: Any,
) -> None:
    """Embed a Hamiltonian on Chimera, Pegasus or Zephyr.

    In place of PROBLEM, give a file that holds a dimod BQM, or clique:N for a fully connected model
    of N variables. The result also goes into the store, where later runs on that chip find it.
    """
    from qaml_dwave.embedding.chips.chip import virtual_chip
    from qaml_dwave.embedding.embedder import Embedder
    from qaml_dwave.embedding.file import save_embedding
    from qaml_dwave.embedding.inspection import inspect_embedding
    from qaml_dwave.embedding.search import Search

    chip = chip_of_solver(options) or virtual_chip(
        options.topology or "pegasus", options.chip_size, options.broken_qubits
    )
    if output:
        check_output(output, Path(problem.sources[0]))
    search = Search(tries=tries, time_limit=time_limit, seed=seed)
    with progress_line() as progress:
        embedder = Embedder(chip, options.embeddings, search, progress)
        embedding = _embed(embedder, problem, seed=seed, progress=progress, **which)
    if output:
        save_embedding(embedding, output)
    inspection = inspect_embedding(embedding, notices=embedder.notices)
    content = {
        **inspection.to_json(),
        "from_store": embedder.reused,
        "file": output and str(output),
    }
    emit(as_json, content, functools.partial(_show, inspection, embedder.reused, output))


def _embed(embedder: "Embedder", problem: ProblemArguments, phase: str, **how: Any) -> "Embedding":
    from qaml_dwave.samplers.bqm_files import read_bqm

    name, alone = problem.sources[0], len(problem.sources) == 1
    if alone and name.startswith(_CLIQUE):
        size = name.removeprefix(_CLIQUE)
        if not (size.isdecimal() and len(size) < 10 and int(size)):
            raise click.UsageError(f"{name} is not a clique. Write its size, as in clique:16.")
        return embedder.clique(int(size))
    if alone and Path(name).suffix.lower() != ".toml" and Path(name).is_file():
        bqm = read_bqm(Path(name))
        if phase == "training":
            return embedder.training_model(bqm, {})
        return embedder.model(bqm, {}, Path(name).stem)

    from qaml_dwave.api.hamiltonians import build_hamiltonian

    loaded = problem.load()
    if phase == "training":
        built = build_hamiltonian(loaded, phase, window=len(embedder.window().chains), **how)
        embedding = embedder.training_model(built.bqm, built.roles)
    else:
        built = build_hamiltonian(loaded, phase, **how)
        embedding = embedder.model(built.bqm, built.roles, loaded.name)
    embedder.notices.extend(built.notices)
    return embedding


def _show(inspection: "Inspection", reused: bool, output: Path | None, console: "Console") -> None:
    from qaml_dwave.report.terminal.embedding import show_summary
    from qaml_dwave.report.terminal.style import text

    show_summary(console, inspection)
    origin = "Loaded from the store" if reused else "Stored for later runs"
    console.print(text(f"{origin}, and saved as {output}." if output else f"{origin}."))
