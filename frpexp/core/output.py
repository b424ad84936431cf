"""Keeping what a run prints: all of it, or its start and its end if it is long."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

KEPT_BYTES = 32_768
"""Bytes of output kept from the start, and again from the end."""


class CappedOutput:
    """Collects output in bounded memory. `written` is the number of bytes that came in."""

    def __init__(self) -> None:
        self._kept = bytearray()
        self.written = 0

    def add(self, chunk: bytes) -> None:
        self.written += len(chunk)
        self._kept += chunk
        del self._kept[KEPT_BYTES:-KEPT_BYTES]

    def skip(self, count: int) -> None:
        """Count bytes from the middle that the caller has not read."""
        self.written += count

    def text(self) -> str:
        """The output as it came, with a line in place of the middle if that was dropped."""
        missing = self.written - len(self._kept)
        gap = f"\n[{missing:,} bytes left out]\n".encode() if missing else b""
        return (self._kept[:KEPT_BYTES] + gap + self._kept[KEPT_BYTES:]).decode(errors="replace")


@contextmanager
def copied_output() -> Iterator[CappedOutput]:
    """Keep a copy of what Python code prints inside. It still reaches the terminal, as a debugger needs."""
    output = CappedOutput()
    with (
        redirect_stdout(cast(TextIO, _Tee(sys.stdout, output))),
        redirect_stderr(cast(TextIO, _Tee(sys.stderr, output))),
    ):
        yield output


class _Tee:
    def __init__(self, stream: TextIO, output: CappedOutput) -> None:
        self._stream, self._output = stream, output

    def write(self, text: str) -> int:
        self._output.add(text.encode(errors="replace"))
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
