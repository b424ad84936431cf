"""A Run that remembers what a method did with it."""

from hashlib import blake2b
from typing import Any

import numpy as np

from frpexp.core.run import Run
from frpexp.core.solutions import NotStorable, store

_REMEMBERED = 10_000


class Watch:
    """Stands in for a Run. With `ticks`, the clock runs out after that many looks at it, on any machine."""

    def __init__(self, run: Run, ticks: int | None) -> None:
        self._run, self._ticks = run, ticks
        self.looks = 0
        self.offers: list[bytes] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._run, name)

    @property
    def elapsed(self) -> float:
        self.looks += 1
        return self._run.elapsed if self._ticks is None else self._run.time_limit * self.looks / self._ticks

    @property
    def remaining(self) -> float:
        return max(0.0, self._run.time_limit - self.elapsed)

    @property
    def done(self) -> bool:
        return self.remaining == 0

    def offer(self, x: Any) -> bool:
        return self._remembered(x, self._run.offer(x))

    def offer_counted(self, x: Any) -> bool:
        return self._remembered(x, self._run.offer_counted(x))

    def evaluate(self, solution: Any) -> Any:
        objective = self._run.evaluate(solution)
        self._remembered(solution, bool(np.isfinite(objective).any()))
        return objective

    def _remembered(self, solution: Any, is_valid: bool) -> bool:
        if is_valid and len(self.offers) < _REMEMBERED:
            self.offers.append(digest(solution))
        return is_valid


def digest(solution: Any) -> bytes:
    try:
        content = np.asarray(solution, dtype=float).tobytes()
    except (TypeError, ValueError):
        # Only a solution that the run keeps has to be storable.
        try:
            content = repr(store(solution).value).encode()
        except NotStorable:
            content = b""
    return blake2b(content, digest_size=8).digest()
