import itertools
import json
from pathlib import Path

import dimod
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler

import qaml_dwave as qaml
from qaml_dwave.api.verifying import run_problem
from qaml_dwave.errors import TooLargeError
from qaml_dwave.hamiltonians.weighting import WeightedCells
from qaml_dwave.report.wording.search import search_facts
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.tuning.settings import load_settings
from qaml_dwave.verification.search.schedule import COSTLY_CALLS, ON_CHIP
from qaml_dwave.verification.settings import RunSettings
from tests.support.circuits import adder, comparator, word
from tests.support.cli import run

SAMPLES = Path(__file__).parents[1] / "samples"
QUICK = {"prove": False, "explain": False, "max_bugs": 1}


def problem(spec, impl, **keywords):
    Path("spec.bench").write_text(spec)
    Path("impl.bench").write_text(impl)
    return qaml.load_problem("spec.bench", "impl.bench", **keywords)


def comparators(width, **keywords):
    """They differ where the words are equal."""
    return problem(comparator(width, "AND(a0, n0)"), comparator(width, "OR(a0, n0)"), **keywords)


def is_exposed_by_a_read(result):
    bug = result.bugs[0]
    return bug.found_by == "hamiltonian" and word(bug.inputs, "a") == word(bug.inputs, "b")


class Narrow(Annealer):
    """Refuses more than `most` variables, and with `empty` discards every read."""

    def __init__(self, most, empty=False):
        super().__init__("narrow", dimod.TrackingComposite(SimulatedAnnealingSampler()), 0)
        self.most, self.empty = most, empty

    def _sample(self, bqm, effort, seed):
        if bqm.num_variables > self.most:
            raise TooLargeError("It does not fit.")
        samples = super()._sample(bqm, effort, seed)
        return samples.truncate(0) if self.empty else samples


def run_on(annealer, loaded, **settings):
    return run_problem(loaded, RunSettings(**QUICK, **settings), (annealer, annealer))


def test_the_whole_search_pins_nothing_and_reports_its_course():
    comparators(26)
    flags = "--search", "whole", "--no-prove", "--no-explain", "--max-bugs", 1
    ran = run("verify", "spec.bench", "impl.bench", *flags, "--json", "--report", "r.html")
    search, learned = ran.json["search"], ran.json["search"]["learned_penalties"]
    assert (ran.json["bugs"][0]["found_by"], search["pinned_anneals"]) == ("hamiltonian", 0)
    assert learned["gave_candidates"] and learned["energies"][-1]["anneal"] == learned["anneals"]
    worst = learned["broken_gates"][0]
    assert worst["penalty"] > 1 and worst["name"] in Path("r.html").read_text()


@pytest.mark.parametrize("form", ["cells", "gates"])
def test_the_pinned_search_anneals_no_whole_hamiltonian(form):
    result = qaml.verify(comparators(24), search="pinned", form=form, **QUICK)
    assert is_exposed_by_a_read(result)
    assert (result.search.whole_anneals, result.hamiltonian.form) == (0, form)


def test_random_reads_miss_what_annealing_finds():
    result = qaml.verify(comparators(48), sampler="random", effort=0.02, **QUICK)
    assert (result.bugs, result.stop_reason, result.search.reads > 0) == ((), "effort", True)
    assert "Broken most" in dict(search_facts(result))


def test_a_hamiltonian_that_does_not_fit_is_annealed_in_pieces():
    result = run_on(Narrow(40), comparators(24))
    assert is_exposed_by_a_read(result) and result.search.largest_anneal <= 40


def test_a_sampler_that_takes_no_piece_is_an_error():
    with pytest.raises(TooLargeError):
        run_on(Narrow(0), comparators(24), effort=0.05)


@pytest.mark.parametrize("search", ["auto", "whole", "pinned"])
def test_discarded_reads_end_in_the_cap_on_costly_anneals(search):
    annealer = Narrow(1000, empty=True)
    result = run_on(annealer, comparators(24), effort=0.05, search=search)
    assert (result.bugs, result.stop_reason, result.proof) == ((), "effort", False)
    assert 0 < annealer.usage.calls <= 0.05 * COSTLY_CALLS.most_anneals + 3


def test_a_chip_repairs_in_small_pieces_whose_embeddings_are_not_stored():
    options = {"chip_size": 6, "embeddings": "store"}
    result = run_on(open_annealer("virtual-zephyr", 0, options), comparators(40), search="pinned")
    assert is_exposed_by_a_read(result)
    assert result.search.largest_anneal == ON_CHIP.neighbourhood
    stored = [len(qaml.load_embedding(path)) for path in Path("store").rglob("*.json")]
    assert ON_CHIP.neighbourhood not in stored


def test_a_search_on_a_chip_ends_at_the_cap_on_calls():
    class Sharing(Narrow):
        batch_size, batches = 32, 0

        def sample_many(self, requests):
            self.batches += 1
            return super().sample_many(requests)

    annealer = Sharing(1000, empty=True)
    result = run_on(annealer, comparators(24), effort=0.05, search="whole")
    assert (result.stop_reason, annealer.batches) == ("effort", 0.05 * ON_CHIP.most_calls)


def test_a_neighbourhood_holds_every_broken_cell():
    trained = qaml.train(problem(adder(16), adder(16, ["p1", "g14"])))
    model = WeightedCells(trained.testing_hamiltonian(form="gates").terms)
    cells, rng = np.array([0, len(model.cells) - 1]), np.random.default_rng(0)
    free = {model.variables[at] for at in model.around_all(cells, 30, rng)}
    assert len(free) == 30
    assert all(free.issuperset(model.cells[cell].variables) for cell in cells)
    assert len(model.around_all(cells[:0], 30, rng)) == 30


def test_a_piece_has_the_energy_of_the_whole_with_the_rest_fixed():
    trained = qaml.train(problem(adder(4), adder(4, ["p1", "g2"])))
    model = WeightedCells(trained.testing_hamiltonian(form="cells").terms)
    rng = np.random.default_rng(0)
    weights = rng.uniform(1, 9, len(model.cells))
    state = rng.choice(np.array([-1, 1], np.int8), len(model.variables))
    free = model.around([3], 5)
    energy = model.piece(weights, free, state).energy(dict(enumerate(state[free])))
    assert energy == pytest.approx(model.bqm(weights).energy(dict(enumerate(state))))
    assert energy == pytest.approx(weights @ model.energies(state[None])[:, 0])
    simulated = model.simulate({name: 1 for name in model.variables if len(name) == 2})
    assert not model.energies(simulated[None]).any()


@pytest.mark.parametrize("form", ["cells", "gates"])
@pytest.mark.parametrize("assume", ["a0 and not a1", "a0 + a1 + b0 == 2"])
def test_ground_states_meet_assume(assume, form):
    testing = qaml.train(comparators(2, assume=assume)).testing_hamiltonian(form=form)
    ground = dimod.ExactSolver().sample(testing.bqm) if form == "cells" else None
    ground = ground or SimulatedAnnealingSampler().sample(testing.bqm, num_reads=50, seed=0)
    names = ("a0", "a1", "b0", "b1")
    legal = {
        bits
        for bits in itertools.product((0, 1), repeat=4)
        if bits[:2] == bits[2:] and eval(assume, dict(zip(names, bits, strict=True)))  # noqa: S307
    }
    assert {tuple(read[name] for name in names) for read in ground.lowest().samples()} == legal


def test_saved_settings_carry_their_form():
    old, new = (SAMPLES / f"settings-v{version}.json" for version in (1, 2))
    assert (load_settings(old).form, load_settings(new).form) == ("gates", "cells")
    assert qaml.verify("triplex", settings=old, explain=False).hamiltonian.form == "gates"
    with pytest.raises(qaml.QamlError, match="was tuned for form='gates'"):
        qaml.verify("triplex", settings=old, form="cells")


def test_the_exported_hamiltonian_is_in_gates_unless_cells_are_asked_for():
    gates = run("hamiltonian", "triplex", "-o", "h.json", "--json").json
    cells = run("hamiltonian", "triplex", "-o", "h.json", "--json", "--form", "cells").json
    assert (gates["form"], cells["form"]) == ("gates", "cells")
    assert json.loads(Path("h.json").read_text())["num_variables"] < gates["variables"]


def test_a_huge_cone_is_annealed_near_a_pattern(monkeypatch):
    monkeypatch.setattr("qaml_dwave.verification.search.loop._LARGEST_CONE", 100)
    annealer = Narrow(1000)
    run_on(annealer, comparators(40), effort=0.25)
    sizes = {call["bqm"].num_variables for call in annealer.sampler.inputs}
    assert min(sizes) < 60 and len([size for size in sizes if size > 100]) <= 1


def test_outputs_that_merge_prove_nothing_if_no_input_is_legal():
    wide = ", ".join(f"x{index}" for index in range(3, 40))
    head = "".join(f"INPUT(x{index})\n" for index in range(40))
    head += f"OUTPUT(y)\ny = XOR(z, w)\nw = AND({wide})\n"
    spec = head + "e = OR(x1, x2)\nz = AND(x0, e)\n"
    impl = head + "e = AND(x0, x1)\nf = AND(x0, x2)\nz = OR(e, f)\n"
    assert qaml.verify(problem(spec, impl, assume="x3"), **QUICK).stop_reason == "same_models"
    never = " and ".join(["not x3", *wide.split(", ")])
    with pytest.raises(qaml.InputError, match="no input was found"):
        qaml.verify(problem(spec, impl, assume=never), **QUICK)


def test_the_whole_search_finds_a_trigger_with_many_cells_after_it():
    inputs = "".join(f"INPUT(x{index})\nn{index} = NOT(x{index})\n" for index in range(30))
    trigger = ", ".join(f"{'nx'[index % 2]}{index}" for index in range(30))
    after = "".join(
        f"OUTPUT(c{index + 1})\ne{index} = OR(x{index % 30}, x{(7 * index + 3) % 30})\n"
        f"c{index + 1} = {'XOR' if index % 3 else 'NAND'}(c{index}, e{index})\n"
        for index in range(60)
    )
    spec = inputs + "INPUT(s)\nc0 = BUF(s)\n" + after
    impl = inputs + f"INPUT(s)\nt = AND({trigger})\nc0 = XOR(s, t)\n" + after
    result = qaml.verify(problem(spec, impl), search="whole", effort=0.05, **QUICK)
    assert result.bugs[0].found_by == "hamiltonian"
    assert word(result.bugs[0].inputs, "x") == int("10" * 15, 2)
    assert result.search.pinned_anneals == 0
