"""`embed`, `load_embedding` and `Embedding`, as a user of Ocean meets them."""

import json
from pathlib import Path
from types import SimpleNamespace

import dimod
import dwave.graphs
import minorminer
import networkx as nx
import pytest
from dwave.embedding import verify_embedding
from dwave.preprocessing import ScaleComposite
from dwave.system import FixedEmbeddingComposite
from dwave.system.testing import MockDWaveSampler

import qaml_dwave as qaml
from qaml_dwave.errors import InputError
from tests.support.cli import run

QPU = qaml.VirtualQPU("chimera", chip_size=2, broken_qubits=[3])
BQM = dimod.generators.ran_r(3, 5, seed=0).relabel_variables({0: ("a", 1), 1: "<b>"})


def test_it_drops_into_oceans_composite_under_the_models_own_labels_even_after_a_save():
    made = qaml.embed(BQM, QPU, tries=1)
    made.save("e.json")
    loaded = qaml.Embedding.load("e.json")
    assert dict(loaded) == dict(made) == dict(qaml.load_embedding("e.json"))
    assert set(loaded) == set(BQM.variables)
    samples = FixedEmbeddingComposite(QPU, loaded).sample(BQM, num_reads=50, seed=0)
    assert samples.first.energy == dimod.ExactSolver().sample(BQM).first.energy


def test_any_structured_sampler_is_a_chip_and_any_graph_a_model():
    mock = MockDWaveSampler(topology_type="zephyr", topology_shape=[1, 4], broken_nodes=[5])
    ring = dimod.StructureComposite(dimod.NullSampler(), range(6), nx.cycle_graph(6).edges)
    triangle = nx.complete_graph(3)
    for chip, graph in ((ScaleComposite(mock), mock.adjacency), (ring, nx.cycle_graph(6))):
        for model in (3, triangle, SimpleNamespace(bqm=dimod.generators.ran_r(1, 3))):
            assert verify_embedding(qaml.embed(model, chip, tries=1), triangle, nx.Graph(graph))


def test_it_shows_itself_and_names_stay_text():
    embedding = qaml.load_embedding({"<b>": [0, 1]}, BQM, QPU)
    assert repr(embedding) == "<Embedding of 1 variable in 2 qubits of chimera-2, longest chain 2>"
    assert "the chain of '<b>'" in str(embedding)
    assert "&lt;b&gt;" in embedding._repr_html_()
    assert embedding.plot("e.svg")._repr_png_().startswith(b"\x89PNG")
    assert Path("e.svg").exists()


def test_minorminers_own_chains_are_inspected_kept_and_repaired():
    bqm = dimod.generators.ran_r(1, 5, seed=0)
    graph = dwave.graphs.chimera_graph(2)
    chains = minorminer.find_embedding(list(bqm.quadratic), graph, random_seed=0)
    Path("chains.json").write_text(json.dumps(chains))
    Path("model.json").write_text(json.dumps(bqm.to_serializable()))
    chip = ("--topology", "chimera", "--chip-size", 2, "--json")
    seen = run("inspect", "chains.json", "--bqm", "model.json", *chip).json
    assert (seen["valid"], seen["qubits"]) == (True, sum(map(len, chains.values())))
    assert "--bqm" in run("inspect", "chains.json").err
    run("embed", "model.json", "--chains", "chains.json", *chip, "-o", "e.json")
    assert {v: list(chain) for v, chain in qaml.Embedding.load("e.json").items()} == chains
    mended = qaml.embed(bqm, "chimera", chip_size=2, broken_qubits=chains[0][:1], chains=chains)
    graph.remove_node(chains[0][0])
    assert verify_embedding(mended, list(bqm.quadratic), graph)
    assert "rerouted" in mended.notices[-1]


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        ((BQM, "pegasos"), {}, "Did you mean 'pegasus'"),
        ((BQM, "absent.json"), {}, "absent.json"),
        ((BQM, dimod.ExactSolver()), {}, "no working graph"),
        ((BQM, QPU), {"chip_size": 3}, "Leave out `chip_size`"),
        ((BQM, "chimera"), {"broken_qubits": 3}, "share below 1"),
        ((BQM, QPU), {"tries": 0}, "`tries` is 0"),
        ((BQM, QPU), {"chains": {2: "ab"}}, "at 2: not a list"),
        (("triplex", QPU), {}, "not a model"),
        ((dimod.BQM({}, {"ab": float("nan")}, 0, "SPIN"), QPU), {}, "not a finite number"),
    ],
)
def test_a_bad_call_is_refused_in_pythons_words(arguments, keywords, message):
    with pytest.raises(InputError, match=message):
        qaml.embed(*arguments, **keywords)


def test_many_faults_point_to_the_attribute():
    chains = {variable: [variable] for variable in range(16)}
    shown = str(qaml.load_embedding(chains, dimod.generators.ran_r(1, 16), "chimera", chip_size=2))
    assert "more; see .faults" in shown


@pytest.mark.parametrize(
    ("graph", "topology"),
    [
        (dwave.graphs.chimera_graph(2, 3), "chimera"),
        (dwave.graphs.pegasus_graph(2), "pegasus"),
        (dwave.graphs.zephyr_graph(1, 2), "zephyr"),
        (dwave.graphs.pegasus_graph(2, offsets_index=3), None),
        (dwave.graphs.chimera_graph(1, 2, 6), None),
        (nx.complete_bipartite_graph(7, 7), None),
    ],
)
def test_a_networkx_graph_is_a_chip_and_is_left_as_it_was(graph, topology):
    graph.remove_node(5)
    graph.remove_edge(*next(iter(graph.edges)))
    before = graph.copy()
    made = qaml.embed(BQM, graph, tries=1)
    assert verify_embedding(made, list(BQM.quadratic), graph)
    assert made.chip.topology == topology and nx.utils.graphs_equal(graph, before)
    assert qaml.load_embedding(dict(made), BQM, graph).valid


def test_a_graph_of_coordinates_is_refused_with_the_cure():
    with pytest.raises(InputError, match="without `coordinates=True`"):
        qaml.embed(BQM, dwave.graphs.zephyr_graph(1, coordinates=True))
