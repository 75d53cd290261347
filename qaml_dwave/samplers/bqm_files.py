"""A BQM as dimod saves it: its binary file, its JSON form, or COO text."""

import json
from pathlib import Path
from typing import Any

import dimod
import numpy as np
from dimod.serialization import coo
from dimod.serialization.fileview import read_header

from qaml_dwave.errors import InputError
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.files.text import read_text, require_file
from qaml_dwave.files.versioned import read_json

_MAGIC = b"DIMODBQM"
_CURE = "Save the model with `bqm.to_file()`, as JSON of `bqm.to_serializable()`, or as COO text."


def read_bqm(path: Path) -> dimod.BinaryQuadraticModel:
    """Return the model in the file, whatever the file is called."""
    try:
        bqm = _parse(path)
    except InputError:
        raise
    # dimod's readers let through whatever a damaged file happens to cause.
    except Exception as error:
        raise InputError(f"{path}: not a whole dimod BQM ({error}). {_CURE}") from error
    if not np.isfinite([*bqm.linear.values(), *bqm.quadratic.values()]).all():
        raise InputError(f"{path}: a bias is not a finite number. {_CURE}")
    return bqm


def _parse(path: Path) -> dimod.BinaryQuadraticModel:
    require_file(path)
    with path.open("rb") as stream:
        start = stream.read(len(_MAGIC))
        if start == _MAGIC:
            stream.seek(0)
            if sum(read_header(stream, _MAGIC).data["shape"]) > path.stat().st_size:
                raise ValueError("it is shorter than its header says")
            stream.seek(0)
            return dimod.BinaryQuadraticModel.from_file(stream)
    if start.startswith(b"DIMOD"):
        raise ValueError("it is another kind of dimod model")
    text = read_text(path).lstrip()
    if text.startswith(("{", "[")):
        return _from_json(read_json(path, _CURE))
    if "vartype" not in text.partition("\n")[0]:
        raise InputError(
            f"{path}: neither a problem (.toml) nor a dimod BQM. {_CURE} COO text starts with "
            "'# vartype=SPIN' or '# vartype=BINARY'."
        )
    bqm = coo.loads(text)
    _require_every_line(text)
    return bqm


def _from_json(content: Any) -> dimod.BinaryQuadraticModel:
    if not isinstance(content, dict) or content.get("type") != "BinaryQuadraticModel":
        raise ValueError("its JSON is of something else")
    variables = range(len(content["variable_labels"]))
    if not all(end in variables for end in content["quadratic_head"] + content["quadratic_tail"]):
        raise ValueError("an interaction names a variable that is not listed")
    return dimod.BinaryQuadraticModel.from_serializable(content)


def _require_every_line(text: str) -> None:
    """dimod skips a line that it cannot read, which would lose a term in silence."""
    for number, line in enumerate(text.splitlines(), start=1):
        is_term = line.strip() and not line.startswith("#")
        if is_term and not coo.loads(line, vartype=dimod.SPIN).num_variables:
            raise ValueError(f"line {number} is not two whole numbers and a plain decimal")


def write_bqm(path: Path, bqm: dimod.BinaryQuadraticModel) -> None:
    """Write dimod's JSON form if the name ends in .json, and otherwise its binary form."""
    if path.suffix.lower() == ".json":
        write_atomically(path, json.dumps(bqm.to_serializable()) + "\n")
        return
    with bqm.to_file() as stream:
        write_atomically(path, stream.read())
