"""Leap's answers, decoded without the solver that gave them and cut down to what is kept."""

import re
from collections.abc import Mapping
from typing import Any

import dimod
import numpy as np
from dwave.cloud import coders

# For a hybrid solver that lists no rate of its own.
_QUOTA_RATE = 20


def decode_answer(problem: Any) -> dimod.SampleSet:
    """Decode what `Problems.get_problem` returns. Ocean's own route needs the solver online."""
    message = {"type": problem.type.value, "answer": problem.answer.model_dump(mode="json")}
    if message["answer"]["format"] == "bq":
        return coders.decode_bq(message)["sampleset"]
    answer = coders.decode_qp_numpy(message)
    qubits = answer["active_variables"]
    return dimod.SampleSet.from_samples(
        (answer["solutions"][:, qubits], qubits.tolist()),
        dimod.SPIN,
        answer["energies"],
        info={"timing": answer["timing"]},
        num_occurrences=answer["num_occurrences"],
    )


def kept_form(answer: dimod.SampleSet) -> dict[str, Any]:
    """Return the samples as spins, in JSON, with the timing and no words of the server's."""
    spins = np.where(answer.record.sample > 0, 1, -1).astype(np.int8)
    kept = dimod.SampleSet.from_samples(
        (spins, answer.variables),
        dimod.SPIN,
        np.nan_to_num(answer.record.energy),
        info=_times(answer.info),
        num_occurrences=answer.record.num_occurrences,
    )
    if timing := _times(answer.info.get("timing", {})):
        kept.info["timing"] = timing
    return dict(kept.to_serializable())


def _times(info: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in info.items()
        if re.fullmatch(r"[a-z_]*time[a-z_]*", name) and isinstance(value, int | float)
    }


def quota_rate(properties: Mapping[str, Any]) -> float:
    """Return the seconds of a hybrid solver's time that Leap charges as one of QPU time."""
    return float(properties.get("quota_conversion_rate") or _QUOTA_RATE)


def reported_seconds(info: Mapping[str, Any], properties: Mapping[str, Any]) -> float | None:
    """Return the QPU time that an answer's info says was charged, if it says."""
    if properties.get("category") == "hybrid" or "charge_time" in info:
        microseconds, rate = info.get("charge_time", info.get("run_time")), quota_rate(properties)
    else:
        microseconds, rate = info.get("timing", {}).get("qpu_access_time"), 1.0
    return microseconds / rate / 1e6 if isinstance(microseconds, int | float) else None
