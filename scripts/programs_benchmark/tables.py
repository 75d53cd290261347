"""The benchmark's results as Markdown tables. Every share is a mean over the seeds."""

import statistics
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from programs_benchmark.scoring import Record, Scores
from programs_benchmark.subjects import HELD_OUT


def show(everything: Sequence[Scores]) -> None:
    records = [record for scores in everything for record in scores.faults]
    exposable = [record for record in records if record.exposable]
    rare = [record for record in exposable if record.rare]
    held_out = [
        record
        for scores in everything
        for record in scores.faults
        if record.exposable and scores.subject.name in HELD_OUT
    ]
    print(f"\n{len(records)} faults, of which some method exposed {len(exposable)}")
    groups = {"all": exposable, "rare": rare, "held out": held_out}
    _shares({**groups, "held out, rare": [record for record in held_out if record.rare]})
    _shares({s.subject.name: [each for each in s.faults if each.exposable] for s in everything})
    kinds = sorted({record.fault.kind for record in records})
    _shares({kind: [each for each in exposable if each.fault.kind == kind] for kind in kinds})
    _growth(exposable)
    _seeds(exposable)
    _steps(everything)


def show_missed(everything: Sequence[Scores]) -> None:
    for scores in everything:
        for record in scores.faults:
            if record.exposable and (rate := record.rate("guided")) < 0.5:
                print(f"{scores.subject.name}, {rate:.0%}: {record.fault.description}")


def _shares(groups: Mapping[str, Sequence[Record]]) -> None:
    groups = {name: records for name, records in groups.items() if records}
    methods = list(next(iter(groups.values()))[0].firsts)
    rows = [
        [name, len(records), *(_share(records, method) for method in methods)]
        for name, records in groups.items()
    ]
    _table(["faults", "number", *methods], rows)


def _growth(records: Sequence[Record]) -> None:
    methods = list(records[0].firsts)
    rows = [[most, *(_share(records, each, most) for each in methods)] for most in (100, 250, 500)]
    _table(["within", *methods], rows)


def _seeds(records: Sequence[Record]) -> None:
    rows = []
    for method in records[0].firsts:
        by_seed = zip(*(record.firsts[method] for record in records), strict=True)
        counts = [sum(map(bool, firsts)) for firsts in by_seed]
        rows.append(
            [method, len(counts), min(counts), f"{statistics.mean(counts):.1f}", max(counts)]
        )
    _table(["faults exposed", "seeds", "fewest", "mean", "most"], rows)


def _steps(everything: Sequence[Scores]) -> None:
    spent = sum((scores.spent["guided"] for scores in everything), Counter())
    exposures = (pair for scores in everything for pair in scores.exposed_by["guided"])
    first = Counter(step for record, step in exposures if record.rare)
    rows = [
        [step, f"{count / spent.total():.1%}", f"{first[step] / max(1, first.total()):.1%}"]
        for step, count in spent.most_common()
    ]
    _table(["step", "executions", "first to expose a rare fault"], rows)


def _share(records: Sequence[Record], method: str, within: float = float("inf")) -> str:
    return f"{statistics.mean(record.rate(method, within) for record in records):.1%}"


def _table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (heading, ["---"] * len(heading), *rows):
        print("|", " | ".join(map(str, row)), "|")
