"""`embed` and `load_embedding`, as Python programs and the commands call them."""

import math
from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import dimod
import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.choice import ChipChoice, open_chip
from qaml_dwave.embedding.defaults import EMBEDDING_SECONDS, EMBEDDING_TRIES, BrokenQubits
from qaml_dwave.embedding.embedder import Embedder
from qaml_dwave.embedding.finding.search import Search
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import Chains, default_chain_strength, graph_of, named_ising
from qaml_dwave.embedding.storing.file_format import FORMAT, SavedEmbedding
from qaml_dwave.embedding.storing.plain_chains import CURE, plain_chains
from qaml_dwave.errors import InputError, check_whole
from qaml_dwave.files.versioned import read_json
from qaml_dwave.phrasing import option, phrased
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.options import SamplerOptions


class HasBqm(Protocol):
    """A Hamiltonian, or anything else that has a BQM."""

    @property
    def bqm(self) -> dimod.BinaryQuadraticModel: ...


Model: TypeAlias = dimod.BinaryQuadraticModel | HasBqm
ChainsChoice: TypeAlias = str | Path | Mapping[Hashable, Collection[int]]


def embed(
    model: Model | nx.Graph | int,
    chip: ChipChoice = "pegasus",
    *,
    chip_size: int | None = None,
    broken_qubits: BrokenQubits = 0.0,
    chains: ChainsChoice | None = None,
    training: bool | None = None,
    tries: int = EMBEDDING_TRIES,
    time_limit: float = EMBEDDING_SECONDS,
    seed: int = 0,
    embeddings: str | Path | None = None,
    name: str = "",
    progress: Progress = silent,
) -> Embedding:
    """Find a chain of qubits for each variable of a model, and store them for later runs.

    Args:
        model: A dimod BQM, anything with a `.bqm`, a networkx graph, or the size of a clique.
        chip: "chimera", "pegasus" or "zephyr"; a JSON file of a solver's properties; a
            structured sampler, such as a `VirtualQPU` or a `DWaveSampler`; or a networkx graph of
            numbered qubits, such as `dwave.graphs` makes. Nothing is submitted.
        chip_size: With a topology: the m of C(m), P(m) or Z(m). By default C16, P16 or Z12.
        broken_qubits: With a topology: the share of qubits that do not work, or their numbers.
        chains: Chains to start from, such as minorminer's, or their file. They are kept if they
            are valid, and otherwise repaired.
        training: Whether to use the clique that all training models share. By default a training
            Hamiltonian does.
        tries: Seeded tries, of which the best is kept. A large model gets fewer.
        time_limit: Seconds after which to stop. A search so ended may not repeat.
        seed: Seed of the search.
        embeddings: The folder of stored embeddings. By default it is in the user's cache.
        name: Goes into the name of the stored file.
        progress: Called with a line about each step.

    Returns:
        A valid embedding, keyed by the model's own labels.

    Raises:
        TooLargeError: If none was found. That is no proof that there is none.

    Examples:
        >>> import qaml_dwave as qaml
        >>> from dwave.system import FixedEmbeddingComposite
        >>> bqm = dimod.generators.and_gate("x", "y", "z")
        >>> chip = qaml.VirtualQPU("zephyr", chip_size=1)
        >>> sampler = FixedEmbeddingComposite(chip, qaml.embed(bqm, chip))
        >>> float(sampler.sample(bqm, num_reads=10, seed=0).first.energy)
        0.0
    """
    search = _search(tries, time_limit, seed)
    embedder = Embedder(_chip(chip, chip_size, broken_qubits), embeddings, search, progress)
    start = None if chains is None else _chains_in(chains)
    if isinstance(model, Integral):
        found = embedder.clique(int(model), start)
        labels: Collection[Hashable] = range(int(model))
    elif isinstance(model, nx.Graph):
        found, labels = embedder.graph(model, name, start), model.nodes
    else:
        bqm, roles = _parts(model)
        if training is None:
            training = set(roles.values()) == {"weight"}
        if training and start is None:
            found = embedder.training_model(bqm, roles)
        else:
            found = embedder.model(bqm, roles, name, start)
        labels = bqm.variables
    notices = tuple(embedder.notices)
    return replace(found, labels=_not_text(labels), notices=notices, from_store=embedder.reused)


def load_embedding(
    source: ChainsChoice,
    model: Model | None = None,
    chip: ChipChoice | None = None,
    *,
    chip_size: int | None = None,
    broken_qubits: BrokenQubits = 0.0,
) -> Embedding:
    """Read an embedding as it is, to check, measure or draw it.

    Args:
        source: A file that `Embedding.save` wrote; or plain chains, as minorminer's dict or a JSON
            file of it. Plain chains need `model` and `chip`.
        model: The BQM that the chains should carry, or anything with a `.bqm`. By default the
            saved one.
        chip: The chip to check them on, as `embed` takes it. By default the saved one.
        chip_size: As for `embed`. With no `chip`, it applies to the saved topology.
        broken_qubits: The same.

    Returns:
        The embedding, valid or not: see its `faults` and `notices`.

    Examples:
        >>> bqm = dimod.generators.and_gate("x", "y", "z")
        >>> load_embedding({"x": [0], "y": [4], "z": [1]}, bqm, "chimera", chip_size=1).faults
        ("Missing coupler: none joins the chains of 'x' and 'z'.",)
    """
    content = _read(source)
    if isinstance(content, SavedEmbedding):
        embedding = _saved_on(content, str(source), chip, chip_size, broken_qubits)
    elif model is None or chip is None:
        needed = phrased("`model` and `chip`", "--bqm, and --topology, --chip or --solver")
        raise InputError(f"{_origin(source)}: plain chains name no model or chip. Give {needed}.")
    else:
        embedding = Embedding(_chip(chip, chip_size, broken_qubits), nx.Graph(), content)
    if model is None:
        return embedding
    bqm, roles = _parts(model)
    ising = named_ising(bqm)
    graph = graph_of(ising)
    # Spare chains take up qubits too, so they are checked and drawn with the others.
    graph.add_nodes_from(embedding.chains)
    return replace(
        embedding,
        source=graph,
        model=ising,
        chain_strength=default_chain_strength(ising),
        roles=roles or embedding.roles,
        labels=_not_text(bqm.variables),
    )


def _saved_on(
    saved: SavedEmbedding,
    path: str,
    chip: ChipChoice | None,
    size: int | None,
    broken: BrokenQubits,
) -> Embedding:
    if chip is None and (size or broken):
        own = Embedding.from_saved(saved, path).chip
        chip, size = own.topology, size or own.shape[0]
    embedding = Embedding.from_saved(
        saved, path, None if chip is None else _chip(chip, size, broken)
    )
    change = saved.staleness(embedding.chip)
    if change and chip is None:
        change = "its chip was edited, and is no longer the one that it was made for"
    return replace(embedding, notices=(f"This embedding is stale: {change}.",) if change else ())


def _read(source: ChainsChoice) -> SavedEmbedding | Chains:
    content = read_json(source, CURE) if isinstance(source, str | Path) else source
    if isinstance(content, dict) and isinstance(content.get("format"), str):
        return FORMAT.parse(content, _origin(source), SavedEmbedding)
    return plain_chains(content, _origin(source))


def _chains_in(source: ChainsChoice) -> Chains:
    content = _read(source)
    if isinstance(content, SavedEmbedding):
        return plain_chains(content.chains, _origin(source))
    return content


def _origin(source: ChainsChoice) -> str:
    return str(source) if isinstance(source, str | Path) else "chains"


def _parts(model: Any) -> tuple[dimod.BinaryQuadraticModel, dict[str, str]]:
    bqm = model if isinstance(model, dimod.BinaryQuadraticModel) else getattr(model, "bqm", None)
    if not isinstance(bqm, dimod.BinaryQuadraticModel):
        raise InputError(
            f"A {type(model).__name__} is not a model. Give a dimod BQM, or a Hamiltonian that has "
            "one as `.bqm`."
        )
    return bqm, {str(variable): role for variable, role in getattr(model, "roles", {}).items()}


def _not_text(labels: Collection[Hashable]) -> dict[str, Hashable]:
    return {str(label): label for label in labels if not isinstance(label, str)}


def _chip(choice: ChipChoice, size: int | None, broken: BrokenQubits) -> Chip:
    SamplerOptions(chip_size=size, broken_qubits=broken)
    return open_chip(choice, size, broken)


def _search(tries: int, time_limit: float, seed: int) -> Search:
    check_whole(option("tries"), tries, 1)
    check_whole(option("seed"), seed, 0)
    if not isinstance(time_limit, Real) or not 0 < time_limit <= math.inf:
        raise InputError(f"{option('time_limit')} is {time_limit!r}. Give seconds, above 0.")
    return Search(tries=tries, time_limit=min(time_limit, 1e6), seed=seed)
