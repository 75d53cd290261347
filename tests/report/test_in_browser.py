"""The pages as Chromium shows them. One browser serves all the tests."""

from pathlib import Path

import pytest

from qaml_dwave.embedding.inspecting.inspection import inspect_embedding
from qaml_dwave.report.html.inspection import inspection_page
from qaml_dwave.report.html.provenance import Invocation
from qaml_dwave.report.html.verification import verification_page
from tests.support.browser import CHROMIUM, launch
from tests.support.cli import run
from tests.support.reports import HOSTILE_VALUES, write_hostile_problem

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on PATH")

PHONE = 360
INVOCATION = Invocation(("inspect",))
UNDIMMED = """[...document.querySelectorAll("[data-variable]")]
    .filter(part => getComputedStyle(part).opacity === "1").map(part => part.id).sort()"""
CAPTION = 'document.querySelector(".chains figcaption").textContent'


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with launch(tmp_path_factory.mktemp("chromium")) as opened:
        yield opened


@pytest.fixture(scope="module")
def chains_page(tmp_path_factory, hostile_embedding):
    path = tmp_path_factory.mktemp("pages") / "chains.html"
    page = inspection_page(inspect_embedding(hostile_embedding), "<script>", INVOCATION)
    path.write_text(page, encoding="utf-8")
    return path


def parts_of(index):
    return [f"chain-{index}", f"chain-{index}-links", f"variable-{index}"]


def test_hovering_lights_a_variable_and_its_chain_alone(browser, chains_page, hostile_embedding):
    browser.open(chains_page)
    everything = browser.evaluate(UNDIMMED)
    assert len(everything) == 12
    for index, name in enumerate(hostile_embedding.source):
        for group in (f"variable-{index}", f"chain-{index}"):
            browser.hover(f"#{group} :is(use, g > path)")
            assert browser.evaluate(UNDIMMED) == parts_of(index)
            qubits = hostile_embedding.chains[name]
            assert browser.evaluate(CAPTION) == f"{name}: 3 interactions, 2 qubits {qubits}"
            browser.hover("h1")
            assert browser.evaluate(UNDIMMED) == everything


def test_the_keyboard_lights_chains_too(browser, chains_page):
    browser.open(chains_page)
    for key, index in (("Tab", 0), ("ArrowRight", 1), ("ArrowLeft", 0), ("ArrowLeft", 3)):
        browser.press(key)
        assert browser.evaluate(UNDIMMED) == parts_of(index)


def test_hostile_names_run_nothing_and_request_nothing(browser, chains_page, tmp_path):
    run("verify", write_hostile_problem(tmp_path), "--report", "hostile.html")
    # The page's own policy would hide a slip in the escaping.
    browser.call("Page.setBypassCSP", enabled=True)
    browser.call("Page.addScriptToEvaluateOnNewDocument", source="alert = () => alerted = true")
    for path in (chains_page, tmp_path / "hostile.html"):
        browser.open(path)
        assert browser.evaluate("[document.scripts.length, 'alerted' in window]") == [1, False]
        requested = [each["request"]["url"] for each in browser.seen("Network.requestWillBeSent")]
        assert requested == [path.as_uri()]
        assert not browser.seen("Runtime.exceptionThrown") + browser.seen("Log.entryAdded")
    browser.call("Page.setBypassCSP", enabled=False)
    words = browser.evaluate("document.querySelector('main').textContent")
    assert all(value in words for value in HOSTILE_VALUES)


def test_a_crowded_page_fits_a_phone_and_unfolds(browser, crowded_result):
    path = Path("crowded.html")
    path.write_text(verification_page(crowded_result, INVOCATION), encoding="utf-8")
    browser.open(path, PHONE)
    shown = "[...document.querySelectorAll('.finding')].filter(row => row.offsetHeight).length"
    assert browser.evaluate(shown) == 12
    browser.evaluate("document.querySelector('.more summary').click()")
    assert browser.evaluate(shown) == 100
    assert browser.evaluate("document.documentElement.scrollWidth") <= PHONE
