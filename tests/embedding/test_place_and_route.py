"""Placing and routing large models, and repairing chains."""

import functools
import itertools

import networkx as nx
import numpy as np
import pytest
from dwave.embedding import verify_embedding
from hypothesis import given, settings
from hypothesis import strategies as st

from qaml_dwave.embedding.chips.chip import build_chip, virtual_chip
from qaml_dwave.embedding.chips.topologies import Ranges
from qaml_dwave.embedding.chips.tracks import NO_QUBIT, tracks_of
from qaml_dwave.embedding.finding.place_and_route.tries import place_and_route
from qaml_dwave.embedding.finding.repair import repair
from qaml_dwave.embedding.finding.search import QUICK, find_chains
from qaml_dwave.embedding.source import rerouted, source_graph
from qaml_dwave.errors import TooLargeError
from qaml_dwave.progress import silent

SHAPES = {"chimera": (7, 6, 4), "pegasus": (4,), "zephyr": (3, 4)}


@functools.cache
def faulty(topology):
    ideal = build_chip(topology, topology, SHAPES[topology], Ranges()).graph
    qubits, couplers = list(ideal)[::40], list(ideal.edges)[::50]
    return build_chip(topology, topology, SHAPES[topology], Ranges(), qubits, couplers)


def named(graph):
    return source_graph(map(str, graph), [(str(u), str(v)) for u, v in graph.edges])


def multiplier(bits):
    """An array of ANDs and adders, each a clique of its inputs and outputs."""
    cells = [(f"a{i}", f"b{j}", f"p{i},{j}") for i in range(bits) for j in range(bits)]
    total = {i: f"p{i},0" for i in range(bits)}
    for j in range(1, bits):
        carry = None
        for i in range(bits):
            operands = filter(None, (total.get(i + j), f"p{i},{j}", carry))
            total[i + j], carry = f"s{i},{j}", f"c{i},{j}"
            cells.append((*operands, total[i + j], carry))
        total[bits + j] = carry
    return named(nx.Graph(pair for cell in cells for pair in itertools.combinations(cell, 2)))


def routed(source, chip, taken=(), seed=0):
    return place_and_route(source, chip, taken, 1, 2, seed, np.inf, silent)


@pytest.mark.parametrize("topology", SHAPES)
def test_tracks_say_of_every_crossing_and_joint_what_the_working_graph_does(topology):
    chip = faulty(topology)
    tracks, coupled = tracks_of(chip), chip.graph.has_edge
    at = np.take_along_axis(tracks.qubit, tracks.slot, axis=1)
    for x, y in itertools.product(range(tracks.count), repeat=2):
        p, q = at[x, y], at[tracks.count + y, x]
        assert NO_QUBIT in (p, q) or coupled(p, q) != tracks.uncoupled[x, y]
    for qubits, cuts in zip(tracks.qubit, tracks.cut, strict=True):
        for (p, q), cut in zip(itertools.pairwise(qubits), cuts, strict=False):
            assert NO_QUBIT in (p, q) or coupled(p, q) != cut
    assert sorted(tracks.qubit[~tracks.missing]) == chip.qubits.tolist()


@settings(max_examples=15)
@given(st.sampled_from(list(SHAPES)), st.integers(2, 24), st.integers(1, 30), st.integers(0, 99))
def test_a_routed_graph_avoids_faults_and_taken_qubits(topology, size, edges, seed):
    chip, source = faulty(topology), named(nx.gnm_random_graph(size, edges, seed))
    taken = chip.qubits[::9].tolist()
    chains = routed(source, chip, taken, seed)
    assert verify_embedding(chains, source, chip.graph)
    assert set(taken).isdisjoint(itertools.chain(*chains.values()))


def test_a_run_embeds_a_12_by_12_multiplier_with_short_chains():
    source, chip = multiplier(12), virtual_chip("pegasus", broken=0.003)
    chains = find_chains(source, chip, QUICK)
    assert verify_embedding(chains, source, chip.graph)
    assert max(map(len, chains.values())) <= 10


def test_a_large_model_with_no_interactions_takes_a_qubit_a_variable():
    source, chip = named(nx.empty_graph(400)), virtual_chip("chimera", 8)
    assert verify_embedding(find_chains(source, chip, QUICK), source, chip.graph)


def test_routing_follows_its_seed():
    source, chip = multiplier(3), faulty("zephyr")
    assert routed(source, chip) == routed(source, chip) != routed(source, chip, seed=1)


def test_a_run_gives_up_on_a_tangle_and_names_the_thorough_search():
    with pytest.raises(TooLargeError, match="tries harder"):
        find_chains(named(nx.random_regular_graph(6, 400, 0)), virtual_chip("zephyr", 6), QUICK)


@settings(max_examples=15)
@given(st.sampled_from(list(SHAPES)), st.lists(st.integers(0, 999), min_size=1, max_size=3))
def test_lost_qubits_are_repaired_and_most_chains_stay(topology, picks):
    chip, source = faulty(topology), multiplier(3)
    chains = routed_multiplier(topology)
    used = sorted(itertools.chain(*chains.values()))
    lost = {used[pick % len(used)] for pick in picks}
    mended = repair(chains, source, chip, taken=lost)
    assert verify_embedding(mended, source, chip.graph.subgraph(set(chip.graph) - lost))
    assert 0 < rerouted(chains, mended) <= len(chains) * 2 / 3


@functools.cache
def routed_multiplier(topology):
    return routed(multiplier(3), faulty(topology))


def test_repair_gives_up_where_there_is_no_room():
    assert repair({}, named(nx.complete_graph(7)), virtual_chip("chimera", 1)) is None
