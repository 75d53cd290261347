"""`load_problem`: a problem from its file, its name, or its two sides."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from qaml_dwave.errors import InputError
from qaml_dwave.programs import loading
from qaml_dwave.programs.problem import Problem

SideSource: TypeAlias = str | Path | Callable[..., Any] | Mapping[str, Any]
ProblemSource: TypeAlias = Problem | str | Path


def load_problem(
    spec: SideSource | Problem,
    impl: SideSource | None = None,
    *,
    inputs: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | None = None,
    signals: Sequence[str] | None = None,
    assume: str | Callable[..., Any] | None = None,
    raises: str | None = None,
    tolerance: float | Mapping[str, float] | None = None,
    relative_tolerance: float | Mapping[str, float] | None = None,
    buses: bool | None = None,
    signed: Sequence[str] | None = None,
    frames: int | None = None,
    initial: str | None = None,
    top: str | None = None,
    genlib: str | Path | None = None,
    run_timeout: float | None = None,
    jobs: int | None = None,
) -> Problem:
    """Load a problem: a specification, an implementation, and the inputs that they take.

    Args:
        spec: A function, ``"file.py:function"``, a circuit, a log, or a mapping such as
            ``{"command": [...]}``. Alone, it is a problem file or a bundled example's name.
        impl: The side under test, in the same forms.
        inputs: Each input's kind: `bool`, a `range`, ``(low, high)``, a list of choices, an
            `Enum` or any type hint. A key may name a part, as ``"len(values)"`` does. By default
            they come from type hints or from the files.
        outputs: The outputs' names, where the sides do not give them.
        signals: Inner signals, in order. They are learned as stages, and not compared.
        assume: An expression or a function of the inputs. Only inputs that meet it are run.
        raises: "skip", the default, rules out an input on which the specification raises.
            "compare" makes the exception's type an answer that the implementation must match.
        tolerance: Numbers this close count as equal: in every output, or in those that a mapping
            names, where "*" stands for the others.
        relative_tolerance: The same, as a multiple of the size of the specification's number.
        buses: Whether a circuit's ports ``A[0]``, ``A[1]``... are one integer even where nothing
            else needs that.
        signed: The buses that are in two's complement.
        frames: Unroll registers and objects for this many steps from reset. Inputs and outputs
            are then named ``NAME@FRAME``.
        initial: Where a register with no initial value starts: at "zero", the default, or "any".
        top: The Verilog module or BLIF model to compare.
        genlib: The library of a BLIF file that is mapped to gates.
        run_timeout: Seconds after which a run has hung.
        jobs: How many commands to run at once.

    Returns:
        The problem, for `verify`, `train` and `training_hamiltonian`.

    Raises:
        InputError: If a file or an argument cannot be used.

    >>> load_problem("triplex")
    <Problem 'triplex': 6 inputs, 3 outputs>
    >>> load_problem(lambda x: x // 2, lambda x: int(x / 2), inputs={"x": (-5, 5)}).outputs
    ('result',)
    """
    naming: dict[str, Any] = {"inputs": inputs, "outputs": outputs, "signals": signals}
    running: dict[str, Any] = {
        "assume": assume,
        "raises": raises,
        "tolerance": tolerance,
        "relative_tolerance": relative_tolerance,
        "buses": buses,
        "signed": signed,
        "frames": frames,
        "initial": initial,
        "top": top,
        "genlib": genlib,
        "run_timeout": run_timeout,
        "jobs": jobs,
    }
    if isinstance(spec, Problem):
        given = {"impl": impl, **naming, **running}
        if late := next((name for name, value in given.items() if value is not None), None):
            raise InputError(f"{spec.name} is loaded already. Give `{late}` to load_problem.")
        return spec
    if impl is not None:
        return loading.pair_problem(spec, impl, **naming, **running)
    if isinstance(spec, str | Path) and not any(naming.values()):
        return loading.load_problem(spec, **running)
    raise InputError("Give a specification and an implementation, or a problem file alone.")
