"""The Program."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import ROUNDING, TOLERANCE
from frpexp.problem import Problem
from frpexp.program.checker import ProgramChecker
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion, Fractile
from frpexp.program.membership import Membership


class Relaxation(NamedTuple):
    """The best point found with integrality dropped, and a bound on the objective (None if unproved)."""

    x: Array
    bound: float | None


@dataclass(frozen=True, eq=False)
class Program:
    """Optimise `aim` over lower ≤ x ≤ upper, row_lower ≤ matrix·x ≤ row_upper and the `cones`.

    `memberships` is empty with one objective. `min_satisfaction` is a floor on the first of them.
    """

    problem: Problem
    lower: Array
    upper: Array
    integer: Mask
    matrix: Any
    row_lower: Array
    row_upper: Array
    row_names: Sequence[str]
    cones: tuple[Cone, ...]
    criteria: tuple[Criterion, ...]
    aim: Criterion
    memberships: tuple[Membership, ...] = ()
    min_satisfaction: float | None = None

    @property
    def n(self) -> int:
        return len(self.lower)

    @property
    def names(self) -> list[str]:
        return self.problem.variables.names

    @property
    def sense(self) -> str:
        """`max` or `min`: which way `objective` is better."""
        return "max" if self.aim.sign > 0 else "min"

    @cached_property
    def all_cones(self) -> tuple[Cone, ...]:
        """`cones`, and the level set that `min_satisfaction` asks for."""
        if self.min_satisfaction is None:
            return self.cones
        # A continuous optimum lies on this boundary, and must not use up the tolerance of the recheck.
        give = TOLERANCE * (0.99 if self.integer.all() else 0.05)
        return (*self.cones, *self.memberships[0].level_set(self.min_satisfaction - give))

    @property
    def is_linear(self) -> bool:
        """Whether it is one linear objective over linear rows."""
        linear = isinstance(self.aim, Fractile) and self.aim.risk is None
        return linear and all(cone.risk is None for cone in self.all_cones)

    @cached_property
    def is_integral(self) -> bool:
        """Whether any two objective values differ by a whole number."""
        if not isinstance(self.aim, Fractile) or self.aim.risk is not None:
            return False
        return bool(np.all(np.where(self.integer, self.aim.gain % 1, self.aim.gain) == 0))

    def objective(self, x: ArrayLike) -> Any:
        """The objective of a point, or of each row of a batch."""
        return np.asarray(self.aim.value(np.asarray(x, dtype=float)))[()]

    def violation(self, x: ArrayLike) -> Any:
        """By how much in all a point, or each row of a batch, misses the constraints; 0 if it is valid."""
        return sum(part.sum(axis=-1) for part in self._misses(np.asarray(x, dtype=float)))

    def feasible(self, x: ArrayLike) -> Any:
        """Whether a point, or each row of a batch, passes the recheck."""
        return self.violation(x) == 0

    def relaxation(self, time_limit: float | None = None) -> Relaxation | None:
        """The continuous relaxation's solution, or None if it has none or the time ran out first."""
        from frpexp.methods.relaxation import relaxed_solution

        return relaxed_solution(self, time_limit)

    @property
    def binary(self) -> Mask:
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    def rounded(self, x: Array) -> Array:
        return np.where(self.integer, np.round(x), x) + 0.0

    def fault(self, x: Array) -> str | None:
        """Why the point fails the recheck, or None if it passes."""
        if not np.isfinite(x).all():
            return f"{self.names[int(np.argmin(np.isfinite(x)))]} is not a finite number"
        labels: list[tuple[str, Sequence[str]]] = [
            ("{} is {:g} from a whole number", self.names),
            ("{} is {:g} outside its bounds", self.names),
            ("the constraint {} is missed by {:g}", self.row_names),
            ("the constraint {} is missed by {:g}", [cone.name for cone in self.cones]),
            ("{} is missed by {:g}", ["min_satisfaction"]),
        ]
        for part, (text, names) in zip(self._misses(x), labels, strict=False):
            if part.any():
                return text.format(names[int(np.argmax(part))], part.max())
        return None

    def _checker(self) -> ProgramChecker:
        """What a `Run` checks this program's points and bounds with."""
        return ProgramChecker(self)

    @cached_property
    def _rows(self) -> tuple[Any, Any]:
        """The matrix and its absolute values; dense when small, which is much quicker for one point."""
        matrix = self.matrix.toarray() if self.matrix.shape[0] * self.n <= 50_000 else self.matrix
        return matrix, abs(matrix)

    def _misses(self, given: Array) -> list[Array]:
        """By kind of constraint, how far each is missed; 0 within the tolerance."""
        x = self.rounded(given)
        size = np.abs(x)
        matrix, absolute = self._rows
        rows = (matrix @ x.T).T
        parts: list[tuple[Any, Any]] = [
            (np.abs(given - x), 0.0),
            (np.maximum(self.lower - x, x - self.upper), size),
            (np.maximum(self.row_lower - rows, rows - self.row_upper), (absolute @ size.T).T),
        ]
        if self.cones or self.min_satisfaction is not None:
            shape = (len(self.cones), *x.shape[:-1])
            excess = np.reshape([cone.excess(x) for cone in self.cones], shape)
            parts.append((excess.T, np.reshape([size @ np.abs(c.coefficients) for c in self.cones], shape).T))
        if self.min_satisfaction is not None:
            grade = self.memberships[0](self.criteria[0].score(x))
            parts.append((np.asarray(self.min_satisfaction - grade)[..., None], 0.0))
        return [np.where(miss <= TOLERANCE + ROUNDING * scale, 0.0, miss) for miss, scale in parts]

    def aiming_at(self, criterion: Criterion, within: Sequence[Cone] = ()) -> "Program":
        """The program of optimising one criterion over the same rows and `within`, with no decision."""
        cones = (*self.cones, *within)
        return replace(
            self, cones=cones, criteria=(criterion,), aim=criterion, memberships=(), min_satisfaction=None
        )

    def continuous(self) -> "Program":
        """The same with integrality dropped."""
        return replace(self, integer=np.zeros(self.n, dtype=bool))

    def box(self) -> tuple[Array, Array]:
        """The bounds, with infinite ones replaced by what the constraints imply, where they imply any."""
        if np.isfinite(self.lower).all() and np.isfinite(self.upper).all():
            return self.lower, self.upper
        from frpexp.backends.ranges import implied_box

        return implied_box(self)

    def inequalities(self, extra: Sequence[Cone] = ()) -> tuple[Any, Array]:
        """The linear rows, and the linear cones in `extra`, as (A, b) of A·x ≤ b, with A in CSR form."""
        above, below = np.isfinite(self.row_upper), np.isfinite(self.row_lower)
        more = sparse.csr_array(np.reshape([cone.coefficients for cone in extra], (len(extra), self.n)))
        matrix = sparse.vstack([self.matrix[above], -self.matrix[below], more], format="csr")
        return matrix, np.concatenate(
            [self.row_upper[above], -self.row_lower[below], [c.limit for c in extra]]
        )
