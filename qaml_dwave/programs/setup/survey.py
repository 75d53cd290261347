"""What the two sides say of themselves, sorted by kind."""

from collections.abc import Sequence

from qaml_dwave.files.names import match_names, without
from qaml_dwave.phrasing import phrased
from qaml_dwave.programs.circuits.ported import PortedSource
from qaml_dwave.programs.commands import CommandSource
from qaml_dwave.programs.expressions.side import EquationSource
from qaml_dwave.programs.functions.side import FunctionSource
from qaml_dwave.programs.logs import LogSource, check_units
from qaml_dwave.programs.source import Source


def name_the_outputs() -> str:
    return f"Name the outputs with {phrased('`outputs`', '`outputs` (--outputs)')}."


class Survey:
    """In each list the specification comes first, and so has the first say.

    `outputs` and `signals` are those that were declared.
    """

    def __init__(
        self, sources: Sequence[Source], outputs: Sequence[str], signals: Sequence[str]
    ) -> None:
        self.sources, self.outputs, self.signals = sources, outputs, signals
        self.notices: list[str] = []
        self.caveats: list[str] = []
        self.functions = [each for each in sources if isinstance(each, FunctionSource)]
        self.commands = [each for each in sources if isinstance(each, CommandSource)]
        self.equations = [each for each in sources if isinstance(each, EquationSource)]
        self.tables = [each.table for each in sources if isinstance(each, LogSource)]
        check_units(self.tables)
        ported = [each for each in sources if isinstance(each, PortedSource)]
        # A PLA that only counts its ports takes their names from the other side.
        self.ported = sorted(ported, key=lambda each: not each.ports.named)
        self.arities = [each.arity for each in self.functions if each.arity]
        self.columns = self._shared_columns()

    @property
    def log_names_the_ports(self) -> bool:
        """Whether no circuit names its ports, and a log has one column for each."""
        return any(
            not each.ports.named and len(each.inputs) + len(each.outputs) == len(self.columns)
            for each in self.ported[:1]
        )

    def takes_text(self, name: str) -> bool:
        return any(each.takes_text(name) for each in self.functions)

    def align_ports(self) -> None:
        for each in self.ported:
            each.asked_for = self.outputs
        for follower in self.ported[1:]:
            follower.follow(self.ported[0], self.notices, self.caveats)

    def _shared_columns(self) -> list[str]:
        """Return the columns that every log has, but not the signals or empty ones."""
        if not self.tables:
            return []
        first, *others = sorted(self.tables, key=lambda table: not table.has_header)
        names = [each.name for each in first.columns if not each.absent.all()]
        for table in others:
            if table.has_header == first.has_header:
                names = list(match_names(names, table.names))
        return without(names, self.signals)
