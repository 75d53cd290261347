"""Samplers by name."""

import contextlib
import importlib
import runpy
from collections.abc import Iterator
from typing import TypeAlias

import dimod
import numpy as np

from qaml_dwave.errors import InputError, SamplerError, did_you_mean
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.leap.scope import leap_scope
from qaml_dwave.samplers.local import LOCAL_SAMPLERS
from qaml_dwave.samplers.options import (
    LEAP_NAMES,
    SAMPLER_NAMES,
    VIRTUAL_NAMES,
    OptionsChoice,
    SamplerOptions,
)

SamplerChoice: TypeAlias = str | dimod.Sampler
"""A sampler's name, ``module:factory``, or any dimod sampler."""


def open_annealer(choice: SamplerChoice, seed: int, options: OptionsChoice = None) -> Annealer:
    """Return the chosen sampler as an `Annealer`. Nothing ever stands in for it."""
    options = SamplerOptions.of(options)
    annealer = _open(choice, seed, options)
    annealer.descent = options.descent
    return annealer


def _open(choice: SamplerChoice, seed: int, options: SamplerOptions) -> Annealer:
    if not isinstance(choice, str):
        return _wrap(type(choice).__name__, choice, seed, options)
    if choice in LOCAL_SAMPLERS:
        annealer, sampler = LOCAL_SAMPLERS[choice]
        return annealer(choice, sampler(), seed, options.reads)
    if choice in VIRTUAL_NAMES:
        return _open_virtual(choice, seed, options)
    if choice in LEAP_NAMES:
        return _open_leap(choice, seed, options)
    if ":" in choice:
        return _wrap(choice, _call_factory(choice), seed, options)
    raise InputError(
        f"There is no sampler {choice!r}.{did_you_mean(choice, SAMPLER_NAMES)} "
        f"Choose from {', '.join(SAMPLER_NAMES)}, or give module:factory."
    )


@contextlib.contextmanager
def open_annealers(
    sampler: SamplerChoice,
    train_sampler: SamplerChoice | None,
    options: OptionsChoice,
    seed: int,
) -> Iterator[tuple[Annealer, Annealer]]:
    """Yield the annealers for training and for testing: one and the same unless both are named."""
    options = SamplerOptions.of(options)
    if options.chip and not any(s in (*VIRTUAL_NAMES, "qpu") for s in (sampler, train_sampler)):
        raise InputError(
            f"{option('chip')} goes with {option('sampler', 'virtual')}, or a dry run of qpu."
        )
    testing_seed, training_seed = np.random.SeedSequence([seed, 1]).generate_state(2).tolist()
    with leap_scope(), contextlib.ExitStack() as stack:
        trainer = tester = open_annealer(sampler, testing_seed, options)
        stack.callback(tester.close)
        if train_sampler is not None and train_sampler != sampler:
            trainer = open_annealer(train_sampler, training_seed, options)
            stack.callback(trainer.close)
        yield trainer, tester


def _open_virtual(name: str, seed: int, options: SamplerOptions) -> Annealer:
    # Only a run on a chip pays for importing the graphs and the embedder.
    from qaml_dwave.samplers.virtual.annealer import open_virtual

    return open_virtual(name, seed, options)


def _open_leap(name: str, seed: int, options: SamplerOptions) -> Annealer:
    from qaml_dwave.samplers.leap.hybrid import HybridAnnealer
    from qaml_dwave.samplers.leap.qpu import QpuAnnealer

    return QpuAnnealer(seed, options) if name == "qpu" else HybridAnnealer(seed, options)


def _wrap(name: str, sampler: object, seed: int, options: SamplerOptions) -> Annealer:
    from qaml_dwave.samplers.own import open_own

    return open_own(name, sampler, seed, options)


def _call_factory(choice: str) -> object:
    source, _, factory = choice.rpartition(":")
    try:
        if source.endswith(".py"):
            return runpy.run_path(source)[factory]()
        return getattr(importlib.import_module(source), factory)()
    except Exception as error:
        raise SamplerError(
            f"The sampler {choice} could not be made ({type(error).__name__}: {error}). Name a "
            "module or a .py file, and in it a callable that returns a dimod sampler."
        ) from error
