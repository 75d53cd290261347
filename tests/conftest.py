"""Every test is seeded, and cut off from the user's own configuration and cache."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
# With all of Ocean imported, the default collections take a sixth of the suite's time.
gc.set_threshold(20_000, 20, 20)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def isolated_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    (home / "dwave.conf").touch()
    return home


@pytest.fixture(autouse=True)
def isolated(request, monkeypatch, isolated_home, tmp_path):
    if request.node.get_closest_marker("leap"):
        return
    for name in list(os.environ):
        if name.startswith(("DWAVE_", "QAML_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(isolated_home))
    monkeypatch.setenv("DWAVE_CONFIG_FILE", str(isolated_home / "dwave.conf"))
    for kind in ("CONFIG", "CACHE", "DATA", "STATE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(isolated_home / kind.lower()))
    monkeypatch.chdir(tmp_path)
