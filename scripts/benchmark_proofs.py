"""Verdicts on real circuits: each equivalent pair must be proved, and each faulty one get a bug.

    python scripts/benchmark_proofs.py --data DIR [--only TEXT]

Times are CPU seconds of `verify` at its defaults, loading included. Where ABC is installed, its
`cec` is timed on the same pair. Exits 1 if a verdict is wrong, missing, or slower than the limit.
"""

import argparse
import csv
import resource
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from qaml_dwave import verify

LIMIT_SECONDS = 15
EQUIVALENT = [
    ("iscas85/c499.bench", "iscas85/c1355.bench"),
    *((f"iscas85/{n}.bench", f"iscas85/alt/{n}.bench") for n in ("c17", "c432", "c2670")),
    ("pla/9sym.pla", "pla/Z9sym.pla"),
]


def pairs(data: Path) -> Iterator[tuple[Path, Path, str]]:
    """Yield each specification and implementation, with the right verdict."""
    for spec, impl in EQUIVALENT:
        yield data / spec, data / impl, "proof"
    for impl in sorted(data.glob("epfl/*_*.blif")):
        yield impl.with_stem(impl.stem.split("_")[0]), impl, "proof"
    yield data / "iscas85/c1355.bench", data / "iscas85/alt/c1355.bench", "bug"
    with (data / "faults/index.csv").open() as index:
        for row in csv.DictReader(index):
            yield data / "faults" / row["original"], data / "faults" / row["faulty"], "bug"
    for impl in sorted(data.glob("resynthesised/*-fault-*")):
        yield impl.with_name(f"{impl.stem.split('-')[0]}.blif"), impl, "bug"


def abc_seconds(spec: Path, impl: Path) -> float | None:
    """Return the CPU time of ABC's `cec`, or None without ABC or a verdict from it."""
    abc = shutil.which("berkeley-abc") or shutil.which("abc")
    if abc is None:
        return None
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [abc, "-c", f'cec -n "{spec}" "{impl}"']
    said = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds if "Networks are" in said else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--only", default="", help="Only implementations whose path has this text.")
    arguments = parser.parse_args()
    missed, total = 0, 0
    for spec, impl, right in pairs(arguments.data):
        name = str(impl.relative_to(arguments.data))
        if arguments.only not in name:
            continue
        start = time.process_time()
        result = verify(spec, impl)
        seconds = time.process_time() - start
        verdict = "bug" if result.bugs else "proof" if result.proof else "none"
        finders = Counter(bug.found_by for bug in result.bugs)
        peer = abc_seconds(spec, impl)
        ratio = f"{seconds / peer:4.0f} x ABC" if peer else ""
        good = verdict == right and seconds <= LIMIT_SECONDS
        missed, total = missed + (not good), total + 1
        print(
            f"{name:40} {verdict:5} {result.stop_reason:11} {seconds:5.1f} s {ratio:10}",
            *(f"{finder}: {count}" for finder, count in finders.items()),
            "" if good else "MISSED",
            flush=True,
        )
    print(f"{total - missed} of {total} right within {LIMIT_SECONDS} s")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
