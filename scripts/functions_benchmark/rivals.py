"""Hypothesis and CrossHair on one pair, each from the signature alone, in a process of its own.

As for `verify`, an input on which the specification raises is ruled out.
"""

import copy
import inspect
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import get_type_hints

from functions_benchmark import pairs

_SCRIPTS = Path(__file__).parent.parent
_CONTRACT = '''import datetime, decimal, sys
from decimal import Decimal
sys.path.insert(0, {scripts!r})
import functions_benchmark
from functions_benchmark.pairs import Box, Search, Version, {name}_spec, {name}_impl
from functions_benchmark.rivals import agree

def check{signature}:
    """post: _"""
    return agree({name}_spec, {name}_impl, [{arguments}])
'''


def agree(spec, impl, arguments: list) -> bool:
    try:
        wanted = spec(*copy.deepcopy(arguments))
    except Exception:
        return True
    try:
        given = impl(*copy.deepcopy(arguments))
    except Exception:
        return False
    return given == wanted or repr(given) == repr(wanted)


def hypothesis(name: str, seed: int, examples: int) -> int | None:
    """Return the number of the first example that shows the fault."""
    command = [sys.executable, "-m", __name__, name, str(seed), str(examples)]
    printed = subprocess.run(command, cwd=_SCRIPTS, capture_output=True, text=True, check=True)
    return int(printed.stdout) or None


def crosshair(name: str, python: str, seconds: int) -> bool:
    """Return whether CrossHair, under this interpreter, reports an input that shows the fault."""
    signature = inspect.signature(getattr(pairs, f"{name}_spec")).replace(return_annotation=bool)
    source = _CONTRACT.format(
        scripts=str(_SCRIPTS),
        name=name,
        signature=signature,
        arguments=", ".join(signature.parameters),
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "contract.py").write_text(source)
        check = ["-m", "crosshair", "check", f"--per_condition_timeout={seconds}", "contract.py"]
        printed = subprocess.run([python, *check], cwd=folder, capture_output=True, text=True)
        if printed.returncode > 1:
            raise SystemExit(f"CrossHair failed on {name}: {printed.stdout}{printed.stderr}")
        call = re.search(r"when calling (check\(.*?\))(?: \(which .*)?$", printed.stdout, re.M)
        if call is None:
            return False
        # Its models of floats and of Unicode are not exact, so the input is run for real.
        replay = [python, "-c", f"from contract import *; print({call[1]})"]
        ran = subprocess.run(replay, cwd=folder, capture_output=True, text=True, check=True)
        return ran.stdout.strip() == "False"


def _first_failure(name: str, seed: int, examples: int) -> int:
    import hypothesis as h
    from hypothesis import strategies as st

    spec, impl = (getattr(pairs, f"{name}_{side}") for side in ("spec", "impl"))
    hints, tried = get_type_hints(spec), []

    def box(*sides):
        try:
            return pairs.Box(*sides)
        except ValueError:
            h.reject()

    st.register_type_strategy(pairs.Box, st.builds(box, *[st.floats()] * 4))

    @h.seed(seed)
    @h.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=[h.Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(h.HealthCheck),
    )
    @h.given(st.tuples(*(st.from_type(hints[each]) for each in inspect.signature(spec).parameters)))
    def check(arguments):
        tried.append(agree(spec, impl, list(arguments)))
        assert tried[-1]

    try:
        check()
    except AssertionError:
        return tried.index(False) + 1
    return 0


if __name__ == "__main__":
    print(_first_failure(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
