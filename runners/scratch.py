"""A scratch folder for one sweep. One that a killed sweep has left is removed by the next."""

import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_PREFIX = "frpexp-assets-"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    for other in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        # A young one may not be locked yet.
        with suppress(OSError), _locked(other):
            if other.stat().st_uid == os.getuid() and other.stat().st_mtime < time.time() - 60:
                shutil.rmtree(other)
    with (
        tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name,
        ExitStack() as stack,
    ):
        with suppress(OSError):
            stack.enter_context(_locked(Path(name), fcntl.LOCK_EX))
        yield Path(name)


@contextmanager
def _locked(folder: Path, how: int = fcntl.LOCK_EX | fcntl.LOCK_NB) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        fcntl.flock(descriptor, how)
        yield
    finally:
        os.close(descriptor)
