"""Importing the modules that lie beside an experiment file."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def importable(folder: Path) -> Iterator[None]:
    """Let the modules in `folder` be imported inside, and forget them after, so that edits are seen."""
    before, writes_bytecode = set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(folder))
    # Cached bytecode is dated to the second, and would hide an edit within one.
    sys.dont_write_bytecode = True
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes_bytecode
        theirs = [name for name in set(sys.modules) - before if root_of(name) == folder]
        for name in theirs:
            if name.partition(".")[0] != "frpexp":
                del sys.modules[name]
        sys.path.remove(str(folder))


def root_of(module: str) -> Path | None:
    """The folder from which an imported module, or its top package, came."""
    top = getattr(sys.modules.get(module.partition(".")[0]), "__dict__", {})
    place = next(iter(top.get("__path__") or ()), top.get("__file__"))
    return Path(place).absolute().parent if isinstance(place, str) else None
