"""The manual's local examples run, and its links lead somewhere.

Each page runs in one empty folder. A block that starts with ``# file: NAME`` is written there, a
`python` block is executed, and the `qaml-dwave` lines of an `sh` block are run. Each must exit 0,
unless its comment says otherwise; a `verify` line's comment must give the start of its verdict, as
in ``# exits 1: 9 bugs``.
"""

import doctest
import importlib
import inspect
import re
import runpy
import shlex
from pathlib import Path

import pytest

from tests.support.cli import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PROMISE = re.compile(r"# exits (\d): (.+)")
DOCUMENTED = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "qaml_dwave").rglob("*.py"))
    if re.search(r">>> (?!.*\+SKIP)", path.read_text())
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page):
    namespace = {"__name__": "example"}
    for language, body in BLOCK.findall(page.read_text()):
        if named := re.match(r"# file: (\S+)\n", body):
            Path(named[1]).parent.mkdir(exist_ok=True)
            Path(named[1]).write_text(body[named.end() :])
        elif language == "python":
            exec(compile(body, page.name, "exec"), namespace)  # noqa: S102
        elif language == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                if line.startswith("qaml-dwave "):
                    check_command(line)


def check_command(line):
    words, promised = shlex.split(line, comments=True), PROMISE.search(line)
    assert promised or words[1] != "verify", f"{line}\nEnd it with, say, `# exits 1: 9 bugs`."
    ran = run(*words[1:])
    assert ran.code == (int(promised[1]) if promised else 0), f"{line}\n{ran.err}"
    if words[1] == "verify":
        last = ran.json["verdict"] if "--json" in words else ran.out.splitlines()[-1]
        assert last.startswith(promised[2]), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("module", DOCUMENTED)
def test_docstring_examples_hold(module):
    results = doctest.testmod(importlib.import_module(module))
    assert (results.failed, results.attempted > 0) == (0, True)


@pytest.mark.parametrize("page", ["api.md", "paper-api.md"])
def test_the_api_reference_is_current(page):
    written = runpy.run_path(str(ROOT / "scripts" / "write_api_reference.py"))["reference"](page)
    assert (ROOT / "docs" / page).read_text() == written, "Run scripts/write_api_reference.py"


@pytest.mark.parametrize("module", ["qaml_dwave", "qaml_dwave.paper"])
def test_public_functions_document_every_argument_and_give_an_example(module):
    loaded = importlib.import_module(module)
    for name in loaded.__all__:
        if inspect.isfunction(function := getattr(loaded, name)):
            wanted = [f"{each}:" for each in inspect.signature(function).parameters]
            absent = [
                each for each in (*wanted, "Returns:", ">>> ") if each not in function.__doc__
            ]
            assert not absent, name
