"""How a chip rescales a problem to its ranges: the formula of D-Wave's ``auto_scale``."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

import dimod
import dwave.graphs

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.topologies import Range


def range_usage(physical: dimod.BinaryQuadraticModel, chip: Chip) -> dict[str, float]:
    """Return how much of each of the chip's ranges an Ising problem takes, where 1 is all of it."""
    ranges = chip.ranges
    usage = {
        "h_range": _usage(physical.linear.values(), ranges.h_range),
        "extended_j_range": _usage(physical.quadratic.values(), ranges.extended_j_range),
    }
    if ranges.per_qubit_coupling_range:
        sums = _coupling_sums(physical, lambda qubit, _: qubit)
        usage["per_qubit_coupling_range"] = _usage(sums, ranges.per_qubit_coupling_range)
    if ranges.per_group_coupling_range and chip.topology == "zephyr":
        sums = _coupling_sums(physical, _zephyr_group(chip))
        usage["per_group_coupling_range"] = _usage(sums, ranges.per_group_coupling_range)
    return usage


def scale_factor(physical: dimod.BinaryQuadraticModel, chip: Chip) -> float:
    """Return what the chip multiplies every coefficient by. It scales up as well as down."""
    return 1 / (max(range_usage(physical, chip).values()) or 1)


def _usage(values: Iterable[float], allowed: Range) -> float:
    listed = [0.0, *values]
    return float(max(min(listed) / allowed[0], max(listed) / allowed[1]))


def _coupling_sums(
    physical: dimod.BinaryQuadraticModel, group: Callable[[int, int], Hashable]
) -> Iterable[float]:
    sums: dict[Hashable, float] = defaultdict(float)
    for p, q, coupling in physical.iter_quadratic():
        sums[group(p, q)] += coupling
        sums[group(q, p)] += coupling
    return sums.values()


def _zephyr_group(chip: Chip) -> Callable[[int, int], Hashable]:
    """A Zephyr qubit spans two tiles, and the couplers at each end form a group.

    Ocean lists the same groups in `dwave.system`, which takes seconds to import.
    """
    coordinates = dwave.graphs.zephyr_coordinates(*chip.shape).linear_to_zephyr

    def group(qubit: int, neighbour: int) -> Hashable:
        direction, _, _, shift, step = coordinates(qubit)
        other_direction, other_row, _, other_shift, other_step = coordinates(neighbour)
        meets_at = other_row if other_direction != direction else 2 * other_step + other_shift
        return qubit, meets_at > 2 * step + shift

    return group
