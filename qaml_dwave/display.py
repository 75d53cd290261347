"""The `str` and the notebook view of a public result."""

import importlib
from types import ModuleType
from typing import ClassVar


class Displayed:
    """A result that the module of `report/display/` named in `_display` shows.

    That module has `as_text` and `as_html`. It is loaded by name, when first asked, so that results
    depend on no way of showing them.
    """

    _display: ClassVar[str]

    def __str__(self) -> str:
        return str(self._renderer().as_text(self))

    def _repr_html_(self) -> str:
        return str(self._renderer().as_html(self))

    def _renderer(self) -> ModuleType:
        return importlib.import_module(f"qaml_dwave.report.display.{self._display}")
