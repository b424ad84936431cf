"""A scratch folder for one sweep. One that a killed sweep has left is removed by the next."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from frpexp.core.system import try_lock

_PREFIX = "frpexp-scratch-"
_LOCK = ".lock"
_LOCKED_WITHIN = 60
"""Seconds. A younger folder may belong to a sweep that has not locked it yet."""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    for other in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if _is_abandoned(other):
                shutil.rmtree(other)
    with (
        tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name,
        Path(name, _LOCK).open("wb") as lock,
    ):
        try_lock(lock)
        yield Path(name)


def _is_abandoned(folder: Path) -> bool:
    with (folder / _LOCK).open("r+b") as lock, (folder / _LOCK).open("r+b") as again:
        # Where a lock can be taken twice there are none, and the folder may well be in use.
        return (
            folder.stat().st_mtime < time.time() - _LOCKED_WITHIN and try_lock(lock) and not try_lock(again)
        )
