"""Write the logs of the bundled examples, by running their programs."""

import itertools
import random
import runpy
import tomllib
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "qaml_dwave" / "examples"


def draw_inputs(width: int, rows: int | None, seed: int) -> tuple[list, list]:
    """Return each side's inputs: all of them, or `rows` a side with none in common."""
    if rows is None:
        every = list(itertools.product((False, True), repeat=width))
        return every, every
    rng, numbers = random.Random(seed), {}
    while len(numbers) < 2 * rows:
        numbers[rng.getrandbits(width)] = None
    drawn = [tuple(bool(number >> bit & 1) for bit in range(width)) for number in numbers]
    return drawn[:rows], drawn[rows:]


def logs(example: str, program: str, rows: int | None, seed: int = 0) -> dict[str, str]:
    """Return the text of each log, by file name."""
    problem = tomllib.loads((EXAMPLES / example / "problem.toml").read_text())
    functions = runpy.run_path(str(EXAMPLES / example / program))
    names = list(problem["inputs"])
    header = [*names, *problem.get("signals", []), *problem["outputs"]]
    sides = {"spec.csv": functions["specification"], "impl.csv": functions["implementation"]}
    texts = {}
    for (file, function), inputs in zip(
        sides.items(), draw_inputs(len(names), rows, seed), strict=True
    ):
        lines = [",".join(header)]
        for row in inputs:
            given = function(**dict(zip(names, row, strict=True)))
            values = given.values() if isinstance(given, dict) else given
            lines.append(",".join(str(int(value)) for value in (*row, *values)))
        texts[file] = "\n".join(lines) + "\n"
    return texts


LOGGED = [
    ("triplex", "monitor.py", None),
    ("triplex-4", "monitor.py", 1500),
    ("comparator", "ripple.py", 2000),
]

if __name__ == "__main__":
    for example, program, rows in LOGGED:
        for file, text in logs(example, program, rows).items():
            (EXAMPLES / example / file).write_text(text)
