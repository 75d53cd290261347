"""Which of a table's columns a model reads, and which it predicts."""

from dataclasses import dataclass

from qaml_dwave.errors import InputError
from qaml_dwave.files.columns import TableColumn
from qaml_dwave.files.tables import Table

_TARGET_NAMES = ("target", "label", "class")


@dataclass(frozen=True, kw_only=True)
class Request:
    """What ``qaml-dwave train`` was asked for. None leaves the choice to the program."""

    kind: str | None = None
    target: str | None = None
    categorical: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()
    normal: str | None = None
    balanced: bool = False
    contamination: float | None = None
    max_members: int | None = None
    max_conditions: int | None = None
    weight_bits: int | None = None
    path: bool = False

    def check(self, kind: str) -> None:
        """Refuse a flag that this kind of model would not heed."""
        scorecards = ("classifier", "detector")
        for flag, given, kinds in (
            ("--normal", self.normal is not None, ("detector",)),
            ("--contamination", self.contamination, ("detector",)),
            ("--balanced", self.balanced, ("classifier",)),
            ("--categorical", self.categorical, scorecards),
            ("--max-members", self.max_members, scorecards),
            ("--max-conditions", self.max_conditions, scorecards),
            ("--path", self.path, ("classifier",)),
            ("--weight-bits", self.weight_bits, scorecards),
        ):
            if given and kind not in kinds:
                raise InputError(
                    f"A {kind} model has no {flag}. Add --model {kinds[0]}, or drop it."
                )


@dataclass(frozen=True, eq=False)
class Roles:
    """The kind of model, and the columns that it reads and predicts."""

    kind: str
    features: tuple[TableColumn, ...]
    targets: tuple[TableColumn, ...]
    notices: tuple[str, ...]


def assign_roles(table: Table, outputs: tuple[str, ...], request: Request) -> Roles:
    """`outputs` are a PLA's; they are never features."""
    kind = request.kind or ("layered" if outputs else "classifier")
    request.check(kind)
    ignored = [table.column(name) for name in request.ignored]
    notices: tuple[str, ...] = ()
    if request.target is not None:
        targets = [table.column(request.target)]
    elif outputs:
        targets = [each for each in map(table.column, outputs) if each not in ignored]
    else:
        targets = [each for each in map(table.find, _TARGET_NAMES) if each is not None][:1]
        if not targets and (kind != "detector" or request.normal is not None):
            targets = [each for each in table.columns if each not in ignored][-1:]
            notices = tuple(f"The last column, {each.name!r}, is the target." for each in targets)
    if len(targets) > 1 and kind != "layered":
        raise InputError(f"{table.path}: a {kind} predicts one output. Choose it with --target.")
    taken = {column.name for column in (*ignored, *targets)}.union(outputs)
    features = tuple(column for column in table.columns if column.name not in taken)
    if not features or not (targets or kind == "detector"):
        raise InputError(f"{table.path}: needs a target and at least one other column. Add one.")
    return Roles(kind, features, tuple(targets), notices)
