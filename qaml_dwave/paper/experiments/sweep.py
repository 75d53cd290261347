"""Trials in parallel, each saved as it ends, so that an interrupted sweep goes on from there."""

import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from pydantic import BaseModel

from qaml_dwave.files.versioned import Format
from qaml_dwave.paper.experiments.gaps import GapTrial
from qaml_dwave.paper.experiments.trials import Record, TrainingTrial
from qaml_dwave.progress import Progress

PROGRESS = Format("reproduction progress", 1, "Delete it to start the sweep again.")

AnyTrial = TrainingTrial | GapTrial
# The release in which a trial's result last changed. Records saved before it are computed again.
_RESULTS_SINCE = "0.1.0"


class _Saved(BaseModel):
    finished: dict[str, list[dict[str, dict[str, float] | int | float]]]


class Sweep:
    """The records of `trials`. The file may also hold other sweeps' records, which are kept."""

    def __init__(self, trials: Sequence[AnyTrial], seed: int, path: Path) -> None:
        self._keys = {trial: f"{_RESULTS_SINCE} seed {seed} {_name(trial)}" for trial in trials}
        self._seed = seed
        self._path = path
        self._finished: dict[str, list[Record]] = (
            PROGRESS.read(path, _Saved).finished if path.exists() else {}
        )
        self.resumed = sum(key in self._finished for key in self._keys.values())

    def __getitem__(self, trial: AnyTrial) -> list[Record]:
        return self._finished[self._keys[trial]]

    def run(self, jobs: int | None, progress: Progress) -> None:
        # Saving first finds a folder that cannot be written before any work is spent.
        self._save()
        waiting = [trial for trial, key in self._keys.items() if key not in self._finished]
        parallel = Parallel(n_jobs=jobs, return_as="generator_unordered", batch_size=1)
        results = parallel(delayed(_run)(trial, self._seed) for trial in waiting)
        for done, (trial, records) in enumerate(results, self.resumed + 1):
            self._finished[self._keys[trial]] = records
            self._save()
            progress(f"Trial {done} of {len(self._keys)}: {trial}")

    def forget(self) -> None:
        """Drop this sweep's records, so that running it again computes them again."""
        for key in self._keys.values():
            del self._finished[key]
        if self._finished:
            self._save()
        else:
            self._path.unlink(missing_ok=True)

    def _save(self) -> None:
        PROGRESS.write(self._path, {"finished": self._finished})


def _name(trial: AnyTrial) -> str:
    """Return what identifies a trial in progress files and in its seed."""
    return repr(trial).removeprefix("Training")


def _run(trial: AnyTrial, seed: int) -> tuple[AnyTrial, list[Record]]:
    """Seed each trial by what it is, so that neither the order nor the workers change it."""
    return trial, trial.run(np.random.default_rng([seed, zlib.crc32(_name(trial).encode())]))
