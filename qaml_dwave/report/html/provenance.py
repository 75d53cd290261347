"""What it takes to repeat a run."""

import contextlib
import platform
import shlex
from dataclasses import dataclass
from importlib import metadata

from qaml_dwave import __version__

# The packages whose version can change a result.
_PACKAGES = (
    *("dwave-ocean-sdk", "dimod", "dwave-samplers", "dwave-neal", "dwave-system"),
    *("dwave-cloud-client", "dwave-graphs", "minorminer", "numpy", "scipy"),
)


@dataclass(frozen=True)
class Invocation:
    """A command's arguments as typed. `seed` is None where chance does not enter."""

    arguments: tuple[str, ...]
    seed: int | None = None

    @property
    def quoted_words(self) -> list[str]:
        return [shlex.quote(word) for word in ("qaml-dwave", *self.arguments)]


def versions() -> dict[str, str]:
    found = {"qaml-dwave": __version__, "Python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found
