"""What a method reports to. It rechecks every point, so no method marks its own work."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frpexp.core.arrays import Array
from frpexp.core.record import Event, Record
from frpexp.core.tolerances import equal
from frpexp.program import Program


class Run(Record):
    """The clock and the random stream of one solve, and the way onto its record."""

    def __init__(
        self,
        program: Program,
        *,
        time_limit: float | None = None,
        seed: Any = 0,
        listener: Callable[[Event], None] | None = None,
    ) -> None:
        super().__init__(program)
        self.time_limit = math.inf if time_limit is None else time_limit
        self.rng = np.random.default_rng(seed)
        self._listener = listener
        self._start = time.perf_counter()
        self._record("start")

    @property
    def elapsed(self) -> float:
        """Seconds since the clock started."""
        return time.perf_counter() - self._start

    @property
    def remaining(self) -> float:
        """Seconds left; 0 once the time is up."""
        return max(0.0, self.time_limit - self.elapsed)

    def offer(self, x: ArrayLike) -> bool:
        """Hand in a point, which is kept if it is the best so far. Returns whether it is valid."""
        point = self._as_point(x)
        if point is None:
            return False
        if (fault := self.program.fault(point)) is not None:
            return self._reject(fault)
        point = self.program.rounded(point)
        score = float(self.program.aim.score(point))
        if self.x is None or score > self.score:
            self._record("point", (point, score))
        return True

    def bound(self, value: float) -> None:
        """Claim that no valid point has a better objective than `value`."""
        self.bound_score(float(self.program.aim.score_of(value)))

    def relaxed(self, x: ArrayLike) -> None:
        """Hand in a relaxation's fractional point."""
        if (point := self._as_point(x)) is not None:
            self._record("relaxed", point)

    def infeasible(self) -> None:
        """Claim that no valid point exists."""
        self._record("infeasible")

    def unbounded(self) -> None:
        """Claim that valid points exist with ever better objectives."""
        self._record("unbounded")

    def note(self, **values: Any) -> None:
        """Keep figures about the search, such as `evaluations=5000`, with the result."""
        self._record("note", {key: v.item() if isinstance(v, np.generic) else v for key, v in values.items()})

    def bound_score(self, score: float) -> None:
        """`bound`, on the scale where probabilities do not saturate."""
        if score < self.ceiling or (score == math.inf and not self.has_bound):
            self._record("bound", score)

    def prefer(self, x: Array) -> None:
        """Keep a valid point in place of one that is as good, unless that would lose the proof."""
        point = self.program.rounded(x)
        score = float(self.program.aim.score(point))
        as_good = score >= self.score or (self._proves(score) if self.is_proved else equal(score, self.score))
        if as_good and self.program.fault(x) is None and (self.x is None or (point != self.x).any()):
            self._record("point", (point, score))

    @contextmanager
    def shortened(self, seconds: float) -> Iterator[None]:
        """Inside, the time is up after `seconds` at the latest."""
        whole, self.time_limit = self.time_limit, min(self.time_limit, self.elapsed + seconds)
        try:
            yield
        finally:
            self.time_limit = whole

    def remark(self, message: str) -> None:
        """Say something about the result to whoever reads it."""
        self._record("remark", message)

    def _record(self, kind: str, payload: Any = None) -> None:
        event = Event(kind, self.elapsed, payload)
        self.replay(event)
        if self._listener is not None:
            self._listener(event)

    def _reject(self, fault: str) -> bool:
        if "rejected" not in self._reports:
            self._record("rejected", fault)
        return False

    def _as_point(self, x: ArrayLike) -> Array | None:
        try:
            point = np.array(x, dtype=float)
        except (TypeError, ValueError):
            self._reject(f"a point is {self.program.n} numbers, got a {type(x).__name__}")
            return None
        if point.shape != (self.program.n,):
            self._reject(f"a point is {self.program.n} numbers, got the shape {point.shape}")
            return None
        return point
