import functools

import networkx as nx
import numpy as np
import pytest
from dwave.embedding import is_valid_embedding, verify_embedding
from hypothesis import given, settings
from hypothesis import strategies as st
from minorminer import busclique

from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.chips.topologies import topology_named
from qaml_dwave.embedding.finding.cliques import clique_chains, complete_graph, largest_clique
from qaml_dwave.embedding.finding.free_squares import FreeSquares
from qaml_dwave.embedding.finding.search import QUICK, Search, find_chains
from qaml_dwave.embedding.finding.trimming import trim
from qaml_dwave.embedding.finding.window import find_window, part_of_window
from qaml_dwave.embedding.source import source_graph
from qaml_dwave.errors import TooLargeError

SIZES = {"chimera": 4, "pegasus": 3, "zephyr": 2}
chip_named = functools.cache(lambda name, broken=0.0: virtual_chip(name, SIZES[name], broken))


def named(graph):
    return source_graph(map(str, graph), [(str(u), str(v)) for u, v in graph.edges])


def qubits(chains):
    return sum(map(len, chains.values()))


@pytest.mark.parametrize("topology", SIZES)
def test_every_small_clique_embeds_and_nothing_is_written(topology, monkeypatch):
    monkeypatch.delattr(busclique.homebase, "user_data_dir")
    chip = virtual_chip(topology, SIZES[topology])
    for size in range(1, 17):
        source = complete_graph(size)
        assert verify_embedding(clique_chains(list(source), chip), source, chip.graph)
    assert largest_clique(chip) >= topology_named(topology).clique(SIZES[topology])


@settings(max_examples=25)
@given(
    st.sampled_from(list(SIZES)),
    st.sampled_from([0.0, 0.05]),
    st.integers(1, 11),
    st.floats(0, 1),
    st.integers(0, 99),
)
def test_any_small_graph_gets_an_embedding_that_ocean_accepts(name, broken, size, density, seed):
    chip, source = chip_named(name, broken), named(nx.gnp_random_graph(size, density, seed))
    assert verify_embedding(find_chains(source, chip, QUICK), source, chip.graph)


def test_the_same_seed_gives_the_same_chains_however_the_graph_is_listed():
    graph, chip = nx.petersen_graph(), chip_named("chimera")
    backwards = nx.Graph([(v, u) for u, v in reversed(list(graph.edges))])
    first, again = (find_chains(named(g), chip, Search(tries=2)) for g in (graph, backwards))
    assert first == again != find_chains(named(graph), chip, Search(tries=2, seed=1))


def test_a_long_thin_graph_is_folded_so_that_neighbours_start_close_together():
    chip, source = virtual_chip("chimera", 8), named(nx.ladder_graph(100))
    first = FreeSquares(chip).first_qubits(source, 512, np.random.default_rng(0))
    hops = [nx.shortest_path_length(chip.graph, *first[u], *first[v]) for u, v in source.edges]
    tiles = {qubit // 8 for (qubit,) in first.values()}
    assert np.mean(hops) < 3
    # Unfolded, it lies along a diagonal and reaches fewer than half of the 64 tiles.
    assert len(tiles) > 36


def test_a_dense_graph_gets_the_short_chains_of_a_native_clique():
    chains = find_chains(complete_graph(24), virtual_chip("chimera", 6), QUICK)
    assert max(map(len, chains.values())) <= 24 / 4 + 1


def test_a_model_written_on_the_chips_own_qubits_is_left_where_it_is():
    chip = chip_named("zephyr")
    assert find_chains(named(chip.graph), chip, QUICK) == {str(q): (q,) for q in chip.graph}


def test_trimming_leaves_no_chain_with_an_end_to_spare():
    chip, source = chip_named("chimera"), named(nx.cycle_graph(12))
    whole = clique_chains(list(source), chip)
    chains = trim(whole, source, chip)
    assert verify_embedding(chains, source, chip.graph)
    assert qubits(chains) < qubits(whole)
    for variable, chain in chains.items():
        for end in (q for q, degree in chip.graph.subgraph(chain).degree if degree == 1):
            shorter = {**chains, variable: set(chain) - {end}}
            assert not is_valid_embedding(shorter, source, chip.graph)


def test_the_window_is_the_largest_clique_with_usable_chains_and_serves_smaller_models():
    window = find_window(virtual_chip("chimera", 10))
    assert (len(window.chains), window.longest_chain) == (32, 9)
    source = named(nx.complete_graph("abcdefgh"))
    part = part_of_window(window, source)
    assert verify_embedding(part, source, window.chip.graph)
    assert {qubit for chain in part.values() for qubit in chain} < window.qubits
    assert qubits(part) < 8 * 5


def test_a_failure_says_what_would_fit():
    with pytest.raises(TooLargeError, match=r"up to 16 variables.*chimera chip of size 6"):
        find_chains(complete_graph(24), chip_named("chimera"), QUICK)


def test_running_out_of_time_is_reported_as_that():
    with pytest.raises(TooLargeError, match="found in 1e-09 s"):
        find_chains(named(nx.grid_2d_graph(5, 5)), chip_named("chimera"), Search(time_limit=1e-9))
