"""Optimising one of two criteria above a floor on the other, and keeping the points that nothing beats."""

import time
from functools import partial
from typing import NamedTuple

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.run import Run
from frpexp.methods.exact import prove
from frpexp.methods.lexicographic import best_within, break_tie, held
from frpexp.program import Program


class Found(NamedTuple):
    """A point with its two scores, on which more is better."""

    scores: tuple[float, float]
    x: Array


class Search:
    """`found` runs from the best first score to the best second. `is_proved` is false once a solve is not."""

    def __init__(self, program: Program, backend: str, time_limit: float) -> None:
        self.program = program
        self.found: list[Found] = []
        self.is_proved = True
        self.is_integral = [program.aiming_at(criterion).is_integral for criterion in program.criteria]
        self._prove = partial(prove, backend=backend)
        self._deadline = time.perf_counter() + time_limit

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - time.perf_counter())

    def solve(self, index: int, floor: float | None, start: Array | None = None) -> Run:
        """The finished run on criterion `index`, with the other one's score at `floor` or more."""
        floors = {} if floor is None else {1 - index: floor}
        run = best_within(
            self.program, index, floors, prove=self._prove, start=start, time_limit=self.remaining
        )
        if run.claim == "unbounded":
            raise InputError(f"objectives[{index}]: it is unbounded, so the front has no end")
        return run

    def outcome(self, run: Run) -> Found | None:
        """The point of a run that the front relies on."""
        self.is_proved &= run.is_settled
        return None if run.x is None else self.scored(run.x)

    def scored(self, x: Array) -> Found:
        first, second = (float(criterion.score(x)) for criterion in self.program.criteria)
        return Found((first, second), x)

    def efficient(self, index: int, floor: float | None = None) -> Found | None:
        """The best point for criterion `index` above the floor and, among its equals, for the other."""
        point = self.outcome(self.solve(index, floor))
        return None if point is None else self.untied(point, index)

    def untied(self, point: Found, index: int) -> Found:
        """The best point for the other criterion that is as good as `point` for criterion `index`."""
        floors = {index: held(self.program, index, point.x)}
        x, state = break_tie(self.program, 1 - index, floors, point.x, self._prove, self.remaining)
        self.is_proved &= state == "settled"
        return self.scored(x)

    def add(self, point: Found) -> bool:
        """Keep `point` unless one that is kept is as good, and drop those that it beats."""
        if any(self._covers(kept, point) for kept in self.found):
            return False
        others = [kept for kept in self.found if not self._covers(point, kept)]
        self.found = sorted([*others, point], key=lambda each: each.scores[1])
        return True

    def resolution(self, index: int, score: float) -> float:
        """How far apart two scores of a criterion must be to differ."""
        return 0.5 if self.is_integral[index] else self.program.criteria[index].tolerance(score)

    def _covers(self, one: Found, other: Found) -> bool:
        return all(one.scores[k] >= other.scores[k] - self.resolution(k, other.scores[k]) for k in (0, 1))
