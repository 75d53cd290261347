"""Python sides over frames: a fresh object for each trace, and one call of its method a frame."""

import contextlib
import copy
import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed
from qaml_dwave.programs.comparing.snapshots import Snapshot
from qaml_dwave.programs.frames.outcomes import joined
from qaml_dwave.programs.frames.outside_state import OutsideState
from qaml_dwave.programs.frames.timeline import Timeline, in_frame, named_in
from qaml_dwave.programs.functions.calling import Caller
from qaml_dwave.programs.functions.guards import describe
from qaml_dwave.programs.functions.importing import Folder
from qaml_dwave.programs.functions.pair import FunctionPair
from qaml_dwave.programs.functions.procedures import instance_caveats, owner_of, returns_nothing
from qaml_dwave.programs.functions.side import FunctionSource
from qaml_dwave.programs.problem import Judgement, Outcome
from qaml_dwave.programs.source import Terms

Function = Callable[..., Any]

# A problem needs an input, so a step that takes none is given one to ignore.
_IDLE = inspect.Parameter("clock", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=bool)


class SteppedSource(FunctionSource):
    """A method, a callable object, or a plain function, which is taken to keep no state."""

    def __init__(
        self,
        function: Function,
        label: str,
        folder: Folder | None,
        timeout: float | None,
        frames: int,
    ) -> None:
        self._frames = frames
        self._kept: list[object] | None = None
        with folder.entered() if folder else contextlib.nullcontext():
            method, self._make = _method_and_maker(function, label)
            self._outside = OutsideState(function, self._make)
        if self._make and returns_nothing(method):
            raise InputError(f"{label}: returns nothing. Return each frame's outputs from it.")
        super().__init__(self._stepping(method), label, folder, timeout)

    def caller(self, terms: Terms) -> Caller:
        # An answer that is remembered from a trial would skip a step.
        caveats: list[str] = []
        one = replace(super().caller(replace(terms, caveats=caveats)), memory={})
        terms.caveats.extend(
            each for each in caveats if each not in instance_caveats(self.function)
        )
        if not terms.outputs:
            return one
        if unwatched := self._outside.unwatched:
            terms.caveats.append(f"{listed(unwatched)} taken not to change between traces")
        if self._make is None:
            terms.notices.append(f"{self.label} is a plain function, taken to keep no state.")
        timeline = Timeline(self._frames, terms.fields)

        def arguments(row: Sequence[int]) -> dict[str, Any]:
            frames = enumerate(map(one.arguments, timeline.split(row)))
            return {k: v for at, given in frames for k, v in named_in(at, given).items()}

        parts = {each.name: getattr(one, each.name) for each in dataclasses.fields(one)}
        parts["arguments"] = arguments
        return _TraceCaller(
            **parts, one=one, timeline=timeline, trace=self._trace, outside=self._outside
        )

    @contextlib.contextmanager
    def _trace(self) -> Iterator[None]:
        """A scope whose calls share one object. Outside it, each has its own."""
        self._kept = []
        try:
            yield
        finally:
            self._kept = None

    def _stepping(self, method: Function) -> Function:
        if (make := self._make) is None:
            return method

        signature = inspect.signature(method)
        rest = list(signature.parameters.values())[1:]

        @functools.wraps(method)
        def step(*first: Any, **given: Any) -> Any:
            kept = [] if self._kept is None else self._kept
            if not kept:
                kept.append(make())
            return method(kept[0], *first, **given) if rest else method(kept[0])

        step.__signature__ = signature.replace(parameters=rest or [_IDLE])  # type: ignore[attr-defined]
        return step


class _Answers(Snapshot):
    """The answer of each frame, up to any that failed."""

    def __init__(self, frames: Sequence[Snapshot]) -> None:
        self.frames, self.value = frames, [each.value for each in frames]
        self.is_cut = any(each.is_cut for each in frames)


@dataclass(frozen=True, kw_only=True)
class _TraceCaller(Caller):
    one: Caller
    timeline: Timeline
    trace: Callable[[], contextlib.AbstractContextManager[None]]
    outside: OutsideState

    def call(self, row: Sequence[int]) -> tuple[Outcome, Snapshot | None]:
        outcomes, answers = [], []
        with self.trace():
            for codes in self.timeline.split(row):
                outcome, answer = self.one.call(codes)
                outcomes.append(outcome)
                if answer is None or outcome.failure:
                    break
                answers.append(answer)
        whole = replace(joined(outcomes), unreset=self.outside.changed())
        return whole, None if whole.judgement else _Answers(answers)


class SteppedPair(FunctionPair):
    """Two Python sides, whose real answers are compared frame by frame."""

    def judged(self, spec: Snapshot, impl: Snapshot) -> Judgement:
        assert isinstance(spec, _Answers) and isinstance(impl, _Answers)
        whole, first = Judgement(), None
        for frame, answers in enumerate(zip(spec.frames, impl.frames, strict=False)):
            one = _placed(super().judged(*answers), frame)
            if one.differs and first is None:
                first = one._replace(frame=frame)
            # Later frames are still measured, since an error often grows.
            measured = {gap.output for gap in one.gaps}
            is_left_out = one.failure or any(d.output not in measured for d in one.differences)
            whole = whole._replace(
                doubt=whole.doubt or one.doubt,
                refusal=whole.refusal or one.refusal,
                caveat=whole.caveat or one.caveat,
                is_unmeasured=whole.is_unmeasured or one.is_unmeasured or bool(is_left_out),
                gaps=whole.gaps + one.gaps,
            )
        return (first or whole)._replace(is_unmeasured=whole.is_unmeasured, gaps=whole.gaps)


def _placed(judgement: Judgement, frame: int) -> Judgement:
    differences = (
        each._replace(
            output=in_frame(each.output, frame),
            place=in_frame(each.output, frame) + each.place.removeprefix(each.output),
        )
        for each in judgement.differences
    )
    return judgement._replace(
        differences=tuple(differences),
        failure=judgement.failure and f"{judgement.failure} (in frame {frame})",
        gaps=tuple(gap._replace(output=in_frame(gap.output, frame)) for gap in judgement.gaps),
    )


def _method_and_maker(
    function: Function, label: str
) -> tuple[Function, Callable[[], object] | None]:
    """Return what takes a step, and what makes its first argument afresh if it has state."""
    if isinstance(function, type):
        raise InputError(f"{label}: is a class. Name the method that takes one step: {label}.step.")
    if inspect.ismethod(function) and not isinstance(function.__self__, type):
        return function.__func__, _copier(function.__self__, label)
    if not inspect.isfunction(function):
        call = inspect.getattr_static(type(function), "__call__", None)
        return (call, _copier(function, label)) if inspect.isfunction(call) else (function, None)
    if (owner := owner_of(function)) is None:
        return function, None
    try:
        inspect.signature(owner).bind()
    except TypeError as error:
        raise InputError(
            f"{label}: {owner.__name__}() cannot be made ({error}). Give its arguments defaults, "
            "or make one and name that object's method: it is copied for each trace."
        ) from None
    return function, owner


def _copier(start: object, label: str) -> Callable[[], object]:
    try:
        return functools.partial(copy.deepcopy, copy.deepcopy(start))
    except Exception as error:
        raise InputError(
            f"{label}: its object cannot be copied for each trace ({describe(error)}). "
            "Name the method by its class, so that a new one is made."
        ) from error
