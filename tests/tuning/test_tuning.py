import json
import math
from pathlib import Path

import dimod
import numpy as np
import pytest

from qaml_dwave import train, tune
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.tuning.grid import Plane
from qaml_dwave.tuning.result import Measurement, Setting, Tuning, TuningTrial
from qaml_dwave.tuning.settings import load_settings
from qaml_dwave.tuning.surface import Surface
from tests.support.cli import run

SAMPLE = Path(__file__).parents[1] / "samples" / "settings-v1.json"
CHIP = ("--sampler", "virtual-pegasus", "--chip-size", 3)


def pooled(*useful, reads=100):
    return Measurement.pool(
        [TuningTrial(Setting(1, 1), reads, count, None, None) for count in useful]
    )


def test_the_interval_is_wilsons_unless_the_jobs_disagree():
    assert pooled(10).interval == pytest.approx((0.0552, 0.1744), abs=1e-4)
    steady, scattered = pooled(30, 30, 30, 30), pooled(5, 55, 10, 50)
    assert scattered.interval[0] < steady.interval[0] < 0.3 < steady.interval[1]
    assert steady.interval[1] < scattered.interval[1]


@pytest.mark.parametrize(("useful", "reads"), [(0, None), (1, 459), (50, 7), (100, 1)])
def test_reads_to_99_percent(useful, reads):
    assert pooled(useful).reads_to_99 == reads


def test_the_surface_leads_to_a_peak_between_the_opening_trials():
    def rate(setting):
        away = math.log2(setting.chain_strength / 0.9), math.log2(setting.ancilla_penalty / 1.7)
        return 0.6 * math.exp(-(away[0] ** 2 + away[1] ** 2))

    def trial(setting):
        return TuningTrial(setting, 400, rng.binomial(400, rate(setting)), None, None)

    rng, plane = np.random.default_rng(0), Plane(Setting(10, 10), lambda penalty: penalty)
    trials = list(map(trial, plane.opening()))
    assert max(rate(each.setting) for each in trials) < 0.45
    for _ in range(12):
        trials.append(trial(Surface(plane, trials).best(plane.settings, optimism=1.5)))
    assert rate(Surface(plane, trials).best(plane.settings)) > 0.55


def test_a_tuning_shows_itself_and_saves_its_setting():
    setting = {"trials": (), "landscape": None, "qpu_seconds": 0, "notices": ()}
    tuning = Tuning("<p>", "testing", "neal", True, 3, "", 0.1, pooled(10), pooled(40), **setting)
    assert repr(tuning) == "<Tuning of <p> on neal: useful reads 10.0% to 40.0%>"
    assert "4.0 times as many" in str(tuning)
    assert "&lt;p&gt;, testing" in tuning._repr_html_()
    tuning.save("tuned.json")
    assert load_settings("tuned.json").chain_strength == tuning.tuned.chain_strength == 1


def test_tuning_triplex_beats_the_baseline_and_verify_uses_the_result():
    files = ("-o", "tuned.json", "--plot", "landscape.svg")
    result = run("tune", "triplex", *CHIP, "--reads", 2000, *files, "--json").json
    baseline, tuned = result["baseline"], result["tuned"]
    assert tuned["interval"][0] > baseline["interval"][1]
    assert tuned["ancilla_penalty"] < baseline["ancilla_penalty"]
    assert result["chance_rate"] == pytest.approx(9 / 64, abs=0.02)
    assert Path("landscape.svg").stat().st_size
    assert load_settings("tuned.json").chain_strength == tuned["chain_strength"]
    verified = run("verify", "triplex", *CHIP, "--settings", "tuned.json", "--json").json
    assert len(verified["bugs"]) == 9


def test_without_chains_only_the_penalty_is_tuned_within_the_budget_and_repeatably():
    annealers = [open_annealer("neal", 0), open_annealer("neal", 0)]
    first, second = (
        tune(train("triplex").testing_hamiltonian(), each, reads=200) for each in annealers
    )
    assert first == second
    assert first.reads == annealers[0].usage.reads <= 200
    assert {trial.setting.chain_strength for trial in first.trials} == {None}
    assert len({trial.setting.ancilla_penalty for trial in first.trials}) > 5


def test_training_tunes_the_chain_strength_alone_and_keeps_the_other_phase():
    earlier = json.loads(SAMPLE.read_text())
    Path("tuned.json").write_text(json.dumps(earlier))
    files = ("-o", "tuned.json", "--plot", "curve.svg")
    ran = run("tune", "triplex", "--phase", "training", *CHIP, "--reads", 200, *files)
    assert "Chain strength" in ran.out
    assert "Ancilla penalty" not in ran.out
    saved = load_settings("tuned.json")
    assert saved.train_chain_strength not in (None, earlier["train_chain_strength"])
    assert (saved.chain_strength, saved.ancilla_penalty) == (0.6, 0.85)


def test_when_nothing_succeeds_the_baseline_is_kept_and_no_gain_is_claimed():
    class AllZeros(dimod.RandomSampler):
        def sample(self, bqm, **_):
            return dimod.SampleSet.from_samples_bqm(dict.fromkeys(bqm.variables, 0), bqm)

    tuning = tune(
        train("triplex").testing_hamiltonian(), Annealer("zeros", AllZeros(), 0), reads=100
    )
    assert tuning.tuned.setting == tuning.baseline.setting
    assert (tuning.gain, tuning.is_clearly_better) == (None, False)
    assert "No trial gave a useful read" in tuning.notices[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("--phase", "training"), "nothing to tune"), (("--plot", "map.doc"), "End it in .png")],
)
def test_a_request_that_cannot_be_met_is_refused(arguments, message):
    ran = run("tune", "triplex", *arguments)
    assert (ran.code, message in ran.err) == (2, True), ran.err


def test_version_1_settings_fill_only_what_the_user_left_open():
    options = load_settings(SAMPLE).apply(SamplerOptions(chain_strength=3))
    assert (options.chain_strength, options.train_chain_strength) == (3, 7.5)
