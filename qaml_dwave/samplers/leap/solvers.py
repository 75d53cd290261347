"""The account's solvers: what each is, and which one a run should use."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from dwave.cloud.api.models import SolverIdentity
from dwave.cloud.config import validate_config_v1
from pydantic import BaseModel

from qaml_dwave.embedding.chips.chip import Chip, chip_of
from qaml_dwave.embedding.chips.file import save_chip
from qaml_dwave.embedding.finding.cliques import largest_clique
from qaml_dwave.embedding.storing.store import plain_name
from qaml_dwave.errors import SamplerError, did_you_mean
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.leap.errors import OfflineError

_KINDS = {"qpu": "QPU", "hybrid": "hybrid BQM solver"}


class Solver(BaseModel):
    """A solver as Leap describes it. `kind` is the sampler that can use it, if one can."""

    identity: dict[str, Any]
    kind: str | None
    online: bool
    properties: dict[str, Any]

    @classmethod
    def of(cls, solver: Any) -> "Solver":
        """Describe one of Ocean's solver objects."""
        types, kind = solver.supported_problem_types, None
        if solver.qpu and "ising" in types:
            kind = "qpu"
        elif solver.hybrid and "bqm" in types:
            kind = "hybrid"
        identity, properties = solver.identity.dict(), solver.properties
        return cls(identity=identity, kind=kind, online=solver.online, properties=properties)

    @property
    def name(self) -> str:
        return str(self.identity["name"])

    @property
    def full_name(self) -> str:
        """The name with the working graph's id, which as ``--solver`` pins that graph."""
        return str(SolverIdentity(**self.identity))

    @property
    def topology(self) -> str | None:
        return (self.properties.get("topology") or {}).get("type")

    @property
    def qubits(self) -> int:
        return len(self.properties.get("qubits", ()))

    @cached_property
    def key(self) -> str:
        """Changes with the working graph."""
        graph = [self.properties.get(part) for part in ("qubits", "couplers")]
        return hashlib.sha256(json.dumps([self.full_name, graph]).encode()).hexdigest()[:16]

    @cached_property
    def chip(self) -> Chip:
        listed = self.properties
        return chip_of(self.name, listed["qubits"], listed["couplers"], listed)


@dataclass(frozen=True)
class SolverSummary:
    name: str
    identity: str
    sampler: str | None
    online: bool
    topology: str | None = None
    qubits: int | None = None
    largest_clique: int | None = None


def list_solvers(account: Account, filters: Mapping[str, Any] | None = None) -> list[Solver]:
    """Return the solvers that pass Ocean's `filters`, the largest or newest first."""
    filters = filters or {}
    found = [Solver.of(each) for each in account.solvers(filters)]
    return found if "order_by" in filters else sorted(found, key=_merit, reverse=True)


def summarise(solver: Solver, progress: Progress = silent) -> SolverSummary:
    common = solver.name, solver.full_name, solver.kind, solver.online
    if solver.kind != "qpu":
        return SolverSummary(*common)
    return SolverSummary(
        *common,
        solver.topology,
        solver.qubits,
        largest_clique(solver.chip, progress=progress) or None,
    )


def choose_solver(
    account: Account, kind: str, name: str | None = None, topology: str | None = None
) -> Solver:
    """Return the best online solver of this kind that is so named, and of this topology.

    With neither given, the configuration's `solver` chooses. A run may use both kinds, so a choice
    of the other kind is passed over; but no QPU is ever used in place of a solver that was named.
    """
    topology = topology if kind == "qpu" else None
    filters = _named(name) if name else {} if topology else account.solver_filter
    found = list_solvers(account, filters)
    for_the_other = found and all(each.kind not in (kind, None) for each in found)
    if filters and for_the_other and not (name and kind == "qpu"):
        found = list_solvers(account)
    found = [each for each in found if each.kind == kind and topology in (None, each.topology)]
    if not found:
        raise SamplerError(_none_found(account, kind, name, topology, filters))
    for solver in found:
        if solver.online:
            return solver
    raise OfflineError(
        f"{found[0].name} is offline. Try later, or choose another from `qaml-dwave solvers`."
    )


def current_solver(account: Account, known: Solver) -> Solver:
    """Return a solver as it is now, or raise `OfflineError`."""
    for solver in list_solvers(account, {"name": known.name}):
        if solver.online:
            return solver
    raise OfflineError(f"{known.name} is offline or has been withdrawn.")


def solver_chip(name: str, profile: str | None) -> Chip:
    """Return the working graph of the QPU with this name. Nothing is submitted."""
    return _qpu_named(Account(profile), name).chip


def _qpu_named(account: Account, name: str) -> Solver:
    for solver in list_solvers(account, _named(name)):
        if solver.kind == "qpu":
            return solver
    raise SamplerError(_none_found(account, "qpu", name, None, {}))


def save_chips(
    account: Account, solvers: list[Solver], target: Path, name: str | None
) -> dict[str, Path]:
    """Write chip files: one for a .json `target` or a named solver, or else every QPU's."""
    one_file = target.suffix.lower() == ".json" and not target.is_dir()
    qpus = [solver for solver in solvers if solver.kind == "qpu"]
    if name:
        qpus = [_qpu_named(account, name)]
    elif one_file or not qpus:
        qpus = [choose_solver(account, "qpu")]
    saved = {}
    for qpu in qpus:
        saved[qpu.name] = target if one_file else target / f"{plain_name(qpu.name)}.json"
        save_chip(qpu.name, qpu.properties, saved[qpu.name])
    return saved


def _named(name: str) -> Mapping[str, Any]:
    filters: Mapping[str, Any] = validate_config_v1({"solver": name}).solver
    return filters


def _merit(solver: Solver) -> tuple[int, list[int]]:
    version = str(solver.properties.get("version", ""))
    return solver.qubits, [int(part) for part in version.split(".") if part.isdecimal()]


def _none_found(
    account: Account, kind: str, name: str | None, topology: str | None, filters: Mapping[str, Any]
) -> str:
    others = [each for each in list_solvers(account) if each.kind == kind]
    wanted = f"{topology} {_KINDS[kind]}" if topology else _KINDS[kind]
    hint = ""
    if name:
        wanted, hint = f"{wanted} {name!r}", did_you_mean(name, [each.name for each in others])
    elif filters:
        wanted = f"{wanted} that fits the configuration's solver, {json.dumps(filters)}"
    known = f" It has {', '.join(each.full_name for each in others)}." if others else ""
    return f"The Leap account has no {wanted}.{hint}{known}"
