"""Imports run one way, and light commands stay light."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import qaml_dwave

PACKAGE = Path(qaml_dwave.__file__).parent
# Each may import itself and those before it.
LAYERS = [
    *("errors", "phrasing", "progress", "display"),
    *("files", "logic", "programs", "hamiltonians", "embedding", "samplers"),
    *("annealing", "learning", "verification", "tuning", "paper", "api", "report", "cli"),
    "__main__",
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): set(imports(path))
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py" and "examples" not in path.relative_to(PACKAGE).parts
}


def layer(module):
    return LAYERS.index(module.split(".")[1])


def test_a_layer_imports_only_the_layers_before_it():
    upward = [
        (module, imported)
        for module, names in MODULES.items()
        for imported in names & MODULES.keys() | {n for n in names if f"{n}.__init__" in MODULES}
        if layer(imported) > layer(module)
    ]
    assert not upward


def test_no_modules_import_each_other():
    graph = {module: names & MODULES.keys() for module, names in MODULES.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_hamiltonians_are_built_without_files_or_samplers():
    forbidden = ("qaml_dwave.files", "dwave.samplers", "dwave.system", "neal", "pathlib")
    for module, names in MODULES.items():
        if module.startswith("qaml_dwave.hamiltonians"):
            assert not [name for name in names if name.startswith(forbidden)], module


def test_every_public_name_loads():
    assert all(getattr(qaml_dwave, name).__name__ == name for name in qaml_dwave.__all__)


PROBE = """
import sys
from qaml_dwave.cli.main import main
{calls}
print("loaded:", [name for name in {unwanted} if name in sys.modules])
"""


@pytest.mark.parametrize(
    ("calls", "unwanted"),
    [
        (
            "for name in main.list_commands(None): main([name, '--help'], standalone_mode=False)",
            ["numpy", "dimod", "pydantic"],
        ),
        (
            "main(['demo'], standalone_mode=False)",
            ["dwave.system", "dwave.cloud", "sklearn", "matplotlib"],
        ),
    ],
    ids=["help", "demo"],
)
def test_commands_import_only_what_they_need(calls, unwanted):
    probe = PROBE.format(calls=calls, unwanted=unwanted)
    ran = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True)
    assert ran.stdout.splitlines()[-1] == "loaded: []"
