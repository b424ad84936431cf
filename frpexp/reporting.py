"""What a method reports to. It rechecks every point and judges the outcome, so no method marks itself."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frpexp.arrays import Array
from frpexp.program import Program
from frpexp.program.criteria import Fractile
from frpexp.result import Result
from frpexp.tolerances import TOLERANCE, equal, gap, tolerance_at


class Event(NamedTuple):
    """One change to a Run, small enough to send to another process."""

    kind: str
    time: float
    payload: Any = None


class Run:
    """The clock, the random stream and the record of one solve.

    `x` is the best valid point so far. `score` is its score and `ceiling` the best proved bound on any
    score (see `frpexp.program.criteria`).
    """

    def __init__(
        self,
        program: Program,
        *,
        time_limit: float | None = None,
        seed: Any = 0,
        listener: Callable[[Event], None] | None = None,
    ) -> None:
        self.program = program
        self.time_limit = math.inf if time_limit is None else time_limit
        self.rng = np.random.default_rng(seed)
        self.x: Array | None = None
        self.score = -math.inf
        self.ceiling = math.inf
        self._reports: dict[str, Any] = {}
        self._notes: dict[str, Any] = {}
        self._trace: list[tuple[float, float | None, float | None]] = []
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

    @property
    def is_proved(self) -> bool:
        """Whether the best point and the bound have met."""
        return self.x is not None and self._proves(self.score)

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to search for."""
        return self.is_proved or self.claim is not None

    @property
    def claim(self) -> str | None:
        """`infeasible` or `unbounded`, if the method has said so."""
        return next((kind for kind in ("infeasible", "unbounded") if kind in self._reports), None)

    @property
    def has_bound(self) -> bool:
        return "bound" in self._reports

    def replay(self, event: Event) -> None:
        """Apply an event, as another process does to finish a run that was killed."""
        if event.kind == "point":
            self.x, self.score = event.payload
        elif event.kind == "bound":
            self.ceiling = event.payload
        elif event.kind == "note":
            self._notes.update(event.payload)
        self._reports[event.kind] = event.payload
        if event.kind in ("point", "bound"):
            self._trace.append((event.time, self._objective(), self._bound()))

    def result(
        self, *, runtime: float, cpu_time: float, ending: str | None = None, message: str = ""
    ) -> Result:
        """The verdict. `ending` is the status of a run that did not end by itself."""
        if ending == "unsupported":
            return Result(ending, runtime=runtime, cpu_time=cpu_time, message=message)
        status, reason = self._verdict()
        x = None if status == "unbounded" else self.x
        objective = None if x is None else self._objective()
        bound = None if status in ("infeasible", "unbounded") else self._bound()
        if status == "relaxed":
            x = self._reports["relaxed"]
        criteria = memberships = ratio = None
        if x is not None:
            scores = [criterion.score(x) for criterion in self.program.criteria]
            criteria = [float(c.value_of(s)) for c, s in zip(self.program.criteria, scores, strict=True)]
            memberships = [
                float(mu(s)) for mu, s in zip(self.program.memberships, scores, strict=False)
            ] or None
        if memberships is not None and len(memberships) == 2 and memberships[0] > 0:
            ratio = memberships[1] / memberships[0]
        distance = None if objective is None or bound is None else float(gap(objective, bound))
        return Result(
            *(
                ending or status,
                objective,
                bound,
                distance,
                runtime,
                cpu_time,
                x,
                criteria,
                memberships,
                ratio,
            ),
            message=message or reason or self._reports.get("remark", ""),
            trace=self._trace,
            notes=self._notes,
        )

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

    def _closed_ceiling(self) -> float:
        """The bound, rounded down to the next value that an integral objective can take."""
        aim = self.program.aim
        if self.x is not None and self.program.is_integral and isinstance(aim, Fractile):
            whole = self.ceiling - aim.constant
            return float(np.floor(whole + TOLERANCE + 1e-12 * abs(whole))) + aim.constant
        return self.ceiling

    def _proves(self, score: float) -> bool:
        if not self.has_bound:
            return False
        room = 0.5 if self.program.is_integral else tolerance_at(score)
        return self._closed_ceiling() <= score + room

    def _objective(self) -> float | None:
        value = math.nan if self.x is None else float(self.program.aim.value_of(self.score))
        return value if math.isfinite(value) else None

    def _bound(self) -> float | None:
        ceiling = self._closed_ceiling()
        if self.x is not None and ceiling < self.score and not self._is_refuted():
            ceiling = self.score
        value = float(self.program.aim.value_of(ceiling)) if self.has_bound else math.nan
        return value if math.isfinite(value) else None

    def _is_refuted(self) -> bool:
        values = self.program.aim.value_of(np.array([self.score, self.ceiling]))
        return self.ceiling < self.score and not equal(*values)

    def _verdict(self) -> tuple[str, str]:
        reports, program = self._reports, self.program
        if "unbounded" in reports:
            if np.isfinite(program.upper - program.lower).all() or self.ceiling < math.inf:
                return "invalid", "it claimed that the problem is unbounded, but the objective has a bound"
            return "unbounded", ""
        if self.x is not None:
            if "infeasible" in reports:
                return "invalid", "it claimed that the problem is infeasible, but offered a valid point"
            if self._is_refuted():
                return "invalid", "its own point is better than its bound"
            return "optimal" if self.is_proved else "feasible", ""
        if "infeasible" in reports:
            return "infeasible", ""
        if "rejected" in reports:
            return "invalid", f"no offered point passed the recheck; in the first, {reports['rejected']}"
        return "relaxed" if "relaxed" in reports else "no_solution", ""
