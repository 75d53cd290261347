"""From a problem of one frame to the problem over whole traces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.names import listed
from qaml_dwave.logic.fields import Codes
from qaml_dwave.phrasing import counted, option
from qaml_dwave.programs.circuits.buses import BusProgram
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.circuits.side import CircuitSource
from qaml_dwave.programs.frames.assuming import over_frames
from qaml_dwave.programs.frames.circuits import unrolled_buses, unrolled_model
from qaml_dwave.programs.frames.clocks import drop_clocks
from qaml_dwave.programs.frames.outcomes import joined
from qaml_dwave.programs.frames.timeline import Timeline
from qaml_dwave.programs.functions.procedures import instance_caveats
from qaml_dwave.programs.logs import LogSource, PlaLogSource
from qaml_dwave.programs.models import ModelProgram
from qaml_dwave.programs.problem import Outcome, Problem, Program, Side
from qaml_dwave.programs.setup.survey import Survey


def prepare_frames(survey: Survey, frames: int | None) -> None:
    """Refuse state without frames, and logs with them. Take the clocks out of the inputs."""
    circuits = [each for each in survey.sources if isinstance(each, CircuitSource)]
    if frames is None:
        for each in circuits:
            if registers := each.circuit.registers:
                raise InputError(
                    f"{each.label}: has {counted(len(registers), 'register')} "
                    f"({listed((r.name for r in registers), 3)}), so its outputs depend on earlier "
                    f"inputs. Say how many clock ticks to compare, as in {option('frames', 10)}."
                )
        if any(instance_caveats(each.function) for each in survey.functions):
            survey.notices.append(
                f"To step one object through several calls, use {option('frames')}."
            )
        return
    for log in (each for each in survey.sources if isinstance(each, LogSource | PlaLogSource)):
        raise InputError(
            f"{log.label}: a log's rows are not traces, so it cannot be unrolled. Leave out "
            f"{option('frames')}, or give a side that can be run."
        )
    drop_clocks(circuits, survey.caveats)


def unrolled(problem: Problem, frames: int, initial: str, timed_assumption: str) -> Problem:
    """Return the problem over `frames` frames from reset.

    With `initial` "any", a register that has no initial value starts at one more input.
    """
    sides = problem.spec, problem.impl
    unknown = [
        [each.name for each in side.wiring.circuit.registers if each.initial is None]
        if side.wiring
        else []
        for side in sides
    ]
    free = tuple(dict.fromkeys([*unknown[0], *unknown[1]])) if initial == "any" else ()
    timeline = Timeline(frames, problem.fields, free)
    _check_size(problem, timeline)
    notices, caveats = _about_the_start(sides, unknown, initial)
    outputs, signals = timeline.repeated(problem.outputs), timeline.repeated(problem.signals)
    spec, impl = (_unrolled_side(side, timeline, signals) for side in sides)
    return replace(
        problem,
        fields=timeline.all_fields,
        outputs=outputs,
        signals=signals,
        spec=spec,
        impl=impl,
        assume=over_frames(problem.assume, timed_assumption, timeline),
        notices=(*problem.notices, *notices),
        caveats=(*problem.caveats, *caveats),
        tried=None,
        timeline=timeline,
    )


def _unrolled_side(side: Side, timeline: Timeline, signals: Sequence[str]) -> Side:
    circuit: Circuit | None = side.wiring.circuit if side.wiring else None
    if side.model is not None:
        model = unrolled_model(side.model, circuit, timeline)
        if isinstance(side.program, ModelProgram):
            return replace(side, model=model, program=ModelProgram(model, signals))
        side = replace(side, model=model)
    if circuit and isinstance(side.program, BusProgram):
        return replace(side, program=unrolled_buses(side.program, circuit, timeline))
    assert side.program is not None
    # A Python side, which alone has arguments, was bound to whole traces already.
    return side if side.arguments else replace(side, program=_EachFrame(side.program, timeline))


@dataclass(frozen=True)
class _EachFrame:
    """A command or equations, which keep no state, run once for each frame."""

    program: Program
    timeline: Timeline

    @property
    def width(self) -> int:
        return self.program.width

    def run(self, inputs: Codes) -> list[Outcome]:
        frames, size = self.timeline.frames, len(self.timeline.fields)
        outcomes = self.program.run(inputs[:, : self.timeline.width].reshape(-1, size))
        return [joined(outcomes[at : at + frames]) for at in range(0, len(outcomes), frames)]


def _check_size(problem: Problem, timeline: Timeline) -> None:
    ports = max(len(problem.fields), len(problem.outputs) + len(problem.signals))
    wirings = filter(None, (problem.spec.wiring, problem.impl.wiring))
    gates = max((len(each.circuit.network) for each in wirings), default=1)
    for size, spare, limit, what in (
        (ports, len(timeline.free), limits.FIELDS, "inputs or outputs"),
        (gates, 0, limits.GATES, "gates"),
    ):
        if size * timeline.frames + spare > limit:
            most = (limit - spare) // size
            cure = f"{option('frames')} may be up to {most:,}" if most > 0 else "Use a part of it"
            raise InputError(
                f"{counted(timeline.frames, 'frame')} would pass the limit of {limit:,} {what}. "
                f"{cure}."
            )


def _about_the_start(
    sides: Sequence[Side], unknown: Sequence[Sequence[str]], initial: str
) -> tuple[list[str], list[str]]:
    """Return the notices and the caveats on registers that have no initial value."""
    if initial == "any":
        shared = sorted({*unknown[0]} & {*unknown[1]})
        said = f"registers of one name taken to start alike ({listed(shared, 3)})"
        return [], [said] if shared else []
    every = dict.fromkeys(name for names in unknown for name in names)
    caveats = [f"uninitialised registers started at 0 ({listed(every, 3)})"] if every else []
    notices = [
        f"{side.label} gives {counted(len(names), 'register')} no initial value, so 0 was taken. "
        f"To try every value, use {option('initial', 'any')}."
        for side, names in zip(sides, unknown, strict=True)
        if names
    ]
    return notices, caveats
