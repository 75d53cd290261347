"""The solver parameters that a user's options stand for, checked against the solver's own lists."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.samplers.schedule import Schedule, default_reverse_schedule

_ONE_FOR_EACH_QUBIT = ("anneal_offsets", "flux_biases")


def job_parameters(
    name: str, properties: Mapping[str, Any], accepted: Collection[str], options: SamplerOptions
) -> dict[str, Any]:
    """Return the parameters of a forward anneal on the solver `name`, all but the reads."""
    parameters = _passed_through(name, properties, accepted, options)
    times = _time_range(properties, parameters)
    if options.anneal_time is not None:
        _require_accepted(name, "annealing_time", accepted)
        if not times[0] <= options.anneal_time <= times[1]:
            raise InputError(
                f"The anneal time is {options.anneal_time:g} microseconds, and {name} takes "
                f"{times[0]:g} to {times[1]:g}. Give one in that range."
            )
        parameters["annealing_time"] = float(options.anneal_time)
    if options.anneal_schedule is not None:
        _require_accepted(name, "anneal_schedule", accepted)
        parameters["anneal_schedule"] = _checked(name, options.anneal_schedule, properties, times)
    return parameters


def reverse_parameters(
    name: str, properties: Mapping[str, Any], accepted: Collection[str], options: SamplerOptions
) -> dict[str, Any] | None:
    """Return the same for a reverse anneal, or None if the solver cannot make one."""
    parameters = _passed_through(name, properties, accepted, options)
    if parameters.get("fast_anneal") or not {"initial_state", "anneal_schedule"} <= set(accepted):
        if options.reverse_schedule is not None:
            when = " with fast_anneal" if parameters.get("fast_anneal") else ""
            raise InputError(
                f"{name} cannot anneal in reverse{when}. Leave out {option('reverse_schedule')}."
            )
        return None
    times = _time_range(properties, parameters)
    schedule = options.reverse_schedule or default_reverse_schedule(options.anneal_time, *times)
    if "reinitialize_state" in accepted:
        parameters["reinitialize_state"] = True
    return {**parameters, "anneal_schedule": _checked(name, schedule, properties, times)}


def _passed_through(
    name: str, properties: Mapping[str, Any], accepted: Collection[str], options: SamplerOptions
) -> dict[str, Any]:
    parameters = dict(options.solver_parameters or {})
    for key, value in parameters.items():
        if key not in accepted:
            raise InputError(
                f"{name} takes no parameter {key!r}.{did_you_mean(key, accepted)} "
                f"It takes {', '.join(sorted(accepted)) or 'none'}."
            )
        _check_value(name, key, value, properties)
    if "flux_biases" in parameters and "auto_scale" in accepted:
        # A solver refuses the two together, and every job is already scaled to its ranges.
        parameters.setdefault("auto_scale", False)
    return parameters


def _check_value(name: str, key: str, value: Any, properties: Mapping[str, Any]) -> None:
    if key == "h_gain_schedule":
        _check_gains(name, value, properties)
    elif allowed := properties.get(f"{key}_range"):
        low, high = allowed
        if not (isinstance(value, int | float) and low <= value <= high):
            raise InputError(f"{key} is {value!r}, and {name} takes {low:g} to {high:g}.")
    qubits = properties.get("num_qubits") if key in _ONE_FOR_EACH_QUBIT else None
    if qubits and not _are_numbers(value, qubits):
        raise InputError(f"{key} needs a list of {qubits:,} numbers, one a qubit of {name}.")
    if qubits and key == "anneal_offsets":
        listed = zip(value, properties.get("anneal_offset_ranges") or (), strict=False)
        for qubit, (offset, (low, high)) in enumerate(listed):
            if offset and not low <= offset <= high:
                raise InputError(
                    f"The anneal offset of qubit {qubit} is {offset:g}, and {name} takes "
                    f"{low:g} to {high:g} there."
                )


def _check_gains(name: str, points: Any, properties: Mapping[str, Any]) -> None:
    pairs = isinstance(points, list) and all(_are_numbers(point, 2) for point in points)
    if not pairs or len(points) < 2 or any(b[0] <= a[0] for a, b in pairwise(points)):
        raise InputError(
            "h_gain_schedule needs [microseconds, gain] points with rising times, such as "
            "[[0, 0], [20, 1]]."
        )
    if len(points) > (most := properties.get("max_h_gain_schedule_points", math.inf)):
        raise InputError(
            f"h_gain_schedule has {len(points)} points, and {name} takes up to {most}."
        )
    low, high = properties.get("h_gain_schedule_range", (-math.inf, math.inf))
    for _, gain in points:
        if not low <= gain <= high:
            raise InputError(
                f"h_gain_schedule has a gain of {gain:g}, and {name} takes {low:g} to {high:g}."
            )


def _are_numbers(value: object, count: int) -> bool:
    if not isinstance(value, list) or len(value) != count:
        return False
    return all(isinstance(each, int | float) for each in value)


def _require_accepted(name: str, parameter: str, accepted: Collection[str]) -> None:
    if parameter not in accepted:
        raise InputError(f"{name} takes no {parameter}. Leave that option out.")


def _time_range(
    properties: Mapping[str, Any], parameters: Mapping[str, Any]
) -> tuple[float, float]:
    listed = "fast_anneal_time_range" if parameters.get("fast_anneal") else "annealing_time_range"
    shortest, longest = properties.get(listed, (0.0, math.inf))
    return shortest, longest


def _checked(
    name: str, schedule: Schedule, properties: Mapping[str, Any], times: tuple[float, float]
) -> list[list[float]]:
    points = [[float(time), float(s)] for time, s in schedule]
    shortest, longest = times
    # A reverse anneal, which starts at s = 1, may have one point more.
    most = properties.get("max_anneal_schedule_points", len(points)) + round(points[0][1])
    if len(points) > most:
        raise InputError(
            f"The anneal schedule has {len(points)} points, and {name} takes up to {most}. "
            "Leave some out."
        )
    if points[-1][0] > longest:
        raise InputError(
            f"The anneal schedule lasts {points[-1][0]:g} microseconds, and {name} takes up to "
            f"{longest:g}. Shorten it."
        )
    for (start, low), (end, high) in pairwise(points):
        needed = abs(high - low) * shortest
        if round(needed - (end - start), 10) > 0:
            raise InputError(
                f"The anneal schedule is too steep for {name} from {start:g} to {end:g} "
                f"microseconds. Give that step at least {needed:g}."
            )
    return points
