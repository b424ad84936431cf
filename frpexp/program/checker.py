"""The recheck of a Program's points, and when a bound proves or contradicts one."""

from typing import TYPE_CHECKING, Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.checker import Checker
from frpexp.core.errors import Infeasible
from frpexp.core.tolerances import TOLERANCE, equal, tolerance_at
from frpexp.program.criteria import Fractile

if TYPE_CHECKING:
    from frpexp.program.program import Program


class ProgramChecker(Checker):
    """Scores are those of the program's `aim`, on which probabilities do not saturate."""

    def __init__(self, program: "Program") -> None:
        self.sense = program.sense
        self._program = program

    def score(self, solution: Any) -> float:
        point = self._as_point(solution)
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
        aim = self._program.aim
        if self._program.is_integral and isinstance(aim, Fractile):
            whole = bound - aim.constant
            return float(np.floor(whole + TOLERANCE + 1e-12 * abs(whole))) + aim.constant
        return bound

    def proves(self, score: float, bound: float) -> bool:
        slack = 0.5 if self._program.is_integral else tolerance_at(score)
        return self.tightened(bound) <= score + slack

    def refutes(self, score: float, bound: float) -> bool:
        return bound < score and not equal(*self._program.aim.value_of(np.array([score, bound])))

    def is_bounded(self) -> bool:
        return bool(np.isfinite(self._program.upper - self._program.lower).all())

    def details(self, solution: Array) -> dict[str, Any]:
        """Each objective's criterion and membership, and the ratio Δ = μ₂/μ₁ of a two-level problem."""
        program = self._program
        scores = [criterion.score(solution) for criterion in program.criteria]
        criteria = [float(c.value_of(s)) for c, s in zip(program.criteria, scores, strict=True)]
        grades = [float(mu(s)) for mu, s in zip(program.memberships, scores, strict=False)]
        ratio = grades[1] / grades[0] if len(grades) == 2 and grades[0] > 0 else None
        return {"criteria": criteria, "memberships": grades or None, "ratio": ratio}

    def _as_point(self, x: Any) -> Array:
        n = self._program.n
        try:
            point = np.array(x, dtype=float)
        except (TypeError, ValueError):
            raise Infeasible(f"a point is {n} numbers, got a {type(x).__name__}") from None
        if point.shape != (n,):
            raise Infeasible(f"a point is {n} numbers, got the shape {point.shape}")
        return point
