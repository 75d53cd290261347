"""Solvers, dry runs and journalled runs, for people."""

import shlex
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

from rich.console import Console

from qaml_dwave.report.terminal import style
from qaml_dwave.samplers.leap.solvers import SolverSummary

if TYPE_CHECKING:
    from qaml_dwave.samplers.leap.dry_run import DryRun

Run = Mapping[str, Any]


def show_solvers(console: Console, endpoint: str, solvers: Sequence[SolverSummary]) -> None:
    console.print(style.text(f"Solvers at {endpoint}", "bold"))
    if not solvers:
        style.line(console, "The account has none.")
        return
    rows = [
        (
            solver.name,
            solver.sampler or "-",
            "online" if solver.online else "offline",
            solver.topology or "-",
            _number(solver.qubits),
            _number(solver.largest_clique),
        )
        for solver in solvers
    ]
    style.table(
        console, ("Name", "Sampler", "Status", "Topology", "Qubits", "Largest clique"), rows
    )


def show_estimate(console: Console, estimate: "DryRun") -> None:
    console.print(style.text("Dry run: nothing was submitted", "bold"))
    largest = f"{estimate.variables:,} variables"
    if estimate.qubits:
        largest += (
            f", {estimate.qubits:,} qubits with copies, chains of up to {estimate.longest_chain}"
        )
    reads = f"{estimate.likely_reads:,} reads{' of all copies at once' * bool(estimate.qubits)}"
    likely = _cost(estimate.likely_jobs, estimate.likely_qpu_seconds)
    style.facts(
        console,
        [
            ("Solver", ", ".join(estimate.solvers)),
            ("Largest job", largest),
            ("Likely", f"{likely}, for {reads} (from a local simulation)"),
            ("At most", _cost(estimate.most_jobs, estimate.most_qpu_seconds)),
            ("Budget", f"{estimate.qpu_budget:g} s"),
        ],
    )
    style.notices(console, estimate.notices)


def show_submitted(console: Console, run: Run, advice: str) -> None:
    for job in run["jobs"]:
        if job["state"] == "pending":
            title = f"Job {job['number']} of run {run['id']} is with Leap, as {job['problem_id']}."
            console.print(style.text(title, "bold"))
    style.line(console, f"There is no result yet. QPU time so far: {run['qpu_seconds']:.3f} s.")
    style.line(console, advice)


def show_runs(console: Console, listing: Mapping[str, Any]) -> None:
    console.print(style.text(f"Runs in {listing['journal']}", "bold"))
    rows = [
        (
            run["id"],
            _started(run),
            run["state"],
            run["job_count"],
            f"{run['qpu_seconds']:.3f}",
            _command(run),
        )
        for run in listing["runs"]
    ]
    if rows:
        style.table(console, ("Id", "Started", "State", "Jobs", "QPU s", "Command"), rows)
    else:
        style.line(console, "None yet. A run with --sampler qpu or hybrid is journalled here.")
    style.notices(console, listing["notices"])


def show_run(console: Console, run: Run) -> None:
    console.print(style.text(f"Run {run['id']} is {run['state']}", "bold"))
    solvers = ", ".join(dict.fromkeys(job["solver"] for job in run["jobs"])) or "-"
    style.facts(
        console,
        [
            ("Command", _command(run)),
            ("Started", f"{_started(run)} in {run['folder']}"),
            ("Solver", f"{solvers} at {run['endpoint']}"),
            ("QPU time", f"{run['qpu_seconds']:.3f} s of a budget of {run['qpu_budget']:g} s"),
            ("Journal", run["journal"]),
        ],
    )
    rows = [
        (
            job["number"],
            job["state"],
            job["problem_id"] or "-",
            *(_number(job[size]) for size in ("models", "variables", "qubits", "reads")),
            f"{job['qpu_seconds']:.3f}",
        )
        for job in run["jobs"]
    ]
    console.print()
    style.table(
        console,
        ("Job", "State", "Leap's id", "Models", "Variables", "Qubits", "Reads", "QPU s"),
        rows,
    )
    troubles = [f"Job {job['number']}: {job['message']}" for job in run["jobs"] if job["message"]]
    style.notices(console, run.get("notices") or troubles)


def show_export(console: Console, listing: Mapping[str, Any]) -> None:
    if not listing["files"]:
        console.print(style.text(f"Run {listing['id']} has no answered job yet", "bold"))
        return
    title = (
        f"Wrote {len(listing['files'])} SampleSets of run {listing['id']} in {listing['folder']}"
    )
    console.print(style.text(title, "bold"))
    style.line(console, "Load one with dimod.SampleSet.from_serializable(json.load(file)).")


def _cost(jobs: int, seconds: float) -> str:
    return f"{jobs:,} job{'s' * (jobs != 1)} and {seconds:.3g} s of QPU time"


def _number(count: int | None) -> str:
    return "-" if count is None else f"{count:,}"


def _started(run: Run) -> str:
    return f"{datetime.fromisoformat(run['started']).astimezone():%Y-%m-%d %H:%M}"


def _command(run: Run) -> str:
    return shlex.join(run["command"]) if run["command"] else "(from Python)"
