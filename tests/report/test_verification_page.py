from dataclasses import replace

import dimod
import pytest

from qaml_dwave import verify
from qaml_dwave.report.html.provenance import Invocation
from qaml_dwave.report.html.verification import verification_page
from qaml_dwave.verification.results.findings import Finding, Flake
from qaml_dwave.verification.results.search import Anneal
from tests.support.reports import parse


def page_of(result, **changes):
    return parse(verification_page(replace(result, **changes), Invocation(("verify",), 0)))


def test_only_the_outputs_that_differ_are_highlighted(small_result):
    bug = Finding({"a": 7}, {"same": 1, "other": "low"}, {"same": 1, "other": "high"}, "random")
    row = page_of(small_result, bugs=(bug,), causes=()).one(".finding")
    assert [cell.text for cell in row.all("td")] == ["7", "1", "'low' → 'high'", "random"]
    assert row.one("mark").text == "'low' → 'high'"


def test_conditions_are_marked_as_inferred_and_have_an_example(small_result):
    conditions = page_of(small_result).one("#conditions")
    assert "inferred, not proved" in conditions.one("h2").text
    assert conditions.one(".rule").text == small_result.causes[0].condition
    assert "service_key= 1" in conditions.one(".example").text


@pytest.mark.parametrize("fields", [1, 200])
def test_suspects_come_with_their_evidence(small_result, fields):
    evidence = {"spec": "logged", "impl": "predicted; right on 3 of 4"}
    inputs = {f"x{number}": 0 for number in range(fields)}
    suspect = Finding(inputs, {"y": 0}, {"y": 1}, "hamiltonian", None, 0.75, evidence)
    page = page_of(small_result, bugs=(), suspects=(suspect,), causes=())
    assert "unconfirmed" in page.one("h1").text
    assert all(words in page.one(".finding").text for words in ("0.75", *evidence.values()))


def test_flaky_inputs_and_notices_are_shown(small_result):
    flake = Flake("impl", {"a": 1}, ({"y": 0}, "it hung"))
    page = page_of(small_result, flaky=(flake,), notices=("Mind\x1b the gap.",))
    assert page.one("#flaky").one("li").text == "Implementation on a=1 gave y=0, then it hung"
    assert page.one("#notices").one("li").text == r"Mind\x1b the gap."


def test_a_crowded_page_loses_nothing(crowded_result):
    page = page_of(crowded_result)
    findings = page.all(".finding")
    assert len(findings) == 100
    assert all("sensor_199" in finding.text for finding in findings)
    assert len(page.one("#rules").all("dd")) == 24


def test_a_list_that_is_cut_says_so(small_result):
    page = page_of(small_result, bugs=small_result.bugs[:1] * 501)
    assert len(page.all(".finding")) == 500
    assert "give all 501" in page.one("#findings").text


def test_sections_that_do_not_apply_are_left_out():
    side = {"equations": {"y": "a & b"}}
    page = page_of(verify(side, side, inputs={"a": bool, "b": bool}))
    assert page.one("h1").text.startswith("No bug exists")
    assert [each.attributes["id"] for each in page.all("section")] == ["rules", "search", "repeat"]
    assert not page.all("svg")


def test_each_sampler_is_called_simulated_or_not(small_result):
    trainer = replace(small_result.samplers[0], phases=("training",))
    tester = replace(trainer, name="qpu", phases=("testing",), simulated=False, qpu_seconds=0.25)
    header = page_of(small_result, samplers=(trainer, tester)).one("header").text
    assert "training neal simulated Sampler for testing qpu not simulated" in header
    assert "QPU time 0.250 s" in header


def test_the_histogram_marks_the_reads_that_are_bugs():
    result = verify("interlock", max_bugs=1, explain=False)
    (bug,), samples = result.bugs, result.best_anneal.samples
    reads = samples.data(["sample", "num_occurrences"])
    hits = sum(count for sample, count in reads if bug.inputs.items() <= dict(sample).items())
    assert hits
    assert f": {hits} of its" in page_of(result).one("#energies").text


def on_chip(embedding, fractions, rate):
    samples = dimod.SampleSet.from_samples(
        ([[0] * 4] * len(fractions), list(embedding.source)),
        "BINARY",
        energy=[0] * len(fractions),
        info={"embedding": embedding, "chain_break_rate": rate},
        chain_break_fraction=fractions,
    )
    return Anneal("a test", samples, (False,) * len(fractions), {})


def test_reads_are_counted_by_their_broken_chains(small_result, hostile_embedding):
    anneal = on_chip(hostile_embedding, [0, 0.5, 0, 0.5, 0.25], 0.25)
    breaks = page_of(small_result, best_anneal=anneal).one("#breaks")
    assert "25.0% of the chains broke" in breaks.text
    assert [title.text for title in breaks.all("title")] == [
        "Broken chains 0: 2 reads",
        "Broken chains 1: 1 read",
        "Broken chains 2: 2 reads",
    ]


def test_an_anneal_whose_reads_were_all_discarded_has_no_histogram(small_result, hostile_embedding):
    page = page_of(small_result, best_anneal=on_chip(hostile_embedding, [], 0.9))
    assert "90.0% of the chains broke" in page.one("#breaks").text
    assert not page.all(".histogram")
