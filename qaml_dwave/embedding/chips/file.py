"""Chip files: a solver's `properties` as JSON, which stand for the chip with no account."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, Field, FiniteFloat, StrictInt

from qaml_dwave.embedding.chips.chip import Chip, chip_of
from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Format, read_json

FORMAT = Format(
    "chip", 1, "Write one with `qaml-dwave solvers --save`, or as JSON of `solver.properties`."
)


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] > span[1]:
        raise ValueError("the lower limit must come first")
    return span


def _with_ising(types: list[str]) -> list[str]:
    if "ising" not in types:
        raise ValueError("a QPU takes 'ising' problems")
    return types


SignedRange = tuple[Annotated[FiniteFloat, Field(lt=0)], Annotated[FiniteFloat, Field(gt=0)]]
_Time = Annotated[FiniteFloat, Field(ge=0)]
_Count = Annotated[StrictInt, Field(gt=0)]
_Limits = Annotated[tuple[FiniteFloat, FiniteFloat], AfterValidator(_rising)]
_Span = Annotated[tuple[_Time, Annotated[FiniteFloat, Field(gt=0)]], AfterValidator(_rising)]
_Qubit = Annotated[StrictInt, Field(ge=0)]


class _Topology(BaseModel):
    type: str
    shape: list[StrictInt]


class _Timing(BaseModel, extra="allow"):
    version: str | None = None
    typical_programming_time: _Time | None = None
    qpu_delay_time_per_sample: _Time | None = None
    default_annealing_time: _Time | None = None
    default_programming_thermalization: _Time | None = None
    default_readout_thermalization: _Time | None = None


class _Properties(BaseModel):
    """The properties that are relied on. The others are kept as they are."""

    qubits: list[_Qubit] = Field(min_length=1)
    couplers: list[tuple[_Qubit, _Qubit]]
    topology: _Topology | None = None
    solver: str | None = None
    chip_id: str | None = None
    h_range: SignedRange | None = None
    j_range: SignedRange | None = None
    extended_j_range: SignedRange | None = None
    per_qubit_coupling_range: SignedRange | None = None
    per_group_coupling_range: SignedRange | None = None
    num_reads_range: Annotated[tuple[StrictInt, _Count], AfterValidator(_rising)] | None = None
    annealing_time_range: _Span | None = None
    problem_run_duration_range: _Span | None = None
    default_annealing_time: Annotated[FiniteFloat, Field(gt=0)] | None = None
    max_anneal_schedule_points: StrictInt | None = None
    problem_timing_data: _Timing | None = None
    category: Literal["qpu"] | None = None
    supported_problem_types: Annotated[list[str], AfterValidator(_with_ising)] | None = None
    num_qubits: _Count | None = None
    fast_anneal_time_range: _Span | None = None
    programming_thermalization_range: _Limits | None = None
    readout_thermalization_range: _Limits | None = None
    h_gain_schedule_range: _Limits | None = None
    max_h_gain_schedule_points: StrictInt | None = None
    anneal_offset_ranges: list[tuple[FiniteFloat, FiniteFloat]] | None = None
    parameters: dict[str, Any] | None = None


def read_chip(path: str | Path) -> Chip:
    """Return the chip in a file, whether `save_chip` wrote it or a user's own `json.dump` did."""
    return described_chip(read_json(Path(path).expanduser(), FORMAT.cure), path)


def described_chip(content: Any, origin: str | Path) -> Chip:
    """Return the chip that a solver's properties describe. Messages name `origin`."""
    # A solver's whole definition has its properties one level down.
    if isinstance(content, dict) and isinstance(content.get("properties"), dict):
        content = content["properties"]
    if not isinstance(content, dict) or not {"qubits", "couplers"} <= content.keys():
        raise InputError(f"{origin}: lists no qubits and couplers of a QPU. {FORMAT.cure}")
    listed = FORMAT.parse(FORMAT.stamp(content), origin, _Properties)
    usual, times = listed.default_annealing_time, listed.annealing_time_range
    if usual and times and not times[0] <= usual <= times[1]:
        raise InputError(
            f"{origin}, at default_annealing_time: outside annealing_time_range. {FORMAT.cure}"
        )
    qubits = set(listed.qubits)
    for p, q in listed.couplers:
        if p == q or p not in qubits or q not in qubits:
            raise InputError(
                f"{origin}: the coupler [{p}, {q}] does not join two of its qubits. {FORMAT.cure}"
            )
    checked = listed.model_dump(mode="json", exclude={"qubits", "couplers"}, exclude_none=True)
    others = {key: each for key, each in content.items() if key not in _Properties.model_fields}
    name = listed.solver or listed.chip_id or Path(origin).stem
    try:
        chip = chip_of(name, listed.qubits, listed.couplers, others | checked)
    except InputError as error:
        raise InputError(f"{origin}: {error} {FORMAT.cure}") from error
    if (len(chip.graph), chip.graph.number_of_edges()) != (
        len(qubits),
        len({frozenset(coupler) for coupler in listed.couplers}),
    ):
        raise InputError(
            f"{origin}: it has qubits or couplers that no {chip.topology} chip of shape "
            f"{list(chip.shape)} has. {FORMAT.cure}"
        )
    return chip


def save_chip(solver: str, properties: Mapping[str, Any], path: str | Path) -> None:
    """Write a solver's properties, with its name beside them."""
    FORMAT.write(path, {"solver": solver, **properties})
