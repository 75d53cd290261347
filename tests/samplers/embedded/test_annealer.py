import dimod
import dwave.graphs
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler

from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.samplers.annealer import Effort, Task
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.options import SamplerOptions
from tests.support.cli import run

MODEL = dimod.generators.ran_r(2, 7, seed=3).binary.copy()
MODEL.relabel_variables({0: "zero", 1: (1, "one")})
GROUND = dimod.ExactSolver().sample(MODEL).first.energy
TRIPLEX_BUGS = "011101 011110 011111 101011 101110 101111 110011 110101 110111".split()  # noqa: SIM905


def chimera(seed=0, size=4, **options):
    return open_annealer("virtual-chimera", seed, SamplerOptions(chip_size=size, **options))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"chain_break": "energy", "spin_reversals": 3},
        {"copies": 3, "broken_qubits": 0.03},
    ],
)
def test_it_finds_the_ground_state_in_the_models_own_labels(options):
    annealer = chimera(**options)
    samples = annealer.sample(MODEL, Effort(reads=50))
    dimod.testing.assert_sampleset_energies(samples, MODEL)
    assert samples.first.energy == GROUND
    assert len(samples.record.chain_break_fraction) == annealer.usage.reads == 50
    assert set(samples.info["embedding"].chains) == set(map(str, MODEL.variables))


def test_a_run_repeats_whether_or_not_the_store_is_warm(tmp_path):
    model = dimod.generators.ran_r(1, nx.icosahedral_graph(), seed=0)
    cold, warm, other = (
        chimera(seed, embeddings=tmp_path).sample(model, Effort(reads=20)) for seed in (5, 5, 6)
    )
    assert len(list(tmp_path.iterdir())) == 1
    assert np.array_equal(cold.record, warm.record)
    assert not np.array_equal(cold.record, other.record)


def test_reads_are_shared_among_reversals_and_split_at_the_chips_limit():
    jobs, _ = chimera(spin_reversals=2, copies=1).planner.plan({0: Task(MODEL, Effort(25_001), 0)})
    assert [job.reads for job in jobs] == [6251, 6250, 6250, 6250]
    flips = [job.parts[0].flips for job in jobs]
    assert flips[0] == flips[1] != flips[2]


def test_copies_are_disjoint_and_a_shortfall_is_reported():
    annealer = chimera(size=3, copies=20)
    [job], _ = annealer.planner.plan({0: Task(MODEL, Effort(reads=60), 0)})
    copies = len(job.parts[0].copies)
    assert len(set().union(*job.chains)) == job.qubits
    assert 1 < copies < 20
    assert job.reads * copies >= 60 > (job.reads - 1) * copies
    assert f"{copies} found room" in annealer.usage.notices[0]


def test_weak_chains_break_and_are_warned_of_once():
    weak, strong = chimera(chain_strength=0.05), chimera(chain_strength=8)
    for annealer in (weak, weak, strong):
        annealer.sample(MODEL, Effort(reads=30))
    assert weak.usage.chain_break_rate > 0.3 > 0.05 > strong.usage.chain_break_rate
    assert ["chains broke" in notice for notice in weak.usage.notices] == [True]
    assert not strong.usage.notices


def test_discarding_may_leave_no_read():
    samples = chimera(chain_strength=0.01, chain_break="discard").sample(MODEL, Effort(reads=4))
    assert len(samples) == 0
    assert set(samples.variables) == set(MODEL.variables)


def test_training_windows_share_one_clique_at_a_relative_strength(tmp_path):
    annealer = chimera(train_chain_strength=1.5, embeddings=tmp_path)
    assert annealer.window == 16
    for size, scale in ((16, 1), (9, 100)):
        window = scale * dimod.generators.ran_r(1, size, seed=size)
        embedding = annealer.sample(window, Effort(reads=2, dense=True)).info["embedding"]
        assert embedding.qubits <= annealer.placement.window.qubits
        assert embedding.chain_strength == 1.5 * scale
    assert [path.name for path in tmp_path.iterdir()] == ["chimera-4-training-window.json"]


def test_what_the_chip_cannot_do_is_refused():
    with pytest.raises(TooLargeError, match="up to 4 variables"):
        chimera(size=1).sample(MODEL, Effort())
    with pytest.raises(InputError, match=r"takes 0\.5 to 2000"):
        chimera(anneal_time=5000).sample(MODEL, Effort())


def test_any_structured_sampler_is_embedded():
    graph = dwave.graphs.chimera_graph(2)
    sampler = dimod.StructureComposite(SimulatedAnnealingSampler(), graph.nodes, graph.edges)
    assert open_annealer(sampler, 0).sample(MODEL, Effort()).first.energy == GROUND


@pytest.mark.parametrize(("topology", "size"), [("chimera", 8), ("pegasus", 4), ("zephyr", 2)])
def test_verify_finds_the_nine_triplex_bugs_on_a_chip_with_broken_qubits(topology, size):
    chip = ("--sampler", f"virtual-{topology}", "--chip-size", size, "--broken-qubits", "3%")
    bugs = run("verify", "triplex", *chip, "--json").json["bugs"]
    found = ["".join(str(int(bit)) for bit in bug["inputs"].values()) for bug in bugs]
    assert sorted(found) == TRIPLEX_BUGS
