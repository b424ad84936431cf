"""A Run that remembers what a method did with it."""

from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frpexp.core.run import Run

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

    def offer(self, x: ArrayLike) -> bool:
        valid = self._run.offer(x)
        if valid and len(self.offers) < _REMEMBERED:
            self.offers.append(digest(x))
        return valid


def digest(x: ArrayLike) -> bytes:
    return blake2b(np.asarray(x, dtype=float).tobytes(), digest_size=8).digest()
