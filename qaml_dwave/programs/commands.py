"""An external command as a side: no shell, a time limit on each run, and runs in parallel."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.files.text import require_file
from qaml_dwave.logic.fields import Codes, as_cell, named_values
from qaml_dwave.programs.answers import Answers, crashed, printed_real
from qaml_dwave.programs.patience import Patience
from qaml_dwave.programs.problem import Outcome, Side
from qaml_dwave.programs.source import DEFAULT_TIMEOUT, Source, Terms

_PLACEHOLDER = re.compile(r"\{\{(\w+)\}\}|\{([^{}]+)\}")
_PAIR = re.compile(r"""(?<![^\s,;])([^\s,;=:]+)[ \t]*(?:=|:[ \t])[ \t]*("[^"\n]*"|[^\s,;]+)""")
_WORD = re.compile(r"[^\s,;]+")
_WATCH_SECONDS = 0.02
_MOST_DEFAULT_JOBS = 16


class CommandSource(Source):
    textual = True

    def __init__(self, words: Sequence[str], folder: Path, timeout: float | None) -> None:
        self.label = " ".join(word for word in words if "{" not in word)[:80] or words[0]
        self.words = [_executable(words[0], folder), *words[1:]]
        self.folder, self.timeout = folder.absolute(), timeout

    def bind(self, terms: Terms) -> Side:
        used = [found[2] for word in self.words[1:] for found in _PLACEHOLDER.finditer(word)]
        for name in used:
            if name and name.isidentifier() and name not in terms.inputs:
                hint = did_you_mean(name, terms.inputs) or f" For braces, write {{{{{name}}}}}."
                raise InputError(f"command {self.label}: {{{name}}} is not an input.{hint}")
        if unused := [name for name in terms.inputs if name not in used]:
            terms.notices.append(f"The command {self.label} is not given {listed(unused)}.")
        return Side(self.label, CommandProgram(self, terms))


class CommandProgram:
    def __init__(self, source: CommandSource, terms: Terms) -> None:
        self.width = terms.jobs or min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS)
        self._source, self._terms, self._answers = source, terms, Answers(terms)
        self._patience = Patience(terms.timeout or source.timeout or DEFAULT_TIMEOUT)

    def run(self, inputs: Codes) -> list[Outcome]:
        abandoned = threading.Event()
        with ThreadPoolExecutor(self.width) as pool:
            try:
                return list(pool.map(lambda row: self._run_once(row, abandoned), inputs.tolist()))
            finally:
                abandoned.set()

    def _run_once(self, row: Sequence[int], abandoned: threading.Event) -> Outcome:
        # Files, unlike pipes, cannot be held open by a child that the command leaves behind.
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            process = self._start(row, out, err)
            waiter = threading.Thread(target=process.wait, daemon=True)
            waiter.start()
            started, seconds = time.monotonic(), self._patience.seconds
            deadline = started + seconds
            while waiter.is_alive() and time.monotonic() < deadline:
                if abandoned.is_set() or _flooded(out, err):
                    break
                waiter.join(_WATCH_SECONDS)
            unfinished = waiter.is_alive()
            _kill_group(process)
            waiter.join()
            if _flooded(out, err):
                return Outcome({}, f"printed more than {limits.COMMAND_OUTPUT_BYTES:,} bytes")
            if unfinished:
                return self._patience.run_out(seconds)
            self._patience.note(time.monotonic() - started)
            if process.returncode:
                return crashed(process.returncode, _text(err).rpartition("\n")[2])
            if not (printed := _text(out)):
                return Outcome({}, "printed nothing")
        answer, unread = parse_printed(printed, self._terms)
        outcome = self._answers.outcome(answer)
        return replace(outcome, unread=outcome.unread + unread)

    def _start(self, row: Sequence[int], out: IO[bytes], err: IO[bytes]) -> subprocess.Popen[bytes]:
        values = named_values(self._terms.fields, row)

        def fill(found: re.Match[str]) -> str:
            return f"{{{found[1]}}}" if found[1] else str(as_cell(values.get(found[2], found[0])))

        program, *arguments = self._source.words
        try:
            return subprocess.Popen(
                [program, *(_PLACEHOLDER.sub(fill, word) for word in arguments)],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                cwd=self._source.folder,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"{program}: cannot be started ({getattr(error, 'strerror', error)}). Check that "
                "it is built for this machine, or that a script's #! line is right."
            ) from error


def parse_printed(text: str, terms: Terms) -> tuple[Any, str]:
    """Return the answer (JSON, ``name=value`` pairs, or values in order), and the other text."""
    lines = [line.strip() for line in text.splitlines() if line.strip()] or [""]
    above = "\n".join(lines[:-1])
    for candidate, unread in ((text, ""), (lines[-1], above)):
        if candidate.startswith(("{", "[", '"')):
            with contextlib.suppress(ValueError, RecursionError):
                answer = json.loads(candidate, parse_float=printed_real)
                return tuple(answer) if isinstance(answer, list) else answer, unread
    every_pair = [(name, value.strip('"')) for name, value in _PAIR.findall(text)]
    pairs, words = dict(every_pair), _WORD.findall(_PAIR.sub("", text))
    if match_names(terms.outputs, pairs) or (pairs and not words):
        # Of a name that is printed several times, the last value counts.
        last = {name: at for at, (name, _) in enumerate(every_pair)}
        words += ("=".join(pair) for at, pair in enumerate(every_pair) if at != last[pair[0]])
        return pairs, " ".join(words)
    if len(terms.answers) == 1:
        return lines[-1], above
    counts = (len(terms.outputs), len(terms.answers))
    options = ((_bare_values(text), ""), (lines, ""), (_bare_values(lines[-1]), above))
    values, unread = next((each for each in options if len(each[0]) in counts), options[0])
    return tuple(values), unread


def _bare_values(text: str) -> list[str]:
    return [word.strip("'") for word in _WORD.findall(text.strip("()[]"))]


def _executable(name: str, folder: Path) -> str:
    is_path = Path(name).name != name
    if not is_path and (found := shutil.which(name)):
        return str(Path(found).absolute())
    path = folder / name
    if found := shutil.which(path.absolute()):
        return found
    if not is_path and not path.is_file():
        raise InputError(
            f"command {name!r}: not found on the PATH or in {folder.absolute()}. "
            "Install it, or give its path; each argument is an item of its own."
        )
    require_file(path)
    raise InputError(f"{path}: is not executable. Run chmod +x on it, or name its interpreter.")


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()


def _flooded(*streams: IO[bytes]) -> bool:
    return any(os.fstat(each.fileno()).st_size > limits.COMMAND_OUTPUT_BYTES for each in streams)


def _text(stream: IO[bytes]) -> str:
    stream.seek(0)
    return stream.read(limits.COMMAND_OUTPUT_BYTES).decode("utf-8-sig", "replace").strip()
