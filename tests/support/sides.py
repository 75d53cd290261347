"""Writing small sides, and reading off everything that they do."""

import textwrap
from pathlib import Path

from qaml_dwave.logic.fields import enumerate_codes, input_count, named_values


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def every_input(problem):
    return enumerate_codes(problem.fields, 0, input_count(problem.fields))


def outcomes(problem, side="spec"):
    return getattr(problem, side).program.run(every_input(problem))


def answers(problem, side="spec"):
    """Return each input's failure, or its values in order (bare, if there is only one)."""
    rows = [each.failure or tuple(each.values.values()) for each in outcomes(problem, side)]
    return [row[0] if len(row) == 1 else row for row in rows]


def agree(problem):
    spec = outcomes(problem)
    return spec == outcomes(problem, "impl") and not any(each.failure for each in spec)


def logged(problem, side="spec"):
    """Return each row of a side's log: its inputs' values, then its answers."""
    log = getattr(problem, side).log
    inputs = [named_values(problem.fields, row).values() for row in log.inputs.tolist()]
    return [(*given, *rest) for given, *rest in zip(inputs, *log.values.values(), strict=True)]
