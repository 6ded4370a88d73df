"""Calls the `litebed` program, which does all the work, and passes on its messages."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from litebed import loader
from litebed.errors import Error, InputError, Unreachable

_BAD_INPUT, _UNREACHABLE, _INTERRUPTED = 2, 3, 130


def path() -> Path:
    """The program that this package was built with."""
    package = Path(__file__).resolve().parent
    # As pip has installed it, in a build folder, and in an installation.
    for place in ["bin/litebed", "../../litebed", "../../../../bin/litebed"]:
        if (package / place).is_file():
            return (package / place).resolve()
    raise Error(f"the package in {package} has been moved away from its litebed program")


def environment() -> dict[str, str]:
    """Plugins run in this interpreter's installation, and so find the same packages as the caller."""
    return {**os.environ, "LITEBED_PYTHON": sys.executable}


def flags(options: Mapping[str, Any]) -> list[str]:
    """None and False leave an option out, and a list repeats it."""
    words = []
    for name, given in options.items():
        for value in given if isinstance(given, list) else [given]:
            if value is True:
                words.append(f"--{name}")
            elif value is not None and value is not False:
                words += [f"--{name}", str(value)] if value == "" else [f"--{name}={value}"]
    return words


def say(kind: str, text: str) -> None:
    print(f"{kind}: {text}", file=sys.stderr, flush=True)


class _StatusLine:
    """The progress bar. A terminal or a notebook redraws it in place, and a log gets a line every five seconds."""

    def __init__(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted
        self.is_redrawn = "ipykernel" in sys.modules or sys.stderr.isatty()
        self.width = 0
        self.logged_at = time.monotonic()

    def show(self, text: str) -> None:
        if self.is_wanted and self.is_redrawn:
            print("\r" + text.ljust(self.width), end="", file=sys.stderr, flush=True)
            self.width = len(text)
        elif self.is_wanted and time.monotonic() - self.logged_at >= 5:
            self.logged_at = time.monotonic()
            say("progress", text)

    def clear(self) -> None:
        if self.width > 0:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)
        self.width = 0


@dataclass
class Answer:
    status: int = 0
    document: Any = None
    """What it has printed for --json; None if it has failed before that."""
    errors: list[str] = field(default_factory=list)
    folder: str = ""
    """Of the results, if it has written any."""
    last_words: list[str] = field(default_factory=list)
    """Its last lines that were no messages, such as the report of a crash."""

    def take(self, lines: Iterable[str], status_line: _StatusLine) -> None:
        for line in filter(str.strip, lines):
            try:
                message = json.loads(line)
                kind, text = message["kind"], message["text"]
            except (ValueError, TypeError, KeyError):
                kind, text = "", line.rstrip("\n")
            if kind == "status":
                status_line.show(text)
            elif kind == "results":
                self.folder = text
            elif kind == "error":
                self.errors.append(text)
            else:
                status_line.clear()
                print(": ".join(filter(None, [kind, text])), file=sys.stderr, flush=True)
                self.last_words = [] if kind else [*self.last_words[-2:], text]


def call(words: list[str], text: str = "", progress: bool = True) -> Answer:
    """Runs a command with `text` as its input. Raises its errors, unless it has an answer in spite of them."""
    if loader.is_inside_program:
        raise Error("a plugin cannot run jobs. Keep the script out of the plugin folder, or put this call under "
                    '`if __name__ == "__main__":`')
    answer, status_line = Answer(), _StatusLine(progress)
    with tempfile.TemporaryFile("w+", encoding="utf-8") as source, tempfile.TemporaryFile() as output:
        source.write(text)
        source.seek(0)
        # In a session of its own it gets one Ctrl-C, from here, whether a terminal or a notebook sends it.
        with subprocess.Popen([path(), "--json-messages", words[0], "--json", *words[1:]], stdin=source, stdout=output,
                              stderr=subprocess.PIPE, encoding="utf-8", errors="replace", env=environment(),
                              start_new_session=True) as process:
            assert process.stderr is not None
            try:
                answer.take(process.stderr, status_line)
            except BaseException:
                process.send_signal(signal.SIGINT)
                try:
                    answer.take(process.stderr, _StatusLine(False))
                except KeyboardInterrupt:
                    process.kill()
                raise
            finally:
                status_line.clear()
        output.seek(0)
        printed = output.read()
    answer.status = process.returncode
    if answer.status == _INTERRUPTED:
        raise KeyboardInterrupt
    if answer.status != 0 and (not printed or answer.status != 1):
        message = "\n".join(answer.errors or answer.last_words) or f"litebed ended with status {answer.status}"
        raise {_BAD_INPUT: InputError, _UNREACHABLE: Unreachable}.get(answer.status, Error)(message)
    answer.document = json.loads(printed)
    return answer
