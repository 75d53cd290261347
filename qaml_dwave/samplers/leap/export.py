"""A run's answers as dimod SampleSets, for use with the rest of Ocean."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dimod

from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import write_json
from qaml_dwave.samplers.embedded.job import Job, JobPart
from qaml_dwave.samplers.leap.hybrid import reads_of
from qaml_dwave.samplers.leap.journal import JobRecord, JobState, Journal


def export_run(journal: Journal, folder: Path) -> list[Path]:
    """Write each answered job's raw reads and each of its models' reads, and return the files."""
    written = []
    for record in journal.jobs:
        if record.state is JobState.DONE:
            for name, samples in _sample_sets(journal, record).items():
                written.append(folder / f"job-{record.number:05}-{name}.json")
                write_json(written[-1], samples.to_serializable())
    return written


def _sample_sets(journal: Journal, record: JobRecord) -> dict[str, dimod.SampleSet]:
    try:
        models = {f"model-{n}": samples for n, samples in enumerate(_unembedded(record), start=1)}
    except (KeyError, TypeError, ValueError, IndexError) as error:
        raise InputError(
            f"{journal.folder}: job {record.number} is damaged ({error!r}). Restore its file."
        ) from None
    raw = record.samples
    info = {
        "problem_id": record.problem_id,
        "problem_label": record.label,
        "solver": journal.solver(record.solver).full_name,
        "parameters": record.parameters,
        **(raw.info or _timing_of_version_1(record)),
    }
    found = {"raw": raw, **models}
    for samples in found.values():
        samples.info.update(info)
    return found


def _unembedded(record: JobRecord) -> Iterator[dimod.SampleSet]:
    if record.sampler == "hybrid":
        model = dimod.BinaryQuadraticModel.from_serializable(record.decoding["model"])
        samples = reads_of(record, model, record.decoding["variables"])
        samples.info["bqm"] = record.decoding["model"]
        yield samples
        return
    job = Job.from_json(record.decoding)
    for part, samples in zip(job.parts, job.decode(record.samples), strict=True):
        samples.info.update(bqm=part.model.to_serializable(), embedding_context=_context(job, part))
        yield samples


def _context(job: Job, part: JobPart) -> dict[str, Any]:
    """The first three keys are those of Ocean's embedding composites."""
    return {
        "embedding": part.copies[0],
        "chain_strength": part.strengths,
        "chain_break_method": job.chain_break,
        "copies": part.copies,
        "reversed_variables": part.flips,
    }


def _timing_of_version_1(record: JobRecord) -> dict[str, Any]:
    """It kept only the time that was charged."""
    if record.sampler == "hybrid" or record.reported_seconds is None:
        return {}
    return {"timing": {"qpu_access_time": record.reported_seconds * 1e6}}
