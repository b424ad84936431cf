"""From a run's record in the journal to its cost in the race.

Each instance has a *reference*: its published best value, or else the first valid objective on it in the
order of the search. It never changes, and distances from it are signed, so a new record leaves every earlier
cost as it is.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from frpexp.analysis.reading.late_points import GRACE_SECONDS, GRACE_SHARE
from frpexp.core import statuses
from frpexp.core.budget import target_of
from frpexp.core.tolerances import equal
from frpexp.runners.plan.grid import Instance
from frpexp.runners.tuning.race import Score
from frpexp.runners.tuning.settings import DEVIATION, PRIMAL_INTEGRAL, TIME_TO_PROOF, TIME_TO_TARGET

_WORST_SHARE = 1.0
"""A failure counts as at least a deviation of 100%, or as a run that had no point until its limit."""
_PENALTY = 2.0
"""A run that never gets to its goal counts as this many times its limit (PAR2)."""
_SHORTEST_TIME = 1e-3
"""Seconds. Below this a time is mostly noise, which its logarithm would blow up."""
_WITHOUT_RESULT = (*statuses.FAILED, statuses.RELAXED, statuses.UNSUPPORTED)


class RunRecord(NamedTuple):
    """The header of a run's line in the journal, and a function that reads its trace."""

    header: Mapping[str, Any]
    trace: Callable[[], list[list[Any]]]


@dataclass
class _Known:
    """What the runs so far have shown of an instance. `sign` is 1 if it is minimised, and else −1."""

    sign: float = 1.0
    reference: float | None = None
    time_limit: float | None = None
    best: float | None = None
    proofs: list[tuple[float, Callable[[Score], None]]] = field(default_factory=list)


class Scorer:
    """Takes the runs in the order of the search. `target` is the deviation of `time_to_target`."""

    def __init__(self, metric: str, target: float) -> None:
        self.metric, self.target = metric, target
        self.is_time = metric in (TIME_TO_PROOF, TIME_TO_TARGET)
        self._instances: dict[str, _Known] = {}

    def reference(self, instance: Instance) -> float | None:
        return self._known(instance).reference

    def time_limit(self, instance: Instance) -> float | None:
        """The whole limit in seconds, once a run has shown it: it may depend on the instance's size."""
        return self._known(instance).time_limit

    def score(
        self, instance: Instance, record: RunRecord, cap: float | None, revise: Callable[[Score], None]
    ) -> Score:
        """The score of a run whose limit was lowered to `cap`, if to anything.

        `revise` is called with a new score if a later run refutes the proof that this one was timed by.
        """
        header, known = record.header, self._known(instance)
        objective = self._objective_in_time(record)
        self._learn(known, instance, header, objective, cap)
        if self.is_time:
            return self._timed(known, record, cap, revise)
        if header["status"] in (statuses.INFEASIBLE, statuses.UNBOUNDED) and known.best is None:
            # All that settle such an instance do equally well.
            return Score(0.0)
        if objective is None or known.reference is None:
            return Score(_WORST_SHARE, failed=True)
        if self.metric == DEVIATION:
            # This is the deviation itself while it is small, and its logarithm far beyond 100%. Otherwise
            # one instance whose reference happens to be near 0 would outweigh all the others.
            return Score(
                math.asinh(known.sign * (objective - known.reference) / (abs(known.reference) or 1.0))
            )
        assert self.metric == PRIMAL_INTEGRAL
        return Score(_mean_gap(_points(record), known.reference, known.sign, header["time_limit"]))

    def _known(self, instance: Instance) -> _Known:
        return self._instances.setdefault(instance.key, _Known())

    def _objective_in_time(self, record: RunRecord) -> float | None:
        header = record.header
        if header["status"] in _WITHOUT_RESULT or not math.isfinite(header.get("objective", math.nan)):
            return None
        if header["runtime"] <= _deadline(header.get("time_limit")):
            return float(header["objective"])
        return next((objective for _, objective in reversed(_points(record))), None)

    def _learn(
        self,
        known: _Known,
        instance: Instance,
        header: Mapping[str, Any],
        objective: float | None,
        cap: float | None,
    ) -> None:
        if "sense" not in header:
            return
        known.sign = sign = 1.0 if header["sense"] == "min" else -1.0
        if cap is None:
            known.time_limit = header.get("time_limit")
        if known.reference is None:
            published = [
                value for value in (instance.published, header.get("best_known")) if value is not None
            ]
            known.reference = min(published, key=lambda value: sign * value, default=objective)
        if objective is not None:
            # What a point gains through rounding or the slack of the rows refutes nothing.
            certain = sign * objective + header.get("objective_tolerance", 0.0)
            known.best = min(certain, math.inf if known.best is None else known.best)
            for claim, revise in known.proofs:
                if _refutes(known.best, claim):
                    revise(self._unfinished(known.time_limit or _SHORTEST_TIME))
            known.proofs = [proof for proof in known.proofs if not _refutes(known.best, proof[0])]

    def _timed(
        self, known: _Known, record: RunRecord, cap: float | None, revise: Callable[[Score], None]
    ) -> Score:
        header, status = record.header, record.header["status"]
        reached = None
        if self.metric == TIME_TO_PROOF and status in statuses.PROVED:
            # Infeasibility is the claim that every point is infinitely bad; unboundedness excludes none.
            unproved = math.inf if status == statuses.INFEASIBLE else -math.inf
            claim = known.sign * header["objective"] if status == statuses.OPTIMAL else unproved
            in_time = header["runtime"] <= _deadline(known.time_limit)
            if in_time and not _refutes(known.best, claim):
                reached = header["runtime"]
                known.proofs.append((claim, revise))
        elif self.metric == TIME_TO_TARGET and status not in _WITHOUT_RESULT:
            goal = target_of(known.reference, self.target, header["sense"])
            times = (
                time
                for time, objective in _points(record)
                if goal is not None and (known.sign * (objective - goal) <= 0 or equal(objective, goal))
            )
            reached = next(times, None)
        if reached is not None:
            return Score(math.log(max(reached, _SHORTEST_TIME)))
        if cap is not None and status not in statuses.FAULTY and header.get("runtime", 0) >= cap / 2:
            # The cap ended it. The methods stop a little ahead of their limits, hence the half.
            return self._unfinished(cap)._replace(capped=True)
        # A run that failed before its start does not know its limit, and a day is longer than most.
        return self._unfinished(known.time_limit or 86_400)

    @staticmethod
    def _unfinished(limit: float) -> Score:
        return Score(math.log(_PENALTY * limit), failed=True)


def _deadline(limit: float | None) -> float:
    """The last moment at which a point counts, as in the report."""
    return math.inf if limit is None else limit + max(GRACE_SHARE * limit, GRACE_SECONDS)


def _refutes(best: float | None, claim: float) -> bool:
    return best is not None and best < claim and not (math.isfinite(claim) and equal(best, claim))


def _points(record: RunRecord) -> list[tuple[float, float]]:
    """The time and the objective of each improvement that the run made by its deadline."""
    header = record.header
    points = [(time, objective) for time, objective, *_ in record.trace() if objective is not None]
    if not points and "objective" in header:
        points = [(header["runtime"], header["objective"])]
    return [point for point in points if point[0] <= _deadline(header.get("time_limit"))]


def _mean_gap(points: list[tuple[float, float]], reference: float, sign: float, limit: float) -> float:
    """Berthold's primal integral over the limit, with a gap that is negative beyond the reference."""
    total, gap, since = 0.0, 1.0, 0.0
    for time, objective in points:
        total += gap * (min(time, limit) - since)
        scale = max(abs(objective), abs(reference)) if reference else 1.0
        gap, since = max(-1.0, min(1.0, sign * (objective - reference) / scale)), min(time, limit)
    return (total + gap * (limit - since)) / limit
