"""How functions are compiled, and how the result is kept on disk."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import config, njit
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so they can do without reference counts, which cost more than their arithmetic.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_SHARED_FOLDERS = (Path(__file__).parent, Path(__file__).parent.parent / "heuristics")


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells someone at a terminal, once, why nothing happens."""

    given = False

    def on_start(self, compilation: Any) -> None:
        ours = _OPTIONS.items() <= compilation.data["dispatcher"].targetoptions.items()
        if ours and not self.given and sys.stderr and sys.stderr.isatty():
            self.given = True
            print("Compiling, which takes up to half a minute, once after an install.", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        """Nothing is said."""


event.register("numba:compile", _Notice())


def inline(function: Function) -> Function:
    """Compile into each caller. Python cannot call the result."""
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def summing(function: Function) -> Function:
    """`inline`, for a function whose sums may be taken in any order."""
    options = {"fastmath": {"reassoc", "nsz"}, **_OPTIONS}
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **options)(function))


def routine(function: Function) -> Function:
    """Compile once for all callers: for work long enough to be worth a call. Python cannot call it."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile for calls from Python, and keep the machine code on disk.

    Numba only notices changes to the function's own file, so the name under which it is kept carries a
    digest of its folder and of the shared ones. Nor does it notice NUMBA_BOUNDSCHECK.
    """
    folders = sorted({*_SHARED_FOLDERS, Path(inspect.getfile(function)).parent})
    source = b"".join(path.read_bytes() for folder in folders for path in sorted(folder.glob("*.py")))
    function.__qualname__ += (
        "_" + hashlib.sha256(source).hexdigest()[:12] + "_checked" * bool(config.BOUNDSCHECK)
    )
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # There is no folder that it may write to.
        return cast(Function, njit(**_OPTIONS)(function))
