"""Every state in which a kill could leave a run on the stand-in, taken from one run."""

import contextlib
import shutil
from pathlib import Path
from unittest import mock

from qaml_dwave.samplers.leap.journal import Journal


@contextlib.contextmanager
def kill_points(leap):
    """Yield a list that fills with (a copy of the journal, the jobs that Leap had accepted).

    Each copy is made by the thread that writes the journal. One made by the server would race
    with those writes, and meet a draft that is renamed before it can be read.
    """
    points, update = [], Journal.update

    def copy_journal():
        points.append((shutil.copytree("journal", f"killed{len(points)}"), list(leap.jobs)))

    def update_and_copy(journal, job, **changes):
        # Leap has the job, and the journal does not know it yet.
        if changes.get("problem_id"):
            copy_journal()
        update(journal, job, **changes)
        copy_journal()

    with mock.patch.object(Journal, "update", update_and_copy):
        yield points


def go_back_to(point, leap):
    journal, leap.jobs = point
    shutil.rmtree("journal")
    Path(journal).rename("journal")
