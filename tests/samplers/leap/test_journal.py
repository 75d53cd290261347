"""`jobs list`, `show` and `cancel`, and the journal's files."""

import contextlib
import json
import shutil
from pathlib import Path

import dimod
import numpy as np
import pytest
from dwave.embedding import unembed_sampleset

from qaml_dwave.errors import InputError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.embedded.job import Job
from qaml_dwave.samplers.leap.journal import Journal
from tests.support.cli import run
from tests.support.triplex_on_leap import job_states, verify_triplex

SAMPLE = Path(__file__).parents[2] / "samples" / "leap-run-1"


@pytest.fixture
def copied(monkeypatch):
    monkeypatch.setenv("QAML_JOURNAL", "journal")
    return Path(shutil.copytree(SAMPLE, "journal/20260101-0a1b2c3d"))


def test_version_1_opens_and_holds_all_that_decodes_an_answer(copied):
    assert "0a1b2c3d" in run("jobs", "list").out and "done" in run("jobs", "show", "0a1b").out
    (record,) = Journal.read(copied).jobs
    (samples,) = Job.from_json(record.decoding).decode(record.samples)
    assert (len(samples), samples.first.energy) == (20, 0.5)


def exported():
    files = map(Path, run("jobs", "export", "-o", "out", "--json").json["files"])
    return {f.stem: dimod.SampleSet.from_serializable(json.loads(f.read_text())) for f in files}


@pytest.mark.parametrize(("version", "models"), [(1, 1), (2, 2)])
def test_each_version_exports_reads_that_ocean_unembeds_alike(monkeypatch, version, models):
    monkeypatch.setenv("QAML_JOURNAL", "journal")
    shutil.copytree(SAMPLE.with_name(f"leap-run-{version}"), "journal/run")
    raw, *logical = exported().values()
    assert len(logical) == models and raw.info["timing"]["qpu_access_time"] > 10_000
    for samples in logical:
        bqm, context = (
            dimod.BQM.from_serializable(samples.info["bqm"]),
            samples.info["embedding_context"],
        )
        dimod.testing.assert_sampleset_energies(samples, bqm)
        for variable in context["reversed_variables"]:
            bqm.flip_variable(variable)
        oceans = dimod.concatenate(
            [unembed_sampleset(raw, copy, bqm) for copy in context["copies"]]
        )
        energies = np.repeat(oceans.record.energy, oceans.record.num_occurrences)
        assert sorted(samples.record.energy) == pytest.approx(sorted(energies))


def test_a_hybrid_job_is_exported_with_its_charge(leap):
    bqm = dimod.BQM({"b": 1, "a": -2}, {"ab": 0.5}, 0, "SPIN")
    with contextlib.closing(open_annealer("hybrid", 0)) as annealer:
        annealer.sample(bqm, Effort(reads=3))
    samples = exported()["job-00001-model-1"]
    assert list(samples) == [{"a": 1, "b": -1}] * 3 and samples.info["charge_time"] == 3e6


def test_the_job_is_on_disk_before_leap_hears_of_it(leap):
    seen = []
    leap.fail("submit", lambda: seen.extend(Journal.read(next(Path("journal").iterdir())).jobs))
    verify_triplex("--no-wait")
    assert [(job.state, job.label) for job in seen] == [("sending", leap.jobs[0].request["label"])]


def test_nothing_is_sent_without_a_journal(leap):
    Path("journal").touch()
    ran = verify_triplex()
    assert ran.code == 2 and "QAML_JOURNAL" in ran.err and not leap.jobs


@pytest.mark.parametrize(
    ("fate", "job_state", "run_state"),
    [
        ("PENDING", "cancelled", "cancelled"),
        ("COMPLETED", "done", "cancelled"),
    ],
)
def test_cancel_stops_what_it_can_and_keeps_what_was_paid_for(leap, fate, job_state, run_state):
    leap.fates = {1: fate}
    verify_triplex("--no-wait")
    assert run("jobs", "cancel", "--json").json["state"] == run_state
    assert job_states() == [job_state]
    assert (leap.jobs[0].fate == "CANCELLED") == (fate == "PENDING")


@pytest.mark.parametrize(
    ("outcome", "job_state", "said"),
    [
        ("CANCELLED", "cancelled", "is cancelled"),
        ("COMPLETED", "done", "answer is kept"),
        ("IN_PROGRESS", "pending", "still trying"),
    ],
)
def test_cancelling_a_job_in_progress_waits_for_the_outcome(leap, outcome, job_state, said):
    verify_triplex("--no-wait", "--job-timeout", 0.4 if job_state == "pending" else 60)
    leap.jobs[0].fate, leap.jobs[0].if_cancelled = "IN_PROGRESS", outcome
    assert said in run("jobs", "cancel", "--json").json["notices"][0]
    assert job_states() == [job_state]


def test_a_job_at_another_endpoint_is_not_taken_for_expired(leap, monkeypatch):
    verify_triplex("--no-wait")
    with type(leap)(*leap.solvers.values()) as other:
        monkeypatch.setenv("DWAVE_API_ENDPOINT", other.url)
        ran = run("jobs", "resume")
    assert ran.code == 2 and leap.url in ran.err
    assert (job_states(), other.jobs) == (["pending"], [])


@pytest.mark.parametrize(
    ("change", "said"),
    [({"format_version": 99}, "Upgrade"), ({"answer": {}}, "answer"), ({"state": 3}, "state")],
)
def test_a_damaged_job_is_named_and_spoils_no_other_run(copied, change, said):
    shutil.copytree(copied, "journal/20260101-sound")
    path = copied / "job-00001.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    ran = run("jobs", "show", copied.name)
    assert ran.code == 2 and "job-00001.json" in ran.err and said in ran.err
    listing = run("jobs", "list", "--json").json
    assert len(listing["runs"]) == len(listing["notices"]) == 1


def test_an_empty_journal_and_a_wrong_id_are_explained(copied):
    assert "Did you mean" in run("jobs", "show", "20260101-0a1b2c3e").err
    assert "No run is unfinished" in run("jobs", "resume").err
    shutil.rmtree(copied)
    assert run("jobs", "list", "--json").json["runs"] == []
    assert run("jobs", "resume").code == 2


def test_the_mark_of_the_token_stays_in_the_journal(leap):
    shared = [verify_triplex("--max-bugs", 1, "--report", "report.html").out]
    shared += [run("jobs", name, "--json").out for name in ("list", "show")]
    exported()
    shared += [path.read_text() for path in (Path("report.html"), *Path("out").iterdir())]
    mark = Journal.read(next(Path("journal").iterdir())).jobs[0].sender
    assert len(mark) == 8 and not any(mark in text for text in shared)


def test_an_earlier_releases_run_pays_nothing_and_stays_readable_by_that_release(leap, copied):
    journal = Journal.read(copied)
    journal.update(journal.jobs[0], message="Looked at again.")
    assert json.loads((copied / "job-00001.json").read_text())["format_version"] == 1
    with (
        contextlib.closing(open_annealer("qpu", 0, {"resume": copied.name})) as annealer,
        pytest.raises(InputError, match=r"Another release .* jobs export"),
    ):
        annealer.sample(dimod.generators.ran_r(1, 3, seed=0), Effort(reads=3))
    assert not leap.jobs
