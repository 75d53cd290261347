"""Importing a user's file, so that two folders may hold modules of the same names."""

import contextlib
import functools
import importlib
import importlib.machinery
import importlib.util
import io
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed
from qaml_dwave.files.text import require_file
from qaml_dwave.programs.functions.guards import Overdue, describe, silenced, time_limit
from qaml_dwave.programs.functions.procedures import found_on

_IMPORT_SECONDS = 120.0
# This package goes on running while a folder is entered, and needs these as they are.
_NEVER_HIDDEN = frozenset({*sys.stdlib_module_names, "__main__", __name__.partition(".")[0]})


class Folder:
    """The modules imported from one folder. Python sees them only while it is `entered`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._modules: dict[str, ModuleType] = {}
        names = {each.name.removesuffix(".py") for each in root.iterdir()}
        self._names, self._standard_names = names - _NEVER_HIDDEN, names & sys.stdlib_module_names
        self._is_namesake: dict[ModuleType, bool] = {}

    @contextlib.contextmanager
    def entered(self) -> Iterator[None]:
        hidden = {name: sys.modules.pop(name) for name in self._namesakes()}
        before, caching = dict(sys.modules), sys.dont_write_bytecode
        sys.modules.update(self._modules)
        sys.path.insert(0, str(self.root))
        # A cached copy would outlive an edit made within the same second.
        sys.dont_write_bytecode = True
        try:
            yield
        finally:
            sys.dont_write_bytecode = caching
            with contextlib.suppress(ValueError):
                sys.path.remove(str(self.root))
            for name in sys.modules.keys() - before.keys():
                top = name.partition(".")[0]
                if top not in before and (top in self._modules or self._holds(top)):
                    self._modules[name] = sys.modules.pop(name)
            sys.modules.update({name: before[name] for name in self._modules if name in before})
            sys.modules.update(hidden)

    def load(self, path: Path) -> ModuleType:
        """Import a file under this folder, which must be entered."""
        importlib.invalidate_caches()
        parts = path.relative_to(self.root).with_suffix("").parts
        if len(parts) > 1:
            return importlib.import_module(".".join(parts).removesuffix(".__init__"))
        name = parts[0].replace(".", "_")
        while name in sys.modules:
            if getattr(sys.modules[name], "__file__", "") == str(path) and name in self._modules:
                return sys.modules[name]
            name += "_"
        loader = importlib.machinery.SourceFileLoader(name, str(path))
        spec = importlib.util.spec_from_file_location(name, path, loader=loader)
        assert spec is not None
        module = sys.modules[name] = self._modules[name] = importlib.util.module_from_spec(spec)
        loader.exec_module(module)
        return module

    def passed_over(self) -> list[str]:
        """Return the neighbours that its files import by name, where Python gives its own."""
        files = filter(None, (getattr(each, "__file__", "") for each in self._modules.values()))
        paths = [Path(file) for file in files if file.endswith(".py")]
        return [
            name
            for name in sorted(self._standard_names & sys.modules.keys())
            if self._has_own_copy(name)
            and any(_imports(path, name) for path in paths if path.stem != name)
        ]

    def _namesakes(self) -> list[str]:
        """Return the modules from elsewhere that an import would take for this folder's."""
        found = []
        for top in self._names & sys.modules.keys():
            if not isinstance(module := sys.modules[top], ModuleType):
                continue
            if module not in self._is_namesake:
                self._is_namesake[module] = any(map(self._has_own_copy, _imported_under(top)))
            if self._is_namesake[module]:
                found += _imported_under(top)
        return found

    def _has_own_copy(self, name: str) -> bool:
        stem, module = self.root.joinpath(*name.split(".")), sys.modules[name]
        own = next(filter(Path.is_file, (stem / "__init__.py", stem.with_suffix(".py"))), None)
        return own is not None and hasattr(module, "__file__") and not _is_from(module, own)

    def _holds(self, name: str) -> bool:
        return (self.root / f"{name}.py").is_file() or (self.root / name).is_dir()


def _imported_under(top: str) -> list[str]:
    return [name for name in list(sys.modules) if name.partition(".")[0] == top]


def _imports(path: Path, name: str) -> bool:
    statement = rf"^[ \t]*(from|import([ \t\w.]+,)*)[ \t]*{name}\b"
    return bool(re.search(statement, path.read_text("utf-8", "replace"), re.MULTILINE))


def _is_from(module: ModuleType, path: Path) -> bool:
    return Path(getattr(module, "__file__", None) or "").resolve() == path.resolve()


def import_function(
    path: Path, name: str, folders: dict[Path, Folder]
) -> tuple[Callable[..., Any], Folder]:
    """Return a function and its folder. Files of one folder share what they import."""
    require_file(path)
    whole = path.resolve()
    root = whole.parent
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root = root.parent
    folder = folders.setdefault(root, Folder(root))
    try:
        with folder.entered(), _as_script(whole), time_limit(_IMPORT_SECONDS):
            module = folder.load(whole)
    except (Exception, SystemExit, Overdue) as error:
        raise _import_error(path, error) from error
    if module.__name__.partition(".")[0] in _NEVER_HIDDEN and not _is_from(module, whole):
        raise InputError(
            f"{path}: Python takes its own {module.__name__} for this file. "
            "Rename the package, or run the side as a command."
        )
    return _found(module, name, str(path), path.name), folder


def import_from_module(
    module_name: str, name: str, root: Path, folders: dict[Path, Folder]
) -> tuple[Callable[..., Any], Folder]:
    """Return a function of a module that is installed, or that lies in the folder `root`."""
    root = root.resolve()
    folder = folders.setdefault(root, Folder(root))
    try:
        with folder.entered(), _as_script(Path(module_name)), time_limit(_IMPORT_SECONDS):
            importlib.invalidate_caches()
            module = importlib.import_module(module_name)
    except (Exception, SystemExit, Overdue) as error:
        raise _import_error(Path(module_name), error) from error
    return _found(module, name, module_name, module_name), folder


def _found(module: ModuleType, name: str, path: str, prefix: str) -> Callable[..., Any]:
    try:
        *outer, last = name.split(".")
        owner: object = functools.reduce(getattr, outer, module)
        function = getattr(owner, last)
    except AttributeError:
        known = [key for key, each in vars(module).items() if _is_own(each, module)]
        hint = did_you_mean(name, known) or f" Write {prefix}:NAME, from: {listed(known)}."
        raise InputError(f"{path}: has no function named {name!r}.{hint}") from None
    if not callable(function):
        raise InputError(f"{path}: {name!r} is not a function. Name one that can be called.")
    return found_on(owner, function)


@contextlib.contextmanager
def _as_script(path: Path) -> Iterator[None]:
    """Keep a file's top level from our arguments, input, output and working folder."""
    arguments, stdin, stdout = sys.argv, sys.stdin, os.dup(1)
    sys.argv, sys.stdin = [str(path)], io.StringIO()
    try:
        with Path(os.devnull).open("wb") as nowhere, silenced(), contextlib.chdir("."):
            os.dup2(nowhere.fileno(), 1)
            yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)
        sys.argv, sys.stdin = arguments, stdin


def _is_own(value: object, module: ModuleType) -> bool:
    return callable(value) and getattr(value, "__module__", None) == module.__name__


def _import_error(path: Path, error: BaseException) -> InputError:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path.resolve())]
    place = f"{path}, line {lines[-1]}" if lines else str(path)
    cure = "Mend it, so that `python` can import it."
    if isinstance(error, SystemExit | Overdue | EOFError):
        cure = 'Put what it runs under `if __name__ == "__main__":`.'
    elif isinstance(error, ModuleNotFoundError):
        cure = f"Install that module for {sys.executable}, or run the side as a command."
    return InputError(f"{place}: cannot be imported ({describe(error)}). {cure}")
