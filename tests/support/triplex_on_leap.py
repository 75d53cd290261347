"""What the Leap tests run, and the truth that they compare it with."""

import runpy
from importlib.resources import files
from itertools import product

from tests.support.cli import run

INPUTS = [f"x{index}" for index in range(1, 7)]
# Ends a run as soon as it has every bug, which takes one training job and one testing job.
SHORT = ("--max-bugs", 9)
# So few reads that the first testing job misses some of the bugs.
LONG = ("--reads", "24")


def nine_bugs():
    """Brute force over the example's two programs."""
    sides = runpy.run_path(str(files("qaml_dwave") / "examples/triplex/monitor.py"))
    spec, impl = sides["specification"], sides["implementation"]
    return {bits for bits in product((0, 1), repeat=6) if spec(*bits) != impl(*bits)}


def verify_triplex(*flags, sampler="qpu"):
    return run("verify", "triplex", "--sampler", sampler, "--no-explain", "--json", *flags)


def bugs_of(result):
    return {tuple(bug["inputs"][name] for name in INPUTS) for bug in result["bugs"]}


def job_states():
    return [job["state"] for job in run("jobs", "show", "--json").json["jobs"]]
