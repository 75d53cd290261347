"""`verify`, as Python programs call it."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from qaml_dwave.api.methods import method_named
from qaml_dwave.api.problems import SideSource, load_problem
from qaml_dwave.errors import InputError
from qaml_dwave.files.deadline import time_limited
from qaml_dwave.phrasing import option
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.by_name import SamplerChoice, open_annealers
from qaml_dwave.samplers.options import OptionsChoice, SamplerOptions
from qaml_dwave.verification.results.result import Result
from qaml_dwave.verification.run import run_session
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import DEFAULT_BUDGET, DEFAULT_MAX_BUGS, RunSettings


def verify(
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
    worst_case: bool = False,
    method: str = "layered",
    sampler: SamplerChoice = "neal",
    train_sampler: SamplerChoice | None = None,
    sampler_options: OptionsChoice = None,
    budget: int = DEFAULT_BUDGET,
    max_bugs: int = DEFAULT_MAX_BUGS,
    time_limit: float | None = None,
    effort: float = 1.0,
    search: str = "auto",
    form: str | None = None,
    ancilla_penalty: float | None = None,
    settings: str | Path | None = None,
    explain: bool = True,
    prove: bool = True,
    run_timeout: float | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    save_logs: str | Path | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Result:
    """Search for inputs on which an implementation differs from its specification.

    A classifier of each side is trained by annealing, the sum of the two is annealed for inputs on
    which they differ, and those are run (Pudenz and Lidar, arXiv:1109.0325).

    Args:
        spec: A function, ``"file.py:function"``, a circuit, a log, or a mapping such as
            ``{"command": [...]}``. Alone, it is a problem file, a bundled example's name, or what
            `load_problem` returned.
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
        worst_case: Spend the budget on the largest numeric difference. See `Result.worst_case`.
        method: "layered", or "paper" for the paper's dictionary of three-bit classifiers.
        sampler: A sampler's name, ``"module:factory"``, or any dimod sampler.
        train_sampler: The sampler for training, if it is not `sampler`.
        sampler_options: Reads, chain strength and so on: a `SamplerOptions`, or a dict of them.
        budget: The most distinct inputs to give to the programs, training included.
        max_bugs: Stop at this many bugs; also the most suspects to list.
        time_limit: Stop after about this many seconds, loading included.
        effort: A multiple of the usual annealing work to do before giving up.
        search: Which testing Hamiltonians to anneal: the "whole" one, "pinned" ones, or with
            "auto" both.
        form: "cells" compiles the testing Hamiltonians, and "gates" gives each two-input gate an
            ancilla. By default it is the form that `settings` were tuned for, or else "cells".
        ancilla_penalty: The cost of breaking one ancilla. By default a safe one is derived.
        settings: A file that `Tuning.save` wrote. It sets the penalty and the chain strength,
            where those are not given.
        explain: Whether to simplify findings and group them by cause, within the budget.
        prove: Whether a SAT solver settles what annealing leaves open between circuits or
            equations. Its bugs have ``found_by == "sat"``.
        run_timeout: Seconds after which a run has hung.
        jobs: How many commands to run at once.
        executor: A `concurrent.futures` executor or a Dask client, on which to run the sides in
            batches. The result is the same as without.
        save_logs: A folder in which to save what was run, as spec.csv and impl.csv.
        seed: The same seed gives the same local result.
        progress: Called with a line of text as the work goes on.

    Returns:
        The bugs or suspects, and a verdict that says whether finding none is a proof.

    Raises:
        QamlError: If a file, an argument or the sampler cannot be used.

    >>> def spec(a: bool, b: bool) -> bool:
    ...     return a or b
    >>> def impl(a: bool, b: bool) -> bool:
    ...     return a != b
    >>> [bug.inputs for bug in verify(spec, impl).bugs]
    [{'a': 1, 'b': 1}]
    """
    sampler_options, ancilla_penalty, form = with_tuned(
        settings, sampler_options, ancilla_penalty, form
    )
    run_settings = RunSettings(
        method=method,
        budget=budget,
        max_bugs=max_bugs,
        time_limit=time_limit,
        effort=effort,
        search=search,
        form=form,
        ancilla_penalty=ancilla_penalty,
        explain=explain,
        prove=prove,
        worst_case=worst_case,
        seed=seed,
    )
    with time_limited(time_limit):
        problem = load_problem(
            spec,
            impl,
            inputs=inputs,
            outputs=outputs,
            signals=signals,
            assume=assume,
            raises=raises,
            tolerance=tolerance,
            relative_tolerance=relative_tolerance,
            buses=True if worst_case and not isinstance(spec, Problem) else buses,
            signed=signed,
            frames=frames,
            initial=initial,
            top=top,
            genlib=genlib,
            run_timeout=run_timeout,
            jobs=jobs,
        )
        with open_annealers(sampler, train_sampler, sampler_options, seed) as annealers:
            return run_problem(problem, run_settings, annealers, save_logs, progress, executor)


def with_tuned(
    path: str | Path | None, options: OptionsChoice, penalty: float | None, form: str | None
) -> tuple[SamplerOptions, float | None, str]:
    """Return the sampler's options, the ancilla penalty and the form: tuned ones where open."""
    if path is None:
        return SamplerOptions.of(options), penalty, form or RunSettings.form
    from qaml_dwave.tuning.settings import load_settings

    tuned = load_settings(path)
    if form and tuned.form and form != tuned.form:
        raise InputError(
            f"{path} was tuned for {option('form', tuned.form)}. Leave out {option('form')}, or "
            f"tune again with {option('form', form)}."
        )
    form = form or tuned.form or RunSettings.form
    return tuned.apply(SamplerOptions.of(options)), penalty or tuned.ancilla_penalty, form


def run_problem(
    problem: Problem,
    settings: RunSettings,
    annealers: tuple[Annealer, Annealer],
    save_logs: str | Path | None = None,
    progress: Progress = silent,
    executor: Executor | None = None,
) -> Result:
    """Verify a loaded problem with these annealers, for training and for testing."""
    session = Session(problem, settings, *annealers, progress, executor)
    return run_session(session, method_named(settings.method), save_logs)
