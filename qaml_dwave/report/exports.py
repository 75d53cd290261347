"""Findings as a CSV file, or as tests that fail until the bugs are mended."""

import os
from collections.abc import Mapping
from pathlib import Path

from qaml_dwave.errors import InputError
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.files.tables import write_table
from qaml_dwave.logic.fields import as_cell
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.confirming.replay import TRACE_LENGTH
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.results.result import Result

_PATH_KEYS = ("problem", "python", "circuit", "genlib", "log", "folder")

# Users' text enters this only through `repr`, so it can never become code.
_TESTS = '''"""Inputs on which qaml-dwave saw the implementation depart from its specification."""

from pathlib import Path

import pytest

from qaml_dwave import replay

HERE = Path(__file__).resolve().parent
PROBLEM = {problem}
INPUTS = [
{inputs}]


@pytest.mark.parametrize("inputs", INPUTS)
def test_implementation_meets_specification(inputs):
    run = replay(PROBLEM, inputs)
    assert run.failure is None
    assert not run.differing, run.difference
'''


def write_csv(path: Path, problem: Problem, result: Result) -> None:
    conditions = {member: cause.condition for cause in result.causes for member in cause.members}
    header = [
        *problem.inputs,
        *(f"{side}.{name}" for side in ("spec", "impl") for name in problem.outputs),
        *("failure", "status", "score", "found_by", "inferred_condition", "difference"),
    ]
    rows = (
        [
            *(
                as_cell(finding.inputs[name]) if name in finding.inputs else None
                for name in problem.inputs
            ),
            *(side.get(name) for side in (finding.spec, finding.impl) for name in problem.outputs),
            finding.failure,
            "bug" if result.bugs else "suspect",
            finding.score,
            finding.found_by,
            conditions.get(position),
            finding.difference,
        ]
        for position, finding in enumerate(result.findings)
    )
    write_table(path, header, rows)


def check_exportable(problem: Problem) -> None:
    """Refuse, before any work is done, a problem that a test could not run."""
    for side in (problem.spec, problem.impl):
        if side.program is None:
            raise InputError(f"{side.label} is only a log, which a test cannot run. Use --csv.")
    if problem.origin is None:
        raise InputError(f"{problem.name} cannot be loaded again by a test. Use a problem file.")


def write_pytest(path: Path, problem: Problem, result: Result) -> None:
    """Write a test of each cause's simplest input, then of each other bug."""
    findings = [*(cause.example for cause in result.causes), *result.bugs]
    lines = dict.fromkeys(f"    {_replayed(finding)!r},\n" for finding in findings)
    described = _source(problem.origin, path.resolve().parent)
    write_atomically(path, _TESTS.format(problem=described, inputs="".join(lines)))


def _replayed(finding: Finding) -> dict[str, object]:
    if finding.all_inputs:
        return {**finding.all_inputs, TRACE_LENGTH: len(finding.trace)}
    return dict(finding.inputs)


def _source(value: object, folder: Path, key: str | None = None) -> str:
    """Return Python source for plain data, with paths relative so that the tests can be shared."""
    if isinstance(value, Mapping) and key != "inputs":
        items = (f"{name!r}: {_source(each, folder, name)}" for name, each in value.items())
        return "{" + ", ".join(items) + "}"
    if key in _PATH_KEYS and isinstance(value, str) and Path(value).anchor == folder.anchor:
        return f"str(HERE / {os.path.relpath(value, folder)!r})"
    return repr(value)
