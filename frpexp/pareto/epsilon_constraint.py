"""The ε-constraint method (Haimes, Lasdon and Wismer 1971): one criterion above floors on the others."""

import time
from functools import partial

import numpy as np

from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.methods.exact import prove
from frpexp.methods.proving.lexicographic import best_within, break_tie, held
from frpexp.pareto.archive import Archive, Scored
from frpexp.program import Program


class EpsilonConstraint:
    """The solves of one front, under one time limit.

    Floors are scores, one for each criterion, with −∞ where there is none. `is_proved` turns false once the
    front relies on a solve that was not proved.
    """

    def __init__(self, program: Program, backend: str, time_limit: float) -> None:
        self.program, self.archive = program, Archive(program)
        self.count = len(program.criteria)
        self.is_proved = True
        self._prove = partial(prove, backend=backend)
        self._deadline = time.perf_counter() + time_limit

    @property
    def remaining(self) -> float:
        """Seconds left."""
        return max(0.0, self._deadline - time.perf_counter())

    def floors(self, given: dict[int, float] | None = None) -> Array:
        """No floor on any criterion but those `given`."""
        return np.array([(given or {}).get(index, -np.inf) for index in range(self.count)])

    def best(self, index: int, floors: Array) -> Scored | None:
        """The best point for criterion `index` above the others' floors, or None if there is none."""
        start = self.archive.best_above(index, floors)
        others = {k: floor for k, floor in enumerate(floors.tolist()) if k != index and floor > -np.inf}
        run = best_within(
            self.program, index, others, prove=self._prove, start=start and start.x, time_limit=self.remaining
        )
        if run.claim == statuses.UNBOUNDED:
            raise _endless(index)
        self.is_proved &= run.is_settled
        return None if run.x is None else self.archive.scored(run.x)

    def efficient(self, index: int, floors: Array) -> Scored | None:
        """`best`, with its ties broken so that it is Pareto optimal."""
        point = self.best(index, floors)
        return None if point is None else self.untied(point, index)

    def untied(self, point: Scored, index: int) -> Scored:
        """Raise each criterion but `index` in turn, as far as it goes at no cost to any other."""
        x, others = point.x, [k for k in range(self.count) if k != index]
        for raised in others:
            floors = {k: held(self.program, k, x) for k in range(self.count) if k != raised}
            x, state = break_tie(self.program, raised, floors, x, self._prove, self.remaining)
            if state == "unbounded":
                raise _endless(raised)
            self.is_proved &= state == "settled"
        return self.archive.scored(x)


def _endless(index: int) -> InputError:
    return InputError(f"objectives[{index}]: it is unbounded, so the front has no end")
