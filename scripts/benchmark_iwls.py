"""Test accuracy of the layered learner on Boolean functions given as rows.

    python scripts/benchmark_iwls.py --data DIR     # DIR/iwls2020/NAME.{train,test}.pla
    python scripts/benchmark_iwls.py                # generated functions of the same kinds
    python scripts/benchmark_iwls.py --covers       # size of exact covers, by sampler

Beside it run the same learner with the random sampler, and HistGradientBoosting.
"""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import dimod
import numpy as np
from scipy import ndimage
from sklearn.datasets import load_digits
from sklearn.ensemble import HistGradientBoostingClassifier

from qaml_dwave.learning.layered import learn_model
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows
from qaml_dwave.samplers.by_name import SamplerChoice, open_annealer

ROWS = 6400


class Table(NamedTuple):
    inputs: np.ndarray
    labels: np.ndarray


Case = tuple[str, Table, Table]


def read_table(path: Path) -> Table:
    cubes = [line.split() for line in path.read_text().splitlines() if line[:1] in ("0", "1")]
    inputs = np.array([[bit == "1" for bit in cube] for cube, _ in cubes])
    return Table(inputs, np.array([label == "1" for _, label in cubes]))


def contest_cases(data: Path) -> Iterator[Case]:
    for train in sorted((data / "iwls2020").glob("*.train.pla")):
        name = train.name.removesuffix(".train.pla")
        yield name, read_table(train), read_table(train.with_name(f"{name}.test.pla"))


# Name: (input bits, function of the low and high halves as numbers, share of wrong labels).
FUNCTIONS: dict[str, tuple[int, Callable[[int, int], int], float]] = {
    "64-bit sum, carry out": (128, lambda a, b: (a + b) >> 64, 0),
    "256-bit sum, top bit": (512, lambda a, b: (a + b) >> 255 & 1, 0),
    "100-bit comparison": (200, lambda a, b: a > b, 0),
    "16-bit product, top bit": (32, lambda a, b: a * b >> 31, 0),
    "8-bit product, middle bit": (16, lambda a, b: a * b >> 7 & 1, 0),
    "16-bit remainder, top bit": (32, lambda a, b: a % (b or 1) >> 15, 0),
    "16-bit root, lowest bit": (16, lambda a, b: math.isqrt(a + (b << 8)) & 1, 0),
    "symmetric in 16": (16, lambda a, b: 0x1A6B4 >> a.bit_count() + b.bit_count() & 1, 0),
    "symmetric in 12 of 24": (24, lambda a, _: a.bit_count() in (3, 6, 7, 9), 0),
    "parity of 32 of 64": (64, lambda a, _: a.bit_count() & 1, 0),
    "parity of 16, 5% noise": (16, lambda a, b: (a ^ b).bit_count() & 1, 0.05),
    "16-way multiplexer": (32, lambda a, b: b >> (a & 15) & 1, 0),
    "8 rules, 5% noise": (32, lambda a, b: (a & a >> 8 & ~b & 255) != 0, 0.05),
}


def generated_cases() -> Iterator[Case]:
    for name, (width, function, noise) in FUNCTIONS.items():
        rng = np.random.default_rng(0)
        inputs = np.unique(rng.random((3 * ROWS, width)) < 0.5, axis=0)
        inputs = rng.permutation(inputs)[: 2 * ROWS]
        places = np.array([1 << place for place in range(width // 2)], dtype=object)
        low, high = (half.astype(object) @ places for half in np.hsplit(inputs, 2))
        labels = np.array(list(map(function, low, high)), dtype=bool)
        wrong = rng.random(ROWS) < noise
        yield name, Table(inputs[:ROWS], labels[:ROWS] ^ wrong), Table(inputs[ROWS:], labels[ROWS:])
    rng = np.random.default_rng(0)
    digits = load_digits()
    halves = np.array_split(rng.permutation(len(digits.images)), 2)
    for side, noise in ((14, 0.02), (28, 0.2)):
        tables = [images(digits.images[h], digits.target[h] % 2, side, noise, rng) for h in halves]
        yield f"odd digit, {side}x{side}, {noise:.0%} speckle", *tables


def images(
    originals: np.ndarray, labels: np.ndarray, side: int, noise: float, rng: np.random.Generator
) -> Table:
    """Return enlarged, shifted and speckled black-and-white copies."""
    chosen = rng.integers(len(originals), size=ROWS)
    large = ndimage.zoom(originals, (1, side / 8, side / 8), order=1)[chosen]
    moved = [np.roll(image, rng.integers(-1, 2, size=2), axis=(0, 1)) for image in large]
    pixels = np.reshape(moved, (ROWS, -1)) > 7
    return Table(pixels ^ (rng.random(pixels.shape) < noise), labels[chosen] == 1)


def layered(
    train: Table, test: Table, sampler: SamplerChoice, seed: int
) -> tuple[float, float, int, int]:
    """Return accuracy, CPU seconds, gates and sampler calls."""
    fields = [Field.boolean(f"x{index}") for index in range(train.inputs.shape[1])]
    rows = Rows(train.inputs.astype(np.uint64), {"y": train.labels.astype(int).astype(object)})
    annealer, rng = open_annealer(sampler, seed), np.random.default_rng(seed)
    start = time.process_time()
    learned = learn_model(fields, rows, OutputCoding.boolean(["y"]), annealer, rng, outputs=["y"])
    seconds = time.process_time() - start
    model = learned.model
    accuracy = np.mean(model.predict(test.inputs.astype(np.uint64))["y"] == test.labels)
    gates = sum(map(model.network.is_gate, model.network.cone(model.outputs.values())))
    return accuracy, seconds, gates, learned.rounds


def boosted(train: Table, test: Table, seed: int) -> tuple[float, float]:
    start = time.process_time()
    peer = HistGradientBoostingClassifier(random_state=seed).fit(*train)
    seconds = time.process_time() - start
    return peer.score(*test), seconds


def compare_covers(seed: int) -> None:
    """Cover tables that are too small to hold rows out, so that every model is exact."""
    rng = np.random.default_rng(seed)
    tables = []
    for _ in range(20):
        inputs = rng.random((190, 12)) < 0.5
        tables.append(Table(inputs, (inputs - 0.5) @ rng.normal(size=12) > rng.normal(size=190)))
    # Given no reads, the learner finishes every cover greedily.
    samplers = {name: name for name in ("neal", "tabu", "exact", "virtual-pegasus", "random")}
    print("| Sampler | Gates | Calls |\n|---|---|---|")
    for name, sampler in (samplers | {"none (greedy)": dimod.NullSampler()}).items():
        _, _, gates, calls = np.sum([layered(t, t, sampler, seed) for t in tables], axis=0)
        print(f"| {name} | {gates:,.0f} | {calls:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, help="the folder that holds iwls2020/")
    parser.add_argument("--only", default="", help="run the cases whose name contains this")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--covers", action="store_true", help="compare samplers instead")
    options = parser.parse_args()
    if options.covers:
        compare_covers(options.seed)
        return
    print("| Function | neal | random | Boosting | Gates, neal / random | Calls | CPU s | Ratio |")
    print("|---" * 8 + "|")
    accuracies = []
    for name, train, test in contest_cases(options.data) if options.data else generated_cases():
        if options.only not in name:
            continue
        ours, seconds, gates, calls = layered(train, test, "neal", options.seed)
        control, _, control_gates, _ = layered(train, test, "random", options.seed)
        peer, peer_seconds = boosted(train, test, options.seed)
        accuracies.append((ours, control, peer))
        print(
            f"| {name} | {ours:.3f} | {control:.3f} | {peer:.3f} | {gates:,} / {control_gates:,} "
            f"| {calls} | {seconds:.2f} | {seconds / peer_seconds:.1f} |",
            flush=True,
        )
    if not accuracies:
        parser.error("no case was found; check --data and --only")
    print(
        "| Mean |", " | ".join(f"{mean:.3f}" for mean in np.mean(accuracies, axis=0)), "| | | | |"
    )


if __name__ == "__main__":
    main()
