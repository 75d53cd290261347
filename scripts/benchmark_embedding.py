"""Compare `embed` with one default call of minorminer, in qubits and in CPU time."""

import argparse
import tempfile
import time
from collections.abc import Callable
from typing import TypeVar

import dimod
import minorminer
import networkx as nx

from qaml_dwave import train, training_hamiltonian
from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.defaults import TOPOLOGIES
from qaml_dwave.embedding.embedder import Embedder
from qaml_dwave.embedding.search import Search
from qaml_dwave.programs.loading import load_problem

Result = TypeVar("Result")


def ten_models(seed: int) -> dict[str, dimod.BinaryQuadraticModel]:
    triplex = load_problem("triplex")
    graphs = {
        "clique of 20": nx.complete_graph(20),
        "bipartite 12 x 12": nx.complete_bipartite_graph(12, 12),
        "random, 50 at 20%": nx.gnp_random_graph(50, 0.2, seed=seed),
        "3-regular, 100": nx.random_regular_graph(3, 100, seed=seed),
        "scale-free, 80": nx.barabasi_albert_graph(80, 2, seed=seed),
        "cubic lattice 5 x 5 x 5": nx.grid_graph((5, 5, 5)),
    }
    return {
        "triplex": train(triplex).testing_hamiltonian().bqm,
        "triplex-4": train(load_problem("triplex-4")).testing_hamiltonian().bqm,
        "triplex, paper's method": train(triplex, method="paper").testing_hamiltonian().bqm,
        "training window of 32": training_hamiltonian(triplex, method="paper", window=32).bqm,
        **{name: dimod.generators.ran_r(1, graph, seed=seed) for name, graph in graphs.items()},
    }


def timed(
    work: Callable[..., Result], *arguments: object, **keywords: object
) -> tuple[Result, float]:
    start = time.process_time()
    return work(*arguments, **keywords), time.process_time() - start


def compare(topology: str, models: dict[str, dimod.BinaryQuadraticModel], seed: int) -> None:
    chip = virtual_chip(topology)
    print(f"\n{chip.name:26}variables  minorminer  ours  time ratio  found / loaded")
    rows = []
    for name, bqm in models.items():
        source = nx.Graph(list(bqm.quadratic))
        source.add_nodes_from(bqm.variables)
        peer, peer_time = timed(minorminer.find_embedding, source, chip.graph, random_seed=seed)
        with tempfile.TemporaryDirectory() as folder:
            embedder = Embedder(chip, folder, Search(seed=seed))
            ours, find_time = timed(embedder.model, bqm, {}, "model")
            _, load_time = timed(embedder.model, bqm, {}, "model")
        if not (peer and embedder.reused):
            raise SystemExit(f"{name}: minorminer failed, or the store did not answer.")
        rows.append(
            (sum(map(len, peer.values())), len(ours.qubits), peer_time, find_time, load_time)
        )
        print(f"{name:26}{bqm.num_variables:9}{columns(*rows[-1])}", flush=True)
    totals = [sum(column) for column in zip(*rows, strict=True)]
    print(f"{'total':35}{columns(*totals)}   {1 - totals[1] / totals[0]:.1%} fewer qubits")


def columns(peer: float, ours: float, peer_time: float, find_time: float, load_time: float) -> str:
    return f"{peer:12}{ours:6}{find_time / peer_time:12.1f}{find_time / load_time:16.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--topology", choices=TOPOLOGIES, nargs="+", default=TOPOLOGIES)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    models = ten_models(arguments.seed)
    for topology in arguments.topology:
        compare(topology, models, arguments.seed)


if __name__ == "__main__":
    main()
