"""A chip file in the place of a Leap account, so that a dry run needs neither token nor network."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dwave.cloud.solver import StructuredSolver

from qaml_dwave.embedding.chips.file import read_chip
from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.samplers.virtual.qpu import solver_properties


class RecordedAccount(Account):
    """An account whose only solver is the one in a chip file. It cannot make a request."""

    def __init__(self, path: str | Path) -> None:
        chip = read_chip(path)
        self._path, self.solver_filter = str(path), {}
        definition = {"identity": {"name": chip.name}, "properties": solver_properties(chip)}
        self._solver = StructuredSolver(None, {**definition, "status": "ONLINE"})

    @property
    def endpoint(self) -> str:
        return self._path

    def solvers(self, filters: Mapping[str, Any]) -> list[Any]:
        return [self._solver]


def account_for_dry_run(options: SamplerOptions) -> Account:
    if options.chip is None:
        return Account(options.profile, options.job_timeout)
    if options.solver:
        raise InputError(f"Give {option('chip')} or {option('solver')}, not both.")
    return RecordedAccount(options.chip)
