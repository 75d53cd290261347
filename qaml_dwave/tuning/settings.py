"""Tuned settings as a file that `verify --settings` loads."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Content, Format
from qaml_dwave.samplers.options import SamplerOptions


def _with_form(content: Content) -> Content:
    """Version 1 could tune only the gates form."""
    tested = content.get("chain_strength") or content.get("ancilla_penalty")
    return {**content, "form": "gates" if tested else None}


FORMAT = Format("settings", 2, "Write it again with `qaml-dwave tune -o FILE`.", {1: _with_form})

_Knob = Annotated[FiniteFloat, Field(gt=0, strict=True)] | None


class TunedSettings(BaseModel):
    """What was tuned for a problem on a sampler. A knob that was not is None.

    `form` is that of the testing Hamiltonian to which the first two knobs belong.
    """

    model_config = ConfigDict(frozen=True)

    problem: str
    sampler: str
    chain_strength: _Knob = None
    ancilla_penalty: _Knob = None
    train_chain_strength: _Knob = None
    form: Literal["cells", "gates"] | None = None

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
    problem: str, sampler: str, knobs: Mapping[str, float | str | None], path: str | Path
) -> None:
    """Write these knobs. The file's others stay, if it is for this problem and sampler."""
    kept = TunedSettings(problem=problem, sampler=sampler)
    if Path(path).is_file():
        with contextlib.suppress(InputError):
            earlier = load_settings(path)
            if (earlier.problem, earlier.sampler) == (problem, sampler):
                kept = earlier
    FORMAT.write(path, kept.model_copy(update=knobs))
