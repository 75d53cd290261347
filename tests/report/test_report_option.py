"""`--report`, through the commands."""

import json
import platform
import shlex
from pathlib import Path

import dimod
import numpy as np
import pytest

from tests.support.cli import run
from tests.support.reports import (
    HOSTILE_NAMES,
    HOSTILE_VALUES,
    read_report,
    write_hostile_problem,
)

(EMBEDDING,) = (Path(__file__).parents[2] / "embeddings").glob("chimera-16-triplex-*.json")
SMALL_CHIP = ("--sampler", "virtual-chimera", "--chip-size", "4")


def assert_self_contained(page):
    for node in page.all():
        assert not [name for name in node.attributes if name.startswith("on") or name == "src"]
        assert node.attributes.get("href", "#").startswith(("#", "data:"))
    assert "url(" not in page.one("style").text
    assert "data-variable" in page.one("script").text


def test_demo_writes_the_nine_bugs_and_how_to_repeat_them():
    ran = run("demo", "--seed", 3, "--json")
    assert ran.code == 0
    assert "qaml-report.html" in ran.err
    page = read_report("qaml-report.html")
    assert page.one("h1").text == "9 bugs, confirmed on both programs."
    rows = [[int(cell.text) for cell in row.all("td")[:6]] for row in page.all(".finding")]
    assert rows == [list(bug["inputs"].values()) for bug in ran.json["bugs"]]
    assert ran.json["classifiers"]["spec"]["rules"]["x7"] in page.one("#rules").text
    assert page.one("pre").text == "qaml-dwave demo --seed 3 --json"
    assert page.one("#seed").text == "3"
    for version in (platform.python_version(), dimod.__version__, np.__version__):
        assert version in page.one(".versions").text
    assert_self_contained(page)


def test_demo_succeeds_where_its_report_cannot_be_written():
    # Unlike a folder's permissions, this stops root too.
    Path("qaml-report.html").mkdir()
    ran = run("demo")
    assert ran.code == 0
    assert "9 bugs" in ran.out
    assert "No report was written" in ran.err


@pytest.mark.parametrize("arguments", [("demo",), ("verify", "interlock")])
def test_a_report_that_cannot_be_written_loses_no_result(arguments):
    Path("file").touch()
    ran = run(*arguments, "--json", "--report", "file/report.html")
    assert ran.code == 2
    assert ran.json["bugs"]
    assert "file/report.html: cannot be written" in ran.err
    assert not Path("qaml-report.html").exists()


def test_a_report_never_replaces_a_file_of_another_kind():
    Path("spec.csv").write_text("a,y\n")
    ran = run("verify", "--report", "spec.csv", "interlock")
    assert (ran.code, ran.out) == (2, "")
    assert "End it in .html" in ran.err
    assert Path("spec.csv").read_text() == "a,y\n"


def test_hostile_names_stay_text(tmp_path):
    arguments = ["verify", str(write_hostile_problem(tmp_path)), "--report", "$(r).html"]
    assert run(*arguments).code == 1
    page = read_report("$(r).html")
    findings = page.one("#findings").text
    assert all(text in findings for text in (*HOSTILE_NAMES, *HOSTILE_VALUES, "<b>out"))
    assert shlex.split(page.one("pre").text) == ["qaml-dwave", *arguments]
    assert not page.all("img") + page.all("i")
    assert_self_contained(page)


def test_verify_on_a_chip_shows_its_chains():
    assert run("verify", "interlock", *SMALL_CHIP, "--report", "r.html").code == 1
    page = read_report("r.html")
    assert "virtual-chimera simulated" in page.one("header").text
    labels = [group.attributes.get("aria-label", "") for group in page.one(".chains").all("g")]
    assert any(label.startswith("service_key (input): ") for label in labels)
    assert "broke" in page.one("#breaks").text
    assert_self_contained(page)


def test_tune_shows_what_it_measured_and_the_landscape():
    ran = run("tune", "interlock", *SMALL_CHIP, "--reads", 1000, "--json", "--report", "r.html")
    page = read_report("r.html")
    for measured in (ran.json["baseline"], ran.json["tuned"]):
        assert f"{measured['useful']} of {measured['reads']}" in page.one("#comparison").text
    assert page.one("#landscape").all("image")
    assert_self_contained(page)


def test_inspect_draws_an_invalid_embedding_and_lists_its_faults():
    saved = json.loads(EMBEDDING.read_text())
    saved["chains"]["x1"] = saved["chains"].pop("x2")
    Path("bad.json").write_text(json.dumps(saved))
    ran = run("inspect", "bad.json", "--json", "--report", "r.html")
    assert ran.code == 1
    page = read_report("r.html")
    assert page.one("h1").text.startswith("Not a valid embedding")
    assert [fault.text for fault in page.one("#faults").all("li")] == ran.json["faults"]
    assert page.one(".chains").all("svg")
    assert_self_contained(page)
