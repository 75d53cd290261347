"""Tuned settings as a file that `verify --settings` loads."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Format
from qaml_dwave.samplers.options import SamplerOptions

FORMAT = Format("settings", 1, "Write it again with `qaml-dwave tune -o FILE`.")

_Knob = Annotated[FiniteFloat, Field(gt=0, strict=True)] | None


class TunedSettings(BaseModel):
    """What was tuned for a problem on a sampler. A knob that was not is None."""

    model_config = ConfigDict(frozen=True)

    problem: str
    sampler: str
    chain_strength: _Knob = None
    ancilla_penalty: _Knob = None
    train_chain_strength: _Knob = None

    def apply(self, options: SamplerOptions) -> SamplerOptions:
        """Fill in the chain strengths that `options` leaves open."""
        return replace(
            options,
            chain_strength=options.chain_strength or self.chain_strength,
            train_chain_strength=options.train_chain_strength or self.train_chain_strength,
        )


def load_settings(path: str | Path) -> TunedSettings:
    return FORMAT.read(path, TunedSettings)


def save_settings(
    problem: str, sampler: str, knobs: Mapping[str, float | None], path: str | Path
) -> None:
    """Write these knobs. The file's others stay, if it is for this problem and sampler."""
    kept = TunedSettings(problem=problem, sampler=sampler)
    if Path(path).is_file():
        with contextlib.suppress(InputError):
            earlier = load_settings(path)
            if (earlier.problem, earlier.sampler) == (problem, sampler):
                kept = earlier
    FORMAT.write(path, kept.model_copy(update=knobs))
