"""Calling a function on many rows: in this process, or in a worker that is free to crash."""

import contextlib
import faulthandler
import functools
import marshal
import os
import signal
import socket
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Sequence
from itertools import starmap
from typing import Any, NoReturn

from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.answers import crashed
from qaml_dwave.programs.comparing.tolerance import Gap
from qaml_dwave.programs.functions.guards import Overdue, silenced, time_limit
from qaml_dwave.programs.patience import Patience
from qaml_dwave.programs.problem import Difference, Judgement, Outcome

Call = Callable[[Sequence[int]], Outcome]
Timeout = Callable[[Sequence[int]], Patience]
Setting = Callable[[], contextlib.AbstractContextManager[object]]

CAN_ISOLATE = hasattr(os, "fork")
# Held to fork, or to load sides on a thread. A fork would copy either half done.
STARTING = threading.RLock()
_GRACE_SECONDS = 1.0
# The parts of a judgement that hold named tuples, which marshal cannot send.
_RECORDS = {"differences": Difference, "gaps": Gap}


class LocalProgram:
    """Runs in this process, so the function's side effects are seen by whoever passed it."""

    width = 1

    def __init__(self, call: Call, setting: Setting, timeout: Timeout) -> None:
        self._call, self._setting, self._timeout = call, setting, timeout

    def run(self, inputs: Codes) -> list[Outcome]:
        with self._setting(), silenced():
            return [self._run_once(row) for row in inputs.tolist()]

    def _run_once(self, row: Sequence[int]) -> Outcome:
        patience = self._timeout(row)
        try:
            with time_limit(patience.seconds):
                return patience.noting(self._call(row))
        except Overdue:
            return patience.run_out()


class IsolatedProgram:
    """Runs in a forked worker, which is replaced when a crash or a hang ends it."""

    width = 1

    def __init__(self, call: Call, setting: Setting, timeout: Timeout) -> None:
        self._start = functools.partial(_Worker, call, setting, timeout)
        self._worker: _Worker | None = None

    def run(self, inputs: Codes) -> list[Outcome]:
        rows = inputs.tolist()
        outcomes: list[Outcome] = []
        while len(outcomes) < len(rows):
            # An interrupted worker is dropped, so its late answers are never taken for new ones.
            worker, self._worker = self._worker or self._start(), None
            try:
                outcomes += worker.ask(rows[len(outcomes) : len(outcomes) + 1024])
            except BaseException:
                worker.stop()
                raise
            self._worker = worker if worker.stop.alive else None
        return outcomes


class _Worker:
    def __init__(self, call: Call, setting: Setting, timeout: Timeout) -> None:
        with STARTING:
            ours, theirs = socket.socketpair()
            with warnings.catch_warnings():
                # Python warns of other threads' locks; the worker opens streams of its own.
                warnings.simplefilter("ignore", DeprecationWarning)
                pid = os.fork()
            if not pid:
                ours.close()
                _serve(_Channel(theirs), call, setting, timeout)
            theirs.close()
        self._channel, self._timeout = _Channel(ours), timeout
        self.stop = weakref.finalize(self, _end, os.getpid(), pid, self._channel)

    def ask(self, rows: list[list[int]]) -> list[Outcome]:
        """Return an outcome for each row, up to the one that ends the worker."""
        outcomes: list[Outcome] = []
        try:
            self._channel.send(rows)
            for row in rows:
                self._channel.wait_at_most(self._timeout(row).seconds + _GRACE_SECONDS)
                outcomes.append(self._timeout(row).noting(_from_plain(self._channel.receive())))
        except (EOFError, OSError) as error:
            status = self.stop() or 0
            hung = isinstance(error, TimeoutError) or status == -signal.SIGALRM
            outcomes.append(
                self._timeout(rows[len(outcomes)]).run_out() if hung else crashed(status)
            )
        return outcomes


class _Channel:
    """Lists of plain values, each sent after its length."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection, self._reader = connection, connection.makefile("rb")

    def send(self, message: list[Any]) -> None:
        data = marshal.dumps(message)
        self._connection.sendall(len(data).to_bytes(8) + data)

    def wait_at_most(self, seconds: float) -> None:
        self._connection.settimeout(seconds)

    def receive(self) -> Any:
        return marshal.loads(self._reader.read(int.from_bytes(self._reader.read(8))))

    def close(self) -> None:
        self._reader.close()
        self._connection.close()


def _as_plain(outcome: Outcome) -> list[Any]:
    plain = outcome.judgement._asdict() if outcome.judgement else None
    if plain:
        plain |= {name: [tuple(each) for each in plain[name]] for name in _RECORDS}
    return [vars(outcome) | {"judgement": plain}]


def _from_plain(message: list[Any]) -> Outcome:
    (parts,) = message
    if plain := parts["judgement"]:
        plain |= {name: tuple(starmap(kind, plain[name])) for name, kind in _RECORDS.items()}
        parts["judgement"] = Judgement(**plain)
    return Outcome(**parts)


def _serve(channel: _Channel, call: Call, setting: Setting, timeout: Timeout) -> NoReturn:
    try:
        os.setsid()
        _detach_streams()
        # The alarm's default action ends the process, even inside C code or with no parent left.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        with setting(), warnings.catch_warnings(action="ignore"):
            while True:
                for row in channel.receive():
                    signal.setitimer(signal.ITIMER_REAL, timeout(row).seconds)
                    outcome = call(row)
                    signal.setitimer(signal.ITIMER_REAL, 0)
                    channel.send(_as_plain(outcome))
    finally:
        os._exit(1)


def _detach_streams() -> None:
    faulthandler.disable()
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    sys.stdin = os.fdopen(0, closefd=False)
    sys.stdout = sys.stderr = os.fdopen(nowhere, "w", encoding="utf-8", errors="replace")


def _end(owner: int, pid: int, channel: _Channel) -> int:
    """End a worker and whatever it started. Return its exit status."""
    if os.getpid() != owner:
        return 0
    for kill in (os.killpg, os.kill):
        with contextlib.suppress(ProcessLookupError, PermissionError):
            kill(pid, signal.SIGKILL)
    channel.close()
    try:
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    except ChildProcessError:
        return 0
