import json
from pathlib import Path

import pytest
from dwave.embedding import verify_embedding
from minorminer import busclique

from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.finding import cliques
from qaml_dwave.embedding.finding.cliques import clique_chains, complete_graph, largest_clique

SAMPLE = Path(__file__).parents[1] / "samples" / "cliques-v1.json"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "qaml-dwave" / "cliques"


def chip(*broken):
    """A new object each time, as in a new process."""
    return virtual_chip("chimera", 8, broken)


def test_a_table_is_computed_once_for_each_working_graph(cache, monkeypatch):
    said = []
    assert largest_clique(chip(), progress=said.append) == 32
    largest_clique(chip(5), progress=said.append)
    assert len(said) == len(list(cache.iterdir())) == 2
    monkeypatch.delattr(busclique.busgraph_cache, "_ensure_clique_cache")
    assert (largest_clique(chip(), progress=said.append), len(said)) == (32, 2)
    source = complete_graph(32)
    assert verify_embedding(clique_chains(list(source), chip()), source, chip().graph)


def test_no_table_is_computed_for_a_clique_that_cannot_fit(cache):
    assert clique_chains(list(complete_graph(33)), chip()) is None
    assert not cache.exists()


def test_a_version_1_file_is_used_and_a_wrong_or_damaged_one_is_replaced(cache):
    largest_clique(chip())
    [path] = cache.iterdir()
    right, source = path.read_text(), complete_graph(4)
    path.write_text(SAMPLE.read_text())
    assert clique_chains(list(source), chip())["3"] == (3, 7)
    for wrong in (right[:50], json.dumps(cliques.FORMAT.stamp({"cliques": [[[0]] * 4]}))):
        path.write_text(wrong)
        assert verify_embedding(clique_chains(list(source), chip()), source, chip().graph)
        assert path.read_text() == right


@pytest.mark.parametrize("table", [[], [[], [[qubit] for qubit in range(99)]]])
def test_a_damaged_table_does_not_change_the_largest_clique(table, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert largest_clique(virtual_chip("chimera", 8)) == 32
    [path] = tmp_path.rglob("*.json")
    path.write_text(json.dumps({**json.loads(path.read_text()), "cliques": table}))
    assert largest_clique(virtual_chip("chimera", 8)) == 32
