"""The inputs that the guided loop tries, in order, while the two sides agree.

Until its first bug a run has seen only the specification's answers, so one run of a program
against itself gives the execution at which each of its faults would have been exposed.
"""

import contextlib
import tempfile
from collections.abc import Callable
from pathlib import Path

from programs_benchmark.scoring import Scores
from programs_benchmark.subjects import Subject
from qaml_dwave import verify
from qaml_dwave.programs.loading import pair_problem
from qaml_dwave.progress import silent
from qaml_dwave.samplers.by_name import open_annealers
from qaml_dwave.verification.guided.loop import explore, search
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings


def guided(
    subject: Subject, seed: int, budget: int, sampler: str | None
) -> tuple[list[tuple], list[str]]:
    """Return the inputs and the step that chose each. With no sampler, nothing is learned."""
    side = _by_keyword(subject.decide)
    problem = pair_problem(side, side, inputs=subject.inputs)
    with open_annealers(sampler or "random", None, None, seed) as annealers:
        session = Session(problem, RunSettings(budget=budget, seed=seed), *annealers, silent)
        if problem.tried is not None:
            session.executor.run(problem.tried, "random")
        if sampler:
            explore(session)
        else:
            with contextlib.suppress(Stop):
                search(session, rounds=())
    runs = session.executor.runs.values()
    return [subject.arguments(run.key) for run in runs], [run.found_by for run in runs]


def check_against_real_runs(scores: Scores, budget: int) -> int:
    """Run `verify` on a fault that is exposed late, and on one that is not. C runs as a command."""
    subject = scores.subject
    records = sorted(scores.faults, key=lambda record: record.firsts["guided"][0] or budget + 1)
    exposed = [record for record in records if record.firsts["guided"][0]]
    chosen = [exposed[-3], records[-1]]
    with tempfile.TemporaryDirectory() as folder:
        for record in chosen:
            impl = _by_keyword(record.decide)
            if subject.in_c:
                impl = {"command": subject.command(record.fault.source, Path(folder, "faulty"))}
            spec = _by_keyword(subject.decide)
            result = verify(spec, impl, inputs=subject.inputs, budget=budget, max_bugs=1)
            if result.executions_to_first_bug != record.firsts["guided"][0]:
                raise SystemExit(
                    f"A real run differs from the recording: {record.fault.description}"
                )
    return len(chosen)


def _by_keyword(decide: Callable) -> Callable:
    """A C function has no parameter names. The inputs come in the order of their declaration."""
    return lambda **inputs: decide(*inputs.values())
