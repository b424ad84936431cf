"""The journal: every finished run, in append-only files of which each has one writer.

It is a write-ahead log. A run is appended before anything else hears of it, and tables, the report and
MLflow are derived from it. One writer a file needs no locks, which NFS does not give reliably. A crash can
tear only the last line of a file, and a checksum finds any other damage; either way the run is done again.

A line is a CRC-32, a header and a body, separated by tabs; the last two are JSON. The header has what the
results table needs and the body has the point and the trace, so that reading the table parses little.
"""

import json
import os
import re
import secrets
import socket
import time
import warnings
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import FileIO
from pathlib import Path
from typing import Any, NamedTuple

from frpexp.core.errors import InputWarning

_SYNC_INTERVAL = 2.0
"""Seconds of results that a power cut can cost. Waiting for the disk after each run would slow short ones."""
_ENCODE = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Line(NamedTuple):
    """Where a line begins."""

    file: Path
    offset: int


def encode(header: Mapping[str, Any], body: Mapping[str, Any]) -> bytes:
    """One line. A header without a `key` describes a machine, not a run."""
    return _with_checksum(f"{_ENCODE(header)}\t{_ENCODE(body)}".encode())


def decode(line: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header and the body of a line."""
    _, header, body = line.split(b"\t")
    return json.loads(header), json.loads(body)


def extend_header(line: bytes, fields: Mapping[str, Any]) -> bytes:
    """An encoded line with more fields in its header. The body, which may be long, is not parsed."""
    header, _, body = line[9:-1].partition(b"\t")
    return (
        _with_checksum(b"%s,%s\t%s" % (header[:-1], _ENCODE(fields)[1:].encode(), body)) if fields else line
    )


def _with_checksum(text: bytes) -> bytes:
    return b"%08x\t%s\n" % (zlib.crc32(text), text)


class JournalWriter:
    """A new file of the journal, made at the first line. A line survives the process once appended."""

    def __init__(self, folder: Path) -> None:
        host = re.sub(r"[^\w\-]", "_", socket.gethostname())
        self._path = folder / f"{time.strftime('%Y%m%dT%H%M%S')}-{host}-{secrets.token_hex(4)}.log"
        self._file: FileIO | None = None
        self._synced, self._dirty = time.monotonic(), False

    def append(self, lines: Iterable[bytes]) -> None:
        data = memoryview(b"".join(lines))
        if data and self._file is None:
            self._file = FileIO(self._path, "x")
        while data and self._file is not None:
            data = data[self._file.write(data) :]
            self._dirty = True

    def sync_if_due(self) -> None:
        """Now and then put the lines on disk, against a power cut and for readers on other machines."""
        if self._dirty and self._file is not None and time.monotonic() > self._synced + _SYNC_INTERVAL:
            os.fsync(self._file)
            self._synced, self._dirty = time.monotonic(), False

    def close(self) -> None:
        if self._file is not None:
            with self._file as file:
                self._file = None
                os.fsync(file)


def records(folder: Path) -> Iterator[tuple[dict[str, Any], Line]]:
    """The header of every whole line. A torn last one is dropped in silence, other damage with a warning."""
    for path in sorted(folder.glob("*.log")):
        offset = damaged = 0
        with path.open("rb") as file:
            for line in file:
                if not line.endswith(b"\n"):
                    break
                if line[:9] == b"%08x\t" % zlib.crc32(line[9:-1]):
                    yield json.loads(line[9 : line.index(b"\t", 9)].decode()), Line(path, offset)
                else:
                    damaged += 1
                offset += len(line)
        if damaged:
            message = f"{path}: {damaged} damaged lines are left out, and their runs count as not done"
            warnings.warn(message, InputWarning, stacklevel=2)


def bodies(lines: Sequence[Line]) -> list[dict[str, Any]]:
    """The body of each line."""
    found: dict[int, dict[str, Any]] = {}
    by_file: dict[Path, list[int]] = {}
    for at, line in enumerate(lines):
        by_file.setdefault(line.file, []).append(at)
    for path, positions in by_file.items():
        with path.open("rb") as file:
            for at in positions:
                file.seek(lines[at].offset)
                found[at] = json.loads(file.readline().rpartition(b"\t")[2].decode())
    return [found[at] for at in range(len(lines))]


def trace_of(body: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    """A run's time, objective, bound and count of evaluations at each improvement."""
    trace = body.get("trace") or ()
    counts = body.get("trace_evaluations") or [None] * len(trace)
    return [(*point, count) for point, count in zip(trace, counts, strict=True)]


def precedence(header: Mapping[str, Any]) -> tuple[int, float]:
    """Of two records of one run the greater stands: a retry, or else the first to finish."""
    return header["attempt"], -header["finished"]


class CurrentRecords(NamedTuple):
    """The status and the attempt of the record that stands for each run."""

    statuses: dict[str, str]
    attempts: dict[str, int]


def current_records(folder: Path) -> CurrentRecords:
    best: dict[str, tuple[tuple[int, float], str]] = {}
    for header, _ in records(folder):
        if (key := header.get("key")) and (key not in best or precedence(header) > best[key][0]):
            best[key] = precedence(header), header["status"]
    statuses = {key: status for key, (_, status) in best.items()}
    return CurrentRecords(statuses, {key: rank[0] for key, (rank, _) in best.items()})
