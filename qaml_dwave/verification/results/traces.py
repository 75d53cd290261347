"""A bug over frames as a trace: frame by frame, up to the first in which the sides part."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from qaml_dwave.programs.frames.timeline import frame_of
from qaml_dwave.verification.results.findings import Finding, Frame

T = TypeVar("T")


def as_trace(finding: Finding, length: int) -> Finding:
    """Return the finding cut to its first `length` frames."""

    def cut(values: Mapping[str, T]) -> dict[str, T]:
        return {name: value for name, value in values.items() if frame_of(name) < length}

    parts = (_by_frame(each, length) for each in (finding.inputs, finding.spec, finding.impl))
    return replace(
        finding,
        inputs=cut(finding.inputs),
        spec=cut(finding.spec),
        impl=cut(finding.impl),
        arguments=cut(finding.arguments),
        trace=tuple(map(Frame, range(length), *parts)),
        all_inputs=finding.inputs,
    )


def _by_frame(values: Mapping[str, T], length: int) -> list[dict[str, T]]:
    frames: list[dict[str, T]] = [{} for _ in range(length)]
    for name, value in values.items():
        if 0 <= (frame := frame_of(name)) < length:
            frames[frame][name.rpartition("@")[0]] = value
    return frames
