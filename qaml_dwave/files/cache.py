"""The user's cache: files that save time, and that may be deleted."""

import os
from pathlib import Path


def cache_folder(name: str) -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "qaml-dwave", name).expanduser()
