"""How many threads the current solve may use: one, unless its experiment sets `threads`."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    *("NUMEXPR_NUM_THREADS", "RAYON_NUM_THREADS"),
)
"""What numerical libraries size their thread pools by."""

# A process runs one solve at a time, and a method's own threads must see the same count.
_allowed = 1


def allowed_threads() -> int:
    """The threads that a solver should be told to use."""
    return _allowed


@contextmanager
def allow_threads(count: int | None) -> Iterator[None]:
    """Let the solves inside, and the programs that they start, use `count` threads. None changes nothing."""
    global _allowed
    before, _allowed = _allowed, count or _allowed
    try:
        with changed_environment(dict.fromkeys(THREAD_VARIABLES, str(count)) if count else {}):
            yield
    finally:
        _allowed = before


@contextmanager
def changed_environment(settings: Mapping[str, str]) -> Iterator[None]:
    """Set environment variables inside, and give them their old values after."""
    before = {name: os.environ.get(name) for name in settings}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
