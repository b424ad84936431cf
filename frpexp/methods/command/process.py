"""A command under a supervisor, with its output."""

import os
import selectors
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

from frpexp.core.output import CappedOutput


class Process:
    """Leaving the `with` block ends the command and all that it started."""

    def __init__(self, words: Sequence[str], folder: str) -> None:
        supervisor = Path(__file__).with_name("supervisor.py")
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(supervisor), folder, *words],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
        )
        self._pipe = cast(IO[bytes], self._process.stdout)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._pipe, selectors.EVENT_READ)
        self._output = CappedOutput()

    def __enter__(self) -> "Process":
        return self

    def __exit__(self, *_: object) -> None:
        # One byte asks the supervisor to stop. The pipe closing unasked tells it that we have died.
        with self._process, self._selector:
            with suppress(BrokenPipeError):
                cast(IO[bytes], self._process.stdin).write(b"\n")
            while self.runs_after(1):
                continue

    def runs_after(self, seconds: float) -> bool:
        """Wait for output, for `seconds` at most. False once the command has ended and all is read."""
        if not self._selector.select(seconds):
            return self._process.poll() is None
        chunk = os.read(self._pipe.fileno(), 1 << 16)
        self._output.add(chunk)
        return bool(chunk)

    @property
    def written(self) -> int:
        """The number of bytes of output so far."""
        return self._output.written

    @property
    def status(self) -> int:
        """The exit status; a signal's number is negative."""
        return self._process.returncode

    @property
    def output(self) -> str:
        """Standard output and error as they came, without the middle if they are long."""
        return self._output.text()
