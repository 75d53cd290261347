"""Rewrite embeddings/: the triplex testing Hamiltonian and the training window on each topology.

The folder is a store, so `--embeddings embeddings` uses it. Run this after any change to the
triplex Hamiltonian; tests/embedding/test_shipped.py fails until then.
"""

from pathlib import Path

from qaml_dwave import train
from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.defaults import TOPOLOGIES
from qaml_dwave.embedding.embedder import Embedder
from qaml_dwave.embedding.finding.search import Search
from qaml_dwave.programs.loading import load_problem

FOLDER = Path(__file__).resolve().parent.parent / "embeddings"


def main() -> None:
    triplex = train(load_problem("triplex")).testing_hamiltonian()
    for old in FOLDER.glob("*.json"):
        old.unlink()
    for topology in TOPOLOGIES:
        embedder = Embedder(virtual_chip(topology), FOLDER, Search())
        for title, embedding in (
            ("triplex", embedder.model(triplex.bqm, triplex.roles, "triplex")),
            ("training window", embedder.window()),
        ):
            print(
                f"{embedding.chip.name}, {title}: {len(embedding.chains)} variables on "
                f"{len(embedding.qubits)} qubits, longest chain {embedding.longest_chain}"
            )


if __name__ == "__main__":
    main()
