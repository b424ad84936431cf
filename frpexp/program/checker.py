"""The recheck of a Program's points, and when a bound proves or contradicts one."""

import math
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.checker import Checker
from frpexp.core.errors import Infeasible
from frpexp.core.tolerances import NOISE, value_tolerance, whole_bound
from frpexp.program.repair import repaired

if TYPE_CHECKING:
    from frpexp.program.program import Program

_MOST_ROUNDING = 1e-6
"""No stored objective is taken for a rounding of one that differs by more than this share."""


class ProgramChecker(Checker):
    """Scores are those of the program's `aim`, on which probabilities do not saturate."""

    def __init__(self, program: "Program") -> None:
        self.sense = program.sense
        self._program = program

    def score(self, solution: Any) -> float:
        point = self._as_point(solution)
        if self._holds_exactly(point):
            return float(self._program.aim.score(point))
        if (fault := self._program.fault(point)) is not None:
            raise Infeasible(fault)
        return float(self._program.aim.score(self._program.rounded(point)))

    def freeze(self, solution: Any) -> Array:
        return self._program.rounded(self._as_point(solution))

    def freeze_relaxed(self, solution: Any) -> Array:
        return self._as_point(solution)

    def thaw(self, frozen: Array) -> Array:
        return frozen.copy()

    def same(self, one: Any, other: Any) -> bool:
        try:
            return bool((self.freeze(one) == self.freeze(other)).all())
        except Infeasible:
            return False

    def is_batch(self, solutions: Any) -> bool:
        try:
            return np.ndim(solutions) == 2
        except ValueError:
            return False

    def objective_of(self, score: float) -> float:
        return float(self._program.aim.value_of(score))

    def score_of(self, objective: float) -> float:
        return float(self._program.aim.score_of(objective))

    def tightened(self, bound: float) -> float:
        """The bound, rounded down to the next value that an integral objective can take."""
        if (step := self._program.value_step) and math.isfinite(bound):
            at_zero = float(self._program.aim.score(np.zeros(self._program.n)))
            return whole_bound((bound - at_zero) / step) * step + at_zero
        return bound

    def proves(self, solution: Array, score: float, bound: float) -> bool:
        if bound <= score or math.isinf(bound):
            return bound <= score
        return self.tightened(bound) <= score + self._program.tolerance(solution)

    def refutes(self, solution: Array, score: float, bound: float) -> bool:
        if self.tightened(bound) >= score:
            return False
        # A bound given as a probability has lost the digits of its argument, so the values must differ too.
        distance = abs(self.objective_of(score) - self.objective_of(self.tightened(bound)))
        return distance > self._objective_tolerance(solution)

    def reproduces(self, solution: Any, objective: float, stored: float) -> bool:
        x = self.freeze(solution)
        lower = self.objective_of(float(self._program.aim.score(x)) - self._program.tolerance(x))
        return objective == stored or abs(objective - stored) < min(
            abs(objective - lower), _MOST_ROUNDING * (1 + abs(stored))
        )

    def is_bounded(self) -> bool:
        return bool(np.isfinite(self._program.upper - self._program.lower).all())

    def details(self, solution: Array) -> dict[str, Any]:
        """Each objective's criterion and membership, and the ratio Δ = μ₂/μ₁ of a two-level problem."""
        program = self._program
        scores = [criterion.score(solution) for criterion in program.criteria]
        criteria = [float(c.value_of(s)) for c, s in zip(program.criteria, scores, strict=True)]
        grades = [float(membership.at(solution)) for membership in program.memberships]
        ratio = grades[1] / grades[0] if len(grades) == 2 and grades[0] > 0 else None
        # A relaxation's point has no objective.
        is_exact = self._holds_exactly(solution)
        is_valid = is_exact or not program.fault(solution)
        tolerance = self._objective_tolerance(solution, is_exact=is_exact) if is_valid else None
        found = {"criteria": criteria, "memberships": grades or None, "ratio": ratio}
        return found | {"objective_tolerance": tolerance}

    def _holds_exactly(self, x: Array) -> bool:
        return self._program.min_satisfaction is None and self._program.region.holds_exactly(x)

    def _objective_tolerance(self, x: Array, *, is_exact: bool = False) -> float:
        """By how much the objective of a valid point must pass a bound to refute it.

        A point that needs the tolerance of a row counts only for the value that it keeps once repaired.
        """
        program = self._program
        score = strict_score = float(program.aim.score(x))
        if not is_exact and program.region.overshoot(x) > NOISE:
            strict = repaired(program.region, x)
            if strict is None or program.region.overshoot(strict) > NOISE:
                return sys.float_info.max
            strict_score = min(score, float(program.aim.score(strict)))
        objective = self.objective_of(score)
        if not math.isfinite(objective):
            return 0.0
        distance = abs(objective - self.objective_of(strict_score - program.tolerance(x)))
        return min(
            distance if program.is_integral else max(distance, value_tolerance(objective)), sys.float_info.max
        )

    def _as_point(self, x: Any) -> Array:
        n = self._program.n
        try:
            point = np.array(x, dtype=float)
        except (TypeError, ValueError):
            raise Infeasible(f"a point is {n} numbers, got a {type(x).__name__}") from None
        if point.shape != (n,):
            raise Infeasible(f"a point is {n} numbers, got the shape {point.shape}")
        return point
