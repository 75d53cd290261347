"""Arguments that several commands share."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.cli.output import check_output
from qaml_dwave.verification.settings import FORMS

if TYPE_CHECKING:
    from qaml_dwave.programs.problem import Problem

Handler = Callable[..., Any]

POSITIVE = click.FloatRange(min=0, min_open=True)
FILE = click.Path(dir_okay=False, path_type=Path)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object on standard output."
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="The same seed gives the same local result.",
)
method_option = click.option(
    "--method",
    type=click.Choice(["layered", "paper"]),
    default="layered",
    show_default=True,
    help="Layered classifiers, or the paper's three-bit dictionary.",
)
phase_option = click.option(
    "--phase",
    type=click.Choice(["testing", "training"]),
    default="testing",
    show_default=True,
    help="Which Hamiltonian.",
)
worst_case_option = click.option(
    "--worst-case",
    is_flag=True,
    help="Take the learned Hamiltonian of the largest numeric difference.",
)
side_option = click.option(
    "--side",
    type=click.Choice(["spec", "impl"]),
    default="impl",
    show_default=True,
    help="Whose training Hamiltonian.",
)
penalty_option = click.option(
    "--ancilla-penalty",
    type=POSITIVE,
    help="Cost of breaking one ancilla.  [default: a safe one, derived from the coefficients]",
)
pinned_option = click.option(
    "--pinned",
    is_flag=True,
    help="Take the first pinned testing Hamiltonian, which is far smaller than the whole.",
)


def form_option(
    default: str | None, shown: str | None = None
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option(
        "--form",
        type=click.Choice(FORMS),
        default=default,
        help="The testing Hamiltonian compiled to cells, or with one ancilla for each two-input "
        f"gate.  [default: {shown or default}]",
    )


def _html_name(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    # A forgotten name must not make the report replace the next argument's file.
    if path is not None and path.suffix.lower() not in (".html", ".htm"):
        raise click.BadParameter(f"{path} is not a report's name. End it in .html.")
    return path


report_option = click.option(
    "--report",
    type=FILE,
    metavar="FILE.html",
    callback=_html_name,
    help="Write a self-contained HTML report to this file.",
)


def stacked(*decorators: Callable[[Handler], Handler]) -> Callable[[Handler], Handler]:
    """Return one decorator that acts as these would, written one above the other."""
    return lambda handler: functools.reduce(lambda f, wrap: wrap(f), reversed(decorators), handler)


@dataclass(frozen=True)
class ProblemArguments:
    """A problem as the command line names it: one source, or a specification and its rival."""

    sources: tuple[str, ...]
    inputs: tuple[str, ...] = ()
    outputs: str | None = None
    signals: str | None = None
    assume: str | None = None
    raises: str | None = None
    tolerance: Mapping[str, float] | None = None
    relative_tolerance: Mapping[str, float] | None = None
    buses: bool = False
    signed: str | None = None
    frames: int | None = None
    initial: str | None = None
    top: str | None = None
    genlib: str | None = None
    run_timeout: float | None = None
    jobs: int | None = None

    def load(self) -> "Problem":
        """Load the problem, and refuse any flag that would write over one of its files."""
        problem = self._read()
        for value in click.get_current_context().params.values():
            if isinstance(value, Path):
                check_output(value, *problem.files)
        return problem

    def _read(self) -> "Problem":
        from qaml_dwave.programs.loading import load_problem, pair_problem, parse_input_option

        if len(self.sources) > 2:
            raise click.UsageError("Give one PROBLEM, or one SPEC and one IMPL.")
        flags = click.get_current_context().params
        options: dict[str, Any] = {
            "assume": self.assume,
            "raises": self.raises,
            "tolerance": self.tolerance,
            "relative_tolerance": self.relative_tolerance,
            "buses": self.buses or flags.get("worst_case") or None,
            "signed": _names(self.signed),
            "frames": self.frames,
            "initial": self.initial,
            "top": self.top,
            "genlib": self.genlib,
            "run_timeout": self.run_timeout,
            "jobs": self.jobs,
        }
        if len(self.sources) == 2:
            return pair_problem(
                self.sources[0],
                self.sources[1],
                inputs=dict(map(parse_input_option, self.inputs)) or None,
                outputs=_names(self.outputs),
                signals=_names(self.signals),
                **options,
            )
        if self.inputs or self.outputs or self.signals:
            raise click.UsageError(
                "--input, --outputs and --signals go with SPEC IMPL. A problem file has its own."
            )
        return load_problem(self.sources[0], **options)


def _names(listed: str | None) -> list[str] | None:
    return [name.strip() for name in listed.split(",")] if listed else None


def _tolerances(
    _: click.Context, __: click.Parameter, given: Sequence[str]
) -> dict[str, float] | None:
    """Read each X or OUTPUT=X. A whole number stays exact, however large."""
    amounts: dict[str, float] = {}
    for each in given:
        name, _equals, amount = (part.strip() for part in each.rpartition("="))
        try:
            number = int(amount) if amount.isdecimal() else float(amount)
        except ValueError:
            number = -1
        if not 0 <= number < math.inf:
            raise click.BadParameter(f"{each!r}: write a finite number of 0 or more, or OUTPUT=X.")
        amounts[name or "*"] = number
    return amounts or None


def problem_options(handler: Handler) -> Handler:
    """Add ``PROBLEM | SPEC IMPL`` and its flags, passed on as `problem: ProblemArguments`."""

    @stacked(
        click.argument("sources", nargs=-1, required=True, metavar="PROBLEM | SPEC IMPL"),
        click.option(
            "--input",
            "inputs",
            multiple=True,
            metavar="NAME=KIND",
            help="An input of SPEC and IMPL, or a part of one: altitude=0..10000, gear=bool, "
            "mode=climb,land, price=0.0..9.99, name=str or 'len(name)=1..40'.",
        ),
        click.option("--outputs", metavar="A,B", help="Outputs, where the sides do not name them."),
        click.option("--signals", metavar="A,B", help="Inner signals in the logs, in order."),
        click.option("--assume", metavar="EXPRESSION", help="Use only inputs on which it holds."),
        click.option(
            "--raises",
            type=click.Choice(["skip", "compare"]),
            help="Whether an exception of the specification rules the input out, or is an answer "
            "whose type the implementation must match.  [default: skip]",
        ),
        click.option(
            "--tolerance",
            multiple=True,
            metavar="[OUTPUT=]X",
            callback=_tolerances,
            help="Numbers this close count as equal, in every output or in the one named.",
        ),
        click.option(
            "--relative-tolerance",
            multiple=True,
            metavar="[OUTPUT=]X",
            callback=_tolerances,
            help="The same, as a multiple of the size of the specification's number.",
        ),
        click.option(
            "--buses",
            is_flag=True,
            help="Read ports such as A[0], A[1] as one integer, even if nothing needs that.",
        ),
        click.option("--signed", metavar="A,B", help="The buses that are in two's complement."),
        click.option(
            "--frames",
            type=click.IntRange(min=1),
            metavar="N",
            help="Unroll registers and objects for N steps from reset.",
        ),
        click.option(
            "--initial",
            type=click.Choice(["zero", "any"]),
            help="Where a register with no initial value starts.  [default: zero]",
        ),
        click.option("--top", metavar="NAME", help="The Verilog module or BLIF model to compare."),
        click.option("--genlib", metavar="FILE", help="The library of a BLIF mapped to gates."),
        click.option(
            "--run-timeout",
            type=POSITIVE,
            metavar="SECONDS",
            help="A run that takes longer has hung.",
        ),
        click.option("--jobs", type=click.IntRange(min=1), help="Commands to run at once."),
    )
    @functools.wraps(handler)
    def gathered(**flags: Any) -> Any:
        own = {name: flags.pop(name) for name in ProblemArguments.__annotations__}
        return handler(problem=ProblemArguments(**own), **flags)

    return gathered
