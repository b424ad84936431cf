"""Scratch folders of sweeps. One that no living process uses is removed by the next sweep on the machine.

Each user of a folder keeps a file of its own in it locked, and the kernel lets go of the lock at its death.
"""

import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from frpexp.core.system import try_lock

_PREFIX = "frpexp-scratch-"
_LOCKED_WITHIN = 60
"""Seconds. A younger folder may belong to a sweep that has not locked it yet."""


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A new folder, which is removed at the end of the block."""
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name, _in_use(Path(name)):
        yield Path(name)


@contextmanager
def shared_scratch_folder(name: str) -> Iterator[Path]:
    """This machine's folder for the driver's scratch folder `name`, shared by the workers here."""
    folder = Path(tempfile.gettempdir(), f"{_PREFIX}copy-{name.removeprefix(_PREFIX)}")
    folder.mkdir(0o700, exist_ok=True)
    with _in_use(folder):
        yield folder


@contextmanager
def _in_use(folder: Path) -> Iterator[None]:
    with (folder / f"{secrets.token_hex(4)}.lock").open("wb") as lock:
        try_lock(lock)
        for other in folder.parent.glob(f"{_PREFIX}*"):
            with suppress(OSError):
                if other.stat().st_mtime < time.time() - _LOCKED_WITHIN and all(
                    map(_is_free, other.glob("*.lock"))
                ):
                    shutil.rmtree(other)
        yield


def _is_free(path: Path) -> bool:
    with path.open("r+b") as lock, path.open("r+b") as again:
        # Where a lock can be taken twice there are none, and the folder may well be in use.
        return try_lock(lock) and not try_lock(again)
