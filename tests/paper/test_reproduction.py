"""`reproduce`, on a plan smaller than --quick."""

import json
import shutil
from pathlib import Path

import joblib
import numpy as np
import pytest

from qaml_dwave import paper
from qaml_dwave.errors import InputError
from qaml_dwave.paper.experiments import results, sweep
from qaml_dwave.paper.experiments.gaps import GapTrial
from qaml_dwave.paper.experiments.plan import FULL, Plan
from qaml_dwave.paper.experiments.trials import TrainingTrial
from qaml_dwave.paper.experiments.triplex import triplex
from qaml_dwave.progress import silent
from qaml_dwave.report.terminal.reproduction import show_reproduction
from qaml_dwave.report.terminal.style import make_console
from tests.support.cli import run
from tests.support.paper import TRIPLEX_BUGS, one_frame

SAMPLES = Path(__file__).parents[1] / "samples"
TINY = Plan(sparsities=(0.0,), runs=1, qubits=(33,), pair_runs=0, gap_qubits=(4,), gap_windows=1)
TRIALS = [TrainingTrial("paper", 1, 16, (0.0, 0.1), part) for part in range(3)] + [
    GapTrial("layered testing", 4)
]


@pytest.fixture(scope="module")
def reproduced(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduction")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(results, "QUICK", TINY)
        return run("reproduce", "--quick", "--json", "-o", folder).json, folder


def records(path, seed=0, jobs=1, progress=silent):
    swept = sweep.Sweep(TRIALS, seed, Path(path))
    swept.run(jobs, progress)
    return [swept[trial] for trial in TRIALS]


def test_the_dictionary_gives_the_papers_figures(reproduced):
    dictionary = reproduced[0]["dictionary"]
    measured = [dictionary["least_error"]["spec"]] + [
        dictionary[group][f"{kind}_overlap"]
        for group in ("condition_1", "most_accurate")
        for kind in ("mean", "max", "min")
    ]
    printed = [0.3906, 0.3194, 0.6094, 0.1563, 0.4389, 0.6094, 0.3594]
    assert measured == pytest.approx(printed, abs=0.51e-4)
    assert 0.09375 in dictionary["condition_1"]["epsilons_at_min_overlap"]
    assert dictionary["below_40_percent"] == {"spec": 45, "impl": 0}


def test_errors_come_with_ties_the_baseline_and_the_layered_method(reproduced):
    methods = reproduced[0]["methods"]["two_frames"]
    for side in ("spec", "impl"):
        ours, theirs = methods["layered"][side], methods["paper"][side]
        assert (ours["errors"], ours["ties"], ours["baseline"]) == (0, 0, 0.125)
        assert theirs["errors"] + theirs["ties"] / 2 >= 0.375
    assert methods["layered"]["hit_rate"]["ground_state"] == 1
    assert reproduced[0]["guess"] == {"vector": 9 / 512, "input": 9 / 64}


def test_the_folder_holds_the_results_and_the_figures_and_no_progress(reproduced):
    printed, folder = reproduced
    saved = json.loads((folder / "results.json").read_text())
    assert sorted(map(str, folder.iterdir())) == sorted(printed["files"])
    assert [path.read_bytes()[:4] for path in folder.glob("*.png")] == [b"\x89PNG"] * 6
    assert saved["error_against_qubits"] == printed["error_against_qubits"]
    assert [row["right"].count("0") / 512 for row in saved["accuracy_map"]] == [
        row["error"] for row in saved["accuracy_map"]
    ]


def test_results_of_format_version_1_are_still_shown(capsys):
    saved = json.loads((SAMPLES / "reproduction-v1.json").read_text())
    show_reproduction(make_console(), saved, ["results.json"])
    shown = capsys.readouterr().out
    assert all(figure in shown for figure in ("0.3906", "0.1563", "constant answer makes 12.5%"))


def test_the_bundled_tables_are_the_papers_problem():
    monitor = triplex(2)
    bugs = {"".join(map(str, bug)) for bug in monitor.vectors[monitor.bugs].astype(int)}
    assert bugs == TRIPLEX_BUGS
    assert np.array_equal(triplex(1).training("spec").labels, one_frame()[1])
    assert not triplex(1).bugs.any()


def test_the_full_plan_has_the_papers_sizes():
    assert [(trial.qubits, len(trial.sparsities)) for trial in FULL.by_sparsity()] == [
        (16, 50)
    ] * 26
    assert {*range(16, 27), 64} <= {trial.qubits for trial in FULL.by_qubits()}


def test_an_interrupted_sweep_runs_only_what_is_missing_and_ends_the_same():
    def interrupt(message):
        if message.startswith("Trial 2 "):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        records("progress.json", progress=interrupt)
    later = []
    assert records("progress.json", progress=later.append) == records("fresh.json")
    assert [message.split(":")[0] for message in later] == ["Trial 3 of 4", "Trial 4 of 4"]


def test_another_seed_neither_uses_nor_loses_saved_trials():
    first = records("progress.json")
    other = sweep.Sweep(TRIALS, 1, Path("progress.json"))
    other.run(1, silent)
    assert other.resumed == 0
    assert other[TRIALS[0]] != first[0]
    other.forget()
    assert sweep.Sweep(TRIALS, 0, Path("progress.json")).resumed == len(TRIALS)


def test_progress_of_format_version_1_is_resumed():
    shutil.copy(SAMPLES / "reproduction-progress-v1.json", "progress.json")
    swept = sweep.Sweep(TRIALS, 0, Path("progress.json"))
    assert swept.resumed == len(TRIALS)
    assert swept[TRIALS[-1]][0]["qubits"] == 4


def test_damaged_progress_is_refused_and_kept():
    Path("progress.json").write_text('{"mine": 1}')
    with pytest.raises(InputError, match="Delete it"):
        paper.reproduce(".", quick=True)
    assert Path("progress.json").read_text() == '{"mine": 1}'


def test_a_dask_cluster_takes_the_trials_and_gives_the_same_records():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        remote = records("dask.json", jobs=None)
        executed = sum(worker.state.executed_count for worker in cluster.workers.values())
    assert executed >= len(TRIALS)
    assert remote == records("local.json")
