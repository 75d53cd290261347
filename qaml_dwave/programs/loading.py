"""Loading a problem: from its file, by a bundled example's name, or from two sides."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.phrasing import phrased
from qaml_dwave.programs.circuits.formats import SUFFIXES
from qaml_dwave.programs.inputs import parse_input_option
from qaml_dwave.programs.problem import Problem
from qaml_dwave.programs.setup.assembly import assemble
from qaml_dwave.programs.setup.opening import SideArgument, is_module, side_table
from qaml_dwave.programs.setup.origin import describe_pair
from qaml_dwave.programs.setup.problem_file import (
    LoadOptions,
    ProblemTable,
    read_problem_file,
    validate,
)

__all__ = ["example_names", "load_problem", "pair_problem", "parse_input_option", "reload_problem"]

_EXAMPLES = Path(__file__).parent.parent / "examples"
_FILE_NAME = "problem.toml"
_SIDE_SUFFIXES = (*SUFFIXES, ".csv", ".tsv", ".xlsx", ".parquet", ".gz", ".py")


def example_names() -> list[str]:
    return sorted(path.parent.name for path in _EXAMPLES.glob(f"*/{_FILE_NAME}"))


def load_problem(
    source: str | Path,
    **options: Any,
) -> Problem:
    """Load a TOML file, a folder that holds a problem.toml, or a bundled example.

    `options` are the fields of `LoadOptions`, and replace what the file says.
    """
    settings = validate(LoadOptions, options)
    path = _problem_path(source)
    table, notices = read_problem_file(path)
    try:
        problem = assemble(table, path.parent, settings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    bundled = path.parent.parent == _EXAMPLES
    name = path.absolute().parent.name if path.name == _FILE_NAME else path.stem
    origin = {"problem": name if bundled else str(path.absolute()), **_plain(settings)}
    notices, files = notices + problem.notices, (path, *problem.files)
    return replace(problem, name=table.name or name, notices=notices, files=files, origin=origin)


def pair_problem(
    spec: SideArgument,
    impl: SideArgument,
    *,
    inputs: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | None = None,
    signals: Sequence[str] | None = None,
    **options: Any,
) -> Problem:
    """Compare two sides: each a function, ``file.py:function``, a circuit's or log's path, or a
    mapping with the keys of a problem file's side.

    `inputs` maps names to `bool`, a `range`, a ``(low, high)`` pair, a list of choices, an enum,
    or what a problem file allows. What is not given is read from the sides.
    """
    settings = validate(LoadOptions, options)
    content = {"spec": side_table(spec), "impl": side_table(impl), "inputs": inputs or {}}
    table = validate(ProblemTable, content | {"outputs": outputs or [], "signals": signals or []})
    problem = assemble(table, Path(), settings)
    origin = describe_pair(table, problem.fields)
    if origin is None:
        return problem
    origin |= _plain(settings)
    # Naming the outputs keeps a later edit from dropping one. But two functions would then not be
    # compared whole, and a circuit's inner net could take the place of a port.
    if problem.tried is None and not (problem.pair or table.spec.circuit or table.impl.circuit):
        origin["outputs"] = list(problem.outputs)
    if any(side.command or is_module(side.python) for side in (table.spec, table.impl)):
        origin["folder"] = str(Path.cwd())
    return replace(problem, origin=origin)


def reload_problem(origin: Mapping[str, Any]) -> Problem:
    """Build a problem again from its `origin`, reading its files as they are now."""
    content = dict(origin)
    if "problem" in content:
        return load_problem(content.pop("problem"), **content)
    folder = Path(content.pop("folder", ""))
    settings = validate(
        LoadOptions, {key: content.pop(key, None) for key in LoadOptions.model_fields}
    )
    return replace(assemble(validate(ProblemTable, content), folder, settings), origin=origin)


def _plain(settings: LoadOptions) -> dict[str, Any]:
    return {key: value for key, value in settings if value is not None and not callable(value)}


def _problem_path(source: str | Path) -> Path:
    path, names = Path(source), example_names()
    if path.suffix.lower().partition(":")[0] in _SIDE_SUFFIXES:
        cure = phrased("Give both sides to verify or load_problem.", "Give both SPEC and IMPL.")
        raise InputError(f"{source}: is one side, not a problem file. {cure}")
    if (path / _FILE_NAME).is_file():
        return path / _FILE_NAME
    if str(source) in names and not path.is_file():
        return _EXAMPLES / path / _FILE_NAME
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        hint = did_you_mean(path.name, [*names, *(each.name for each in Path().glob("*.toml"))])
        raise InputError(
            f"{source}: no such problem file or bundled example.{hint} "
            f"The examples are {', '.join(names)}."
        )
    return path
