import networkx as nx
import pytest
from minorminer.utils.diagnostic import verify_embedding

from qaml_dwave.embedding.chips.chip import build_chip, virtual_chip
from qaml_dwave.embedding.finding.search import QUICK, find_chains
from qaml_dwave.embedding.finding.translations import Translations
from qaml_dwave.embedding.source import source_graph

WHEEL = source_graph("0123456", ((str(u), str(v)) for u, v in nx.wheel_graph(7).edges))


@pytest.mark.parametrize(("topology", "size"), [("chimera", 5), ("pegasus", 5), ("zephyr", 2)])
def test_ocean_accepts_every_translation_on_a_faulty_chip(topology, size):
    ideal = virtual_chip(topology, size)
    qubits, couplers = ideal.qubits[::31].tolist(), list(ideal.graph.edges)[::41]
    chip = build_chip("faulty", topology, ideal.shape, ideal.ranges, qubits, couplers)
    home = find_chains(WHEEL, chip, QUICK)
    moved = list(Translations(chip).of(home, WHEEL, set()))
    assert len(moved) > 3 and {v: tuple(sorted(chain)) for v, chain in home.items()} in moved
    for chains in moved:
        verify_embedding(chains, WHEEL, chip.graph)
