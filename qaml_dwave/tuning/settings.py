"""Tuned settings as a file that `verify --settings` loads."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Format
from qaml_dwave.samplers.options import SamplerOptions

if TYPE_CHECKING:
    from qaml_dwave.tuning.result import Tuning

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


def save_settings(tuning: "Tuning", path: str | Path) -> None:
    """Write the tuned setting. The other phase's stays, if it is for this problem and sampler."""
    content = {"problem": tuning.problem, "sampler": tuning.sampler}
    kept = TunedSettings.model_validate(content)
    if Path(path).is_file():
        with contextlib.suppress(InputError):
            earlier = load_settings(path)
            if (earlier.problem, earlier.sampler) == (tuning.problem, tuning.sampler):
                kept = earlier
    tuned = tuning.tuned.setting
    knobs = vars(tuned)
    if tuning.phase == "training":
        knobs = {"train_chain_strength": tuned.chain_strength}
    FORMAT.write(path, {**kept.model_dump(), **knobs})
