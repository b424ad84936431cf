"""Keeping Python's garbage collector from searching a large heap in vain."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many lasting objects, such as importing a large library or drawing figures."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def skip_final_collection() -> None:
    """Let this process end without the collections at exit, which take half a second after a sweep."""
    atexit.register(gc.freeze)
