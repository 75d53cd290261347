"""Compare `embed` with one default call of minorminer, in qubits and in CPU time.

With --data DIR, circuits in cells on a real chip: DIR holds iscas85/*.bench and chips/*.json.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import dimod
import minorminer
import networkx as nx
from dwave.embedding import verify_embedding

from qaml_dwave import train, training_hamiltonian
from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.chips.file import read_chip
from qaml_dwave.embedding.defaults import EMBEDDING_SECONDS, TOPOLOGIES
from qaml_dwave.embedding.embedder import Embedder
from qaml_dwave.embedding.finding.search import QUICK, Search, find_chains
from qaml_dwave.embedding.source import graph_of, named_ising
from qaml_dwave.hamiltonians.cells import total_penalty
from qaml_dwave.hamiltonians.compiler import FORMS
from qaml_dwave.programs.circuits.bench import read_bench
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


def multiplier(bits: int) -> str:
    """Return an array multiplier as a .bench netlist of two-input gates."""
    lines = [f"INPUT({word}{bit})" for word in "ab" for bit in range(bits)]

    def gate(kind: str, left: str, right: str) -> str:
        lines.append(f"n{len(lines)} = {kind}({left}, {right})")
        return f"n{len(lines) - 1}"

    total = {i: gate("AND", f"a{i}", "b0") for i in range(bits)}
    for j in range(1, bits):
        carry = ""
        for i in range(bits):
            x, y, *z = filter(None, (total.get(i + j), gate("AND", f"a{i}", f"b{j}"), carry))
            summed, carry = gate("XOR", x, y), gate("AND", x, y)
            if z:
                summed, carry = gate("XOR", summed, *z), gate("OR", carry, gate("AND", summed, *z))
            total[i + j] = summed
        total[bits + j] = carry
    return "\n".join([*lines, *(f"OUTPUT({net})" for net in total.values())])


def in_cells(netlist: Path) -> dimod.BinaryQuadraticModel:
    circuit = read_bench(netlist)
    penalties = FORMS["cells"](circuit.network, circuit.network.inputs)
    penalties.add_gates(circuit.outputs.values())
    return total_penalty(penalties.cells)


def compare_circuits(data: Path, chip_name: str, seed: int) -> None:
    chip = read_chip(data / "chips" / f"{chip_name}.json")
    with tempfile.TemporaryDirectory() as folder:
        own = Path(folder, "12 x 12 multiplier.bench")
        own.write_text(multiplier(12))
        netlists = [*(data / "iscas85" / f"c{n}.bench" for n in (499, 880)), own]
        models = {path.stem: in_cells(path) for path in (*netlists, data / "iscas85/c6288.bench")}
    ways: dict[str, Callable[[nx.Graph], dict]] = {
        "minorminer": lambda source: minorminer.find_embedding(
            source, chip.graph, random_seed=seed, timeout=EMBEDDING_SECONDS
        ),
        "in a run": lambda source: find_chains(source, chip, QUICK),
        "embed": lambda source: find_chains(source, chip, Search(seed=seed)),
    }
    print(f"{chip.name}: qubits, longest chain and CPU seconds")
    for name, bqm in models.items():
        source = graph_of(named_ising(bqm))
        print(f"{name}, {len(source)} variables")
        for way, find in ways.items():
            chains, seconds = timed(find, source)
            lengths = list(map(len, chains.values()))
            valid = chains and verify_embedding(chains, source, chip.graph)
            found = f"{sum(lengths):6}{max(lengths):4}" if valid else "none found"
            print(f"  {way:12}{found}{seconds:8.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--topology", choices=TOPOLOGIES, nargs="+", default=TOPOLOGIES)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--data", type=Path, metavar="DIR")
    parser.add_argument("--chip", default="Advantage_system4.1", help="with --data")
    arguments = parser.parse_args()
    if arguments.data:
        compare_circuits(arguments.data, arguments.chip, arguments.seed)
        return
    models = ten_models(arguments.seed)
    for topology in arguments.topology:
        compare(topology, models, arguments.seed)


if __name__ == "__main__":
    main()
