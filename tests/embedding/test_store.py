import json
from dataclasses import replace

import dimod
import pytest
from dwave.embedding import verify_embedding

from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.embedder import Embedder
from qaml_dwave.embedding.finding.search import Search

CHIP = virtual_chip("chimera", 2)
MODEL = dimod.generators.ran_r(1, 5, seed=0)


def embed(folder, chip=CHIP, seed=0):
    embedder = Embedder(chip, folder, Search(tries=1, seed=seed))
    embedding = embedder.model(MODEL, {}, "five")
    verify_embedding(embedding.chains, embedding.source, chip.graph)
    return embedding, embedder


def test_the_same_request_is_answered_from_the_store(tmp_path):
    (found, first), (loaded, second) = embed(tmp_path), embed(tmp_path)
    assert (first.reused, second.reused, second.notices) == (False, True, [])
    assert loaded.chains == found.chains
    assert not embed(tmp_path, seed=1)[1].reused


def test_the_store_is_in_the_users_cache_by_default(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    embed(None)
    assert len(list(tmp_path.glob("qaml-dwave/embeddings/chimera-2-five-*.json"))) == 1


def recalibrated(version, *broken):
    return replace(virtual_chip("chimera", 2, broken), name=f"Chip_system1.{version}")


def test_an_embedding_that_a_recalibration_spares_is_kept(tmp_path):
    before, _ = embed(tmp_path, recalibrated(12))
    spare = min(set(CHIP.graph) - before.qubits)
    for chip in (recalibrated(12, spare), recalibrated(13, spare)):
        after, embedder = embed(tmp_path, chip)
        assert (after.chains, embedder.reused, embedder.notices) == (before.chains, True, [])
    assert not embed(tmp_path, replace(CHIP, name="Chip_system12"))[1].reused


def test_an_embedding_that_lost_a_qubit_is_repaired_once(tmp_path):
    before, _ = embed(tmp_path, recalibrated(12))
    changed = recalibrated(13, min(before.qubits))
    after, embedder = embed(tmp_path, changed)
    assert embedder.reused
    assert "repaired by rerouting" in embedder.notices[0]
    assert 0 < sum(after.chains[v] != before.chains[v] for v in before.chains) < 3
    again, embedder = embed(tmp_path, changed)
    assert (again.chains, embedder.notices) == (after.chains, [])


def test_an_embedding_for_a_chip_of_another_shape_is_replaced_with_a_notice(tmp_path):
    embed(tmp_path)
    larger = replace(virtual_chip("chimera", 3), name=CHIP.name)
    [notice] = embed(tmp_path, larger)[1].notices
    assert "not of the same shape" in notice
    assert embed(tmp_path, larger)[1].reused
    assert len(list(tmp_path.iterdir())) == 1


def overlapping(content):
    content["chains"]["0"] = content["chains"]["1"]
    return json.dumps(content)


def of_another_graph(content):
    return json.dumps({**content, "edges": content["edges"][1:], "model": None})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda content: json.dumps(content)[:99], "not valid JSON"),
        (overlapping, "not valid and is being replaced"),
        (of_another_graph, "another graph"),
    ],
)
def test_a_bad_file_is_named_and_replaced(tmp_path, damage, message):
    embed(tmp_path)
    [path] = tmp_path.iterdir()
    path.write_text(damage(json.loads(path.read_text())))
    [notice] = embed(tmp_path)[1].notices
    assert message in notice
    assert path.name in notice
    assert embed(tmp_path)[1].reused


def test_a_folder_that_cannot_be_written_costs_only_a_notice(tmp_path):
    (tmp_path / "file").touch()
    [notice] = embed(tmp_path / "file" / "store")[1].notices
    assert "cannot be stored" in notice


def test_a_virtual_chips_embedding_is_not_changed_by_a_run_with_other_faults(tmp_path):
    fresh, _ = embed(tmp_path / "fresh")
    lost = sorted(fresh.qubits)
    chips = [virtual_chip("chimera", 2, broken) for broken in (lost[:1], [], lost[1:4])]
    first = [embed(tmp_path / "shared", chip)[0].chains for chip in chips]
    assert [embed(tmp_path / "shared", chip)[0].chains for chip in chips] == first
    assert first[1] == fresh.chains
