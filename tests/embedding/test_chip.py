import dimod
import dwave.graphs
import numpy as np
import pytest
from dwave.system.coupling_groups import coupling_groups

from qaml_dwave.embedding.chips.chip import chip_of, virtual_chip
from qaml_dwave.embedding.chips.scaling import range_usage, scale_factor
from qaml_dwave.errors import InputError
from qaml_dwave.samplers.options import SamplerOptions


@pytest.mark.parametrize(
    ("topology", "qubits"), [("chimera", 2048), ("pegasus", 5640), ("zephyr", 4800)]
)
def test_default_chips_have_the_published_sizes(topology, qubits):
    assert len(virtual_chip(topology).qubits) == qubits


def test_a_larger_share_of_broken_qubits_includes_a_smaller_one():
    few, many = (virtual_chip("chimera", 5, share) for share in (0.03, 0.1))
    assert (len(few.qubits), len(many.qubits)) == (194, 180)
    assert set(few.broken_qubits) < set(many.broken_qubits)
    assert few.name == many.name
    assert few.fingerprint != many.fingerprint


def test_a_solvers_chip_lists_what_its_working_graph_lacks():
    graph = dwave.graphs.chimera_graph(2)
    graph.remove_node(3)
    graph.remove_edge(8, 12)
    properties = {"topology": {"type": "chimera", "shape": [2, 2, 4]}, "j_range": [-1, 1]}
    chip = chip_of("solver", graph.nodes, graph.edges, properties)
    assert (chip.broken_qubits, chip.broken_couplers) == ((3,), ((8, 12),))
    assert chip.ranges.extended_j_range == (-1, 1)
    assert chip.graph.number_of_edges() == graph.number_of_edges()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("pegasos",), "Did you mean 'pegasus'"),
        (("pegasus", 1), "Sizes run from 2"),
        (("zephyr", 10**6), "Sizes run from 1"),
        (("chimera", 1, [8]), "no qubit 8"),
        (("chimera", 1, range(8)), "Every qubit"),
    ],
)
def test_an_impossible_chip_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        virtual_chip(*arguments)


@pytest.mark.parametrize(
    "setting",
    [
        {"copies": 0},
        {"reads": 2.5},
        {"chain_strength": float("nan")},
        {"noise": -0.1},
        {"broken_qubits": 3},
        {"chain_break": "vote"},
    ],
)
def test_an_impossible_option_is_refused_by_name(setting):
    with pytest.raises(InputError, match=next(iter(setting)).replace("_", ".")):
        SamplerOptions(**setting)


@pytest.mark.parametrize(
    ("biases", "couplings", "factor"),
    [
        ({0: 8}, {(0, 4): 1}, 1 / 4),
        ({}, {(0, 4): -8, (0, 5): 1}, 1 / 4),
        ({}, {(0, 4): -8, (0, 5): 5}, 1 / 5),
        ({0: 0.1}, {(0, 4): 0.25}, 4),
        ({}, dict.fromkeys([(0, 4), (0, 5), (0, 6), (0, 7), (0, 16)], -2), 9 / 10),
        ({0: 0}, {}, 1),
    ],
)
def test_the_scale_is_set_by_the_tightest_range(biases, couplings, factor):
    problem = dimod.BQM.from_ising(biases, couplings)
    assert scale_factor(problem, virtual_chip("chimera", 2)) == pytest.approx(factor)


@pytest.mark.parametrize("seed", range(4))
def test_zephyr_sums_use_oceans_coupling_groups(seed):
    chip = virtual_chip("zephyr", 2)
    problem = dimod.generators.uniform(chip.graph, "SPIN", low=-1, high=1, seed=seed)
    groups = coupling_groups(chip.graph)
    sums = np.array([sum(problem.quadratic[pair] for pair in group) for group in groups])
    expected = max(sums.min() / -13, sums.max() / 10)
    assert range_usage(problem, chip)["per_group_coupling_range"] == pytest.approx(expected)
