"""What a solve has found and claimed, and the status that follows from it."""

import math
from typing import Any, NamedTuple

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.result import Result
from frpexp.core.tolerances import TOLERANCE, equal, gap, tolerance_at
from frpexp.program import Program
from frpexp.program.criteria import Fractile


class Event(NamedTuple):
    """One change to a Record, small enough to send to another process."""

    kind: str
    time: float
    payload: Any = None


class Record:
    """`x` is the best valid point so far.

    `score` is its score and `ceiling` the best proved bound on any score (see `frpexp.program.criteria`).
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.x: Array | None = None
        self.score = -math.inf
        self.ceiling = math.inf
        self._reports: dict[str, Any] = {}
        self._notes: dict[str, Any] = {}
        self._trace: list[tuple[float, float | None, float | None]] = []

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
            *(ending or status, objective, bound, distance, runtime, cpu_time),
            *(x, criteria, memberships, ratio),
            message=message or reason or self._reports.get("remark", ""),
            trace=self._trace,
            notes=self._notes,
        )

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
