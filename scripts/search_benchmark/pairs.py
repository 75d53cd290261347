"""Writing the pairs. A fault is the first random one that is real and that simulation misses."""

import csv
import random
from collections.abc import Callable, Iterator
from pathlib import Path

from pysat.solvers import Solver

from qaml_dwave.logic.network import Kind, Literal, Network
from search_benchmark.designs import DESIGNS
from search_benchmark.words import AndsOnly, Word

SIMULATED_INPUTS = 2**20
SAT_CONFLICTS = 10_000
_MOST_WRONG_GATES = 400

Fault = Callable[[Network, Literal, Literal, Callable[[Literal], Literal]], Literal]
"""Given the new network, an AND's operands and a copier of literals, builds the faulty gate."""

_WRONG_GATES: list[Fault] = [
    lambda n, a, b, _: n.or_(a, b),
    lambda n, a, b, _: n.xor(a, b) ^ 1,
    lambda n, a, b, _: n.and_(a ^ 1, b),
    lambda n, a, b, _: n.and_(a, b ^ 1),
    lambda n, a, b, _: a,
    lambda n, a, b, _: b,
]


def write_pairs(folder: Path) -> None:
    """Write each pair as two `.bench` files, and list them in index.csv.

    Of a design's three sizes, one is held out and one gets a trigger, both by rotation. The others
    get a wrong gate, or a trigger if no wrong gate is rare enough.
    """
    folder.mkdir(parents=True, exist_ok=True)
    rows = [("name", "family", "fault", "held_out")]
    for number, (family, design, sizes) in enumerate(DESIGNS):
        for position, size in enumerate(sizes):
            name = f"{design.__name__}{size}"
            spec, impl, rng = Network(), AndsOnly(), random.Random(name)
            wanted, given = design(spec, size, False), design(impl, size, True)
            if differ_by_simulation(*joined(spec, wanted, impl, given), rng, 2**14):
                raise AssertionError(f"The two designs of {name} differ")
            only_triggers = position == (number + number // 3) % 3
            kind, faulty, outputs = _rare_fault(impl, given, rng, only_triggers)
            (folder / f"{name}.bench").write_text(_bench(spec, wanted))
            (folder / f"{name}-fault.bench").write_text(_bench(faulty, outputs))
            rows.append((name, family, kind, "yes" if position == number % 3 else "no"))
    with (folder / "index.csv").open("w", newline="") as index:
        csv.writer(index).writerows(rows)


def joined(a: Network, wanted: Word, b: Network, given: Word) -> tuple[Network, Word]:
    """Return a miter, and the literals that hold where an output differs."""
    miter = Network()
    return miter, list(map(miter.xor, miter.graft(a, wanted), miter.graft(b, given)))


def differ_by_simulation(miter: Network, differences: Word, rng: random.Random, rows: int) -> bool:
    chunk = min(rows, 2**16)
    return any(
        any(miter.evaluate(differences, {x: rng.getrandbits(chunk) for x in miter.inputs}, chunk))
        for _ in range(rows // chunk)
    )


def differ_by_sat(miter: Network, differences: Word, conflicts: int = SAT_CONFLICTS) -> bool | None:
    """Solve the miter with CaDiCaL. None means that it gave up."""

    def signed(literal: int) -> int:
        return -(literal // 2 + 1) if literal & 1 else literal // 2 + 1

    with Solver(name="cadical153", bootstrap_with=[[-1], [1, *map(signed, differences)]]) as sat:
        for node in filter(miter.is_gate, miter.cone(differences)):
            z, (a, b) = node + 1, map(signed, miter.operands[node])
            if miter.kinds[node] is Kind.AND:
                sat.append_formula([[-z, a], [-z, b], [z, -a, -b]])
            else:
                sat.append_formula([[-z, a, b], [-z, -a, -b], [z, -a, b], [z, a, -b]])
        sat.conf_budget(conflicts)
        return sat.solve_limited()


def _rare_fault(
    network: Network, outputs: Word, rng: random.Random, only_triggers: bool
) -> tuple[str, Network, Word]:
    for kind, victim, fault in _faults(network, outputs, rng, only_triggers):
        faulty = _with_fault(network, outputs, victim, fault)
        miter = joined(network, outputs, *faulty)
        seen = (differ_by_simulation(*miter, rng, rows) for rows in (2**10, SIMULATED_INPUTS))
        if not any(seen) and differ_by_sat(*miter):
            return kind, *faulty
    raise AssertionError("The faults never run out")


def _faults(
    network: Network, outputs: Word, rng: random.Random, only_triggers: bool
) -> Iterator[tuple[str, int, Fault]]:
    nodes = network.cone(outputs)
    gates = list(filter(network.is_gate, nodes))
    for _ in range(0 if only_triggers else _MOST_WRONG_GATES):
        yield "wrong gate", rng.choice(gates), rng.choice(_WRONG_GATES)
    while True:
        # A trigger inverts a gate while earlier nodes have the values that one input gives them.
        victim = rng.choice(gates[len(gates) // 3 :])
        values = network.simulate({name: rng.getrandbits(1) for name in network.inputs}, 1)
        watched = rng.sample([node for node in nodes if node < victim], rng.randrange(24, 41))
        trigger = [2 * node + 1 - values[node] for node in watched]
        yield (
            "trigger",
            victim,
            lambda n, a, b, copy, t=trigger: n.xor(n.and_(a, b), n.all_of(map(copy, t))),
        )


def _with_fault(old: Network, outputs: Word, victim: int, fault: Fault) -> tuple[Network, Word]:
    new = AndsOnly()
    copies = {0: 0} | {literal >> 1: new.input(name) for name, literal in old.inputs.items()}

    def copy(literal: Literal) -> Literal:
        return copies[literal >> 1] ^ (literal & 1)

    for node in filter(old.is_gate, old.cone(outputs)):
        a, b = map(copy, old.operands[node])
        copies[node] = fault(new, a, b, copy) if node == victim else new.and_(a, b)
    return new, list(map(copy, outputs))


def _bench(network: Network, outputs: Word) -> str:
    """Inner nets are named by number, so that their names match nothing on the other side."""
    prefix = "v" if isinstance(network, AndsOnly) else "u"
    names = {literal: name for name, literal in network.inputs.items()}
    first = next(iter(network.inputs))
    lines = [f"INPUT({name})" for name in network.inputs]
    lines += [f"OUTPUT(y{at})" for at in range(len(outputs))]

    def net(literal: Literal) -> str:
        if literal not in names:
            names[literal] = f"{prefix}{literal}"
            source = f"NOT({net(literal ^ 1)})" if literal else f"XOR({first}, {first})"
            lines.append(f"{names[literal]} = {source}")
        return names[literal]

    for node in filter(network.is_gate, network.cone(outputs)):
        operands, names[2 * node] = (
            ", ".join(map(net, network.operands[node])),
            f"{prefix}{2 * node}",
        )
        lines.append(f"{names[2 * node]} = {network.kinds[node].name}({operands})")
    for at, literal in enumerate(outputs):
        source = net(literal)
        lines.append(f"y{at} = BUFF({source})")
    return "\n".join(lines) + "\n"
