import socket

import pytest

from qaml_dwave.samplers.leap import requesting
from tests.support.sapi import TOKEN, HybridSolver, QpuSolver, StandIn


@pytest.fixture
def loopback_only(monkeypatch):
    """Refuse to look up any other host, so that a fault under test cannot reach one."""
    look_up, refused = socket.getaddrinfo, []

    def guarded(host, *arguments, **keywords):
        if host != "127.0.0.1":
            refused.append(host)
            raise socket.gaierror(f"{host} is not loopback")
        return look_up(host, *arguments, **keywords)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    yield
    assert not refused


@pytest.fixture
def leap(isolated, isolated_home, loopback_only, monkeypatch, tmp_path):
    """A stand-in, set up by variables alone. No file that a test leaves may hold its token."""
    solvers = (
        QpuSolver("Small_zephyr", "zephyr", 2),
        QpuSolver("Small_pegasus", "pegasus", 4),
        HybridSolver("hybrid_bqm"),
    )
    monkeypatch.setenv("QAML_JOURNAL", str(tmp_path / "journal"))
    # Tests change these chips, and a shared store would tell the next test so.
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(requesting, "PAUSES", (0.01, 0.01))
    with StandIn(*solvers) as stand_in:
        for name, value in stand_in.environment.items():
            monkeypatch.setenv(name, value)
        yield stand_in
    for path in [*tmp_path.rglob("*"), *isolated_home.rglob("*")]:
        if path.is_file() and path.name != "dwave.conf":
            assert TOKEN.encode() not in path.read_bytes(), path
