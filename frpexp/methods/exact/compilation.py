"""Which compiled code is ready, and when it is worth waiting for the rest.

Numba compiles a kernel on first use, which takes from a few seconds to half a minute, and keeps it on disk.
That is far longer than a small problem takes in a general solver. So a single solve does without a kernel
that is not on disk, until `PATIENCE` seconds have gone into doing so. An experiment never does without: its
times must not depend on what was compiled before it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

PATIENCE = 6.0
"""Seconds. It is a third to a half of what compiling one of the searches takes."""

_is_single_solve = ContextVar("is_single_solve", default=False)


class _NotOnDisk(Exception):
    """Stops the compiler before it begins."""


@dataclass(eq=False)
class Kernels:
    """The compiled code of one algorithm. `loader` names a function that calls all of it on tiny input."""

    name: str
    loader: str
    patience: float = PATIENCE
    _is_loaded: bool | None = None

    def compile(self) -> None:
        """Load the kernels, compiling them if they are not on disk."""
        if not self._is_loaded:
            resolve_name(self.loader)()
            self._is_loaded = True

    def is_ready(self) -> bool:
        """Load the kernels if that needs no compiling, and say whether they are loaded."""
        if self._is_loaded is None:
            from numba.core import event

            class Refusal(event.Listener):  # type: ignore[misc]
                def on_start(self, compilation: Any) -> None:
                    raise _NotOnDisk

                def on_end(self, compilation: Any) -> None:
                    """It never gets that far."""

            try:
                with event.install_listener("numba:compile", Refusal()):
                    self.compile()
            except _NotOnDisk:
                self._is_loaded = False
        return bool(self._is_loaded)


KNAPSACK = Kernels("the dynamic programs", "frpexp.methods.knapsack.search:compile_kernels", patience=1.5)
TREE = Kernels("the tree", "frpexp.methods.tree.search:compile_kernels")
PERSPECTIVE = Kernels("the perspective search", "frpexp.methods.perspective.search:compile_kernels")
MEMETIC = Kernels("memetic", "frpexp.methods.memetic.search:load_kernel")
GA = Kernels("ga", "frpexp.methods.ga.search:load_kernel")


@contextmanager
def single_solve() -> Iterator[None]:
    """Inside, someone waits for one answer, so a warm-up compiles only what the problem turns out to need."""
    token = _is_single_solve.set(True)
    try:
        yield
    finally:
        _is_single_solve.reset(token)


def is_single_solve() -> bool:
    return _is_single_solve.get()
