"""What a run has found and claimed, and the status that follows from it."""

import math
from typing import Any, NamedTuple

from frpexp.core import statuses
from frpexp.core.checker import Checker
from frpexp.core.result import Result
from frpexp.core.tolerances import gap


class Event(NamedTuple):
    """One change to a Record, small enough to send to another process.

    `time` and `evaluations` are what the run had spent by then.
    """

    kind: str
    time: float
    payload: Any = None
    evaluations: int = 0


class Record:
    """The state of a run, as the sum of its events.

    Events are the only way to change it. So another process can rebuild the record of a run that was
    killed, and come to the same verdict.

    Attributes:
        x: The best valid point so far, or None.
        score: Its score, which is larger for a better point whatever the sense.
        score_bound: The least upper bound on all scores that the method has claimed.
        evaluations: The number of evaluations counted.
    """

    def __init__(self, checker: Checker) -> None:
        self.x: Any = None
        self.score = -math.inf
        self.score_bound = math.inf
        self.evaluations = 0
        self._checker = checker
        self._reports: dict[str, Any] = {}
        self._notes: dict[str, Any] = {}
        self._trace: list[tuple[float, float | None, float | None]] = []
        self._trace_evaluations: list[int] = []

    @property
    def ceiling(self) -> float:
        """The older name of `score_bound`."""
        return self.score_bound

    @property
    def is_proved(self) -> bool:
        """Whether the best point and the bound have met."""
        return self.x is not None and self._proves(*self._reports["point"])

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to search for."""
        return self.is_proved or self.claim is not None

    @property
    def claim(self) -> str | None:
        """`infeasible` or `unbounded`, if the method has said so."""
        return next(
            (kind for kind in (statuses.INFEASIBLE, statuses.UNBOUNDED) if kind in self._reports), None
        )

    @property
    def has_bound(self) -> bool:
        """Whether the method has claimed any bound."""
        return "bound" in self._reports

    @property
    def last_doubt(self) -> str:
        """The last reason that the method gave for having no proof, or nothing."""
        return str(self._reports.get("doubt", ""))

    def replay(self, event: Event) -> None:
        """Apply an event, as another process does to finish a run that was killed."""
        self.evaluations = max(self.evaluations, event.evaluations)
        if event.kind == "point":
            frozen, self.score = event.payload
            # The method may read `x` and write to it, so the result is made from the frozen point.
            self.x = self._checker.thaw(frozen)
        elif event.kind == "bound":
            self.score_bound = event.payload
        elif event.kind == "note":
            self._notes.update(event.payload)
        self._reports[event.kind] = event.payload
        if event.kind in ("point", "bound"):
            self._trace.append((event.time, self._objective(), self._bound()))
            self._trace_evaluations.append(event.evaluations)

    def result(
        self, *, runtime: float, cpu_time: float, ending: str | None = None, message: str = ""
    ) -> Result:
        """The verdict. `ending` is the status of a run that did not end by itself, and `message` says why."""
        spent: dict[str, Any] = {"runtime": runtime, "cpu_time": cpu_time}
        if ending == statuses.UNSUPPORTED:
            return Result(ending, message=message, **spent)
        spent |= {"notes": self._notes, "evaluations_counted": self.evaluations}
        if "failure" in self._reports and ending is None:
            # The method, or a library that it called, caught the exception and went on.
            ending, message = statuses.ERROR, self._reports["failure"]
        if self.x is not None and (doubt := self._checker.recheck(*self._reports["point"])):
            return Result(ending or statuses.INVALID, message=f"{message}\n{doubt}".lstrip(), **spent)

        status, reason = self._verdict()
        has_point = self.x is not None and status != statuses.UNBOUNDED
        x = self._checker.thaw(self._reports["point"][0]) if has_point else None
        if status == statuses.RELAXED:
            x = self._checker.thaw(self._reports["relaxed"])
        objective = self._objective() if has_point else None
        bound = None if status in (statuses.INFEASIBLE, statuses.UNBOUNDED) else self._bound()
        return Result(
            ending or status,
            objective,
            bound,
            gap=None if objective is None or bound is None else self._gap(objective, bound),
            x=x,
            message=message
            or reason
            or self._reports.get("remark", "" if self.is_settled else self.last_doubt),
            trace=self._trace,
            trace_evaluations=self._trace_evaluations,
            **spent,
            **({} if x is None else self._checker.details(x)),
        )

    def _proves(self, frozen: Any, score: float) -> bool:
        return self.has_bound and self._checker.proves(frozen, score, self.score_bound)

    def _gap(self, objective: float, bound: float) -> float:
        return 0.0 if self.is_proved and not self._is_refuted() else float(gap(objective, bound))

    def _is_refuted(self) -> bool:
        return self._checker.refutes(self._reports["point"][0], self.score, self.score_bound)

    def _objective(self) -> float | None:
        value = math.nan if self.x is None else self._checker.objective_of(self.score)
        return value if math.isfinite(value) else None

    def _bound(self) -> float | None:
        if not self.has_bound:
            return None
        bound = self.score_bound
        if self.x is not None:
            bound = self._checker.tightened(bound)
            # A bound that rounding has put just below the point is shown as meeting it.
            if bound < self.score and not self._is_refuted():
                bound = self.score
        value = self._checker.objective_of(bound)
        return value if math.isfinite(value) else None

    def _verdict(self) -> tuple[str, str]:
        """The status of a run that ended by itself, and the reason if it is `invalid`."""
        reports = self._reports
        if statuses.UNBOUNDED in reports:
            if self._checker.is_bounded() or self.score_bound < math.inf:
                return (
                    statuses.INVALID,
                    "it claimed that the problem is unbounded, but the objective has a bound",
                )
            return statuses.UNBOUNDED, ""
        if self.x is not None:
            if statuses.INFEASIBLE in reports:
                return (
                    statuses.INVALID,
                    "it claimed that the problem is infeasible, but offered a valid point",
                )
            if self._is_refuted():
                return statuses.INVALID, "its own point is better than its bound"
            return statuses.OPTIMAL if self.is_proved else statuses.FEASIBLE, ""
        if statuses.INFEASIBLE in reports:
            return statuses.INFEASIBLE, ""
        if "rejected" in reports:
            return (
                statuses.INVALID,
                f"no offered point passed the recheck; in the first, {reports['rejected']}",
            )
        return statuses.RELAXED if "relaxed" in reports else statuses.NO_SOLUTION, ""
