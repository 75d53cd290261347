"""If these fail after a change to the Hamiltonians, run scripts/write_embeddings.py."""

import json
from pathlib import Path

import pytest
from dwave.embedding import verify_embedding

from qaml_dwave import train
from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.defaults import TOPOLOGIES
from qaml_dwave.embedding.source import graph_of, named_ising
from qaml_dwave.embedding.storing.store import EmbeddingStore
from qaml_dwave.programs.loading import load_problem

FOLDER = Path(__file__).parents[2] / "embeddings"


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_the_shipped_embeddings_are_valid_and_up_to_date(topology):
    chip = virtual_chip(topology)
    store = EmbeddingStore(FOLDER, chip, pytest.fail)
    triplex = named_ising(train(load_problem("triplex")).testing_hamiltonian().bqm)
    assert store.load(graph_of(triplex)) is not None
    assert len(store.load_window().chains) >= 32
    files = [json.loads(path.read_text()) for path in FOLDER.glob(f"{topology}-*.json")]
    assert len(files) == 2
    for content in files:
        assert verify_embedding(content["chains"], content["edges"], chip.graph)
