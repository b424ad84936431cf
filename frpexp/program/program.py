"""The Program."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frpexp.core import counting
from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import TOLERANCE
from frpexp.problem import Problem
from frpexp.program.checker import ProgramChecker
from frpexp.program.compiled_form import HUGE
from frpexp.program.cone import Cone
from frpexp.program.criteria import Criterion
from frpexp.program.membership import Membership
from frpexp.program.region import Region

SOLVER_SERVICES = {
    "box": "frpexp.backends.ranges:implied_box",
    "relaxation": "frpexp.methods.relaxation:relaxed_solution",
}
"""The two questions that users may ask a Program and only a solver can answer.

Solvers stand above this package, so they are found by name when first asked, as plug-ins are.
"""


class Relaxation(NamedTuple):
    """The best point found with integrality dropped, and a bound on the objective (None if unproved)."""

    x: Array
    bound: float | None


@dataclass(frozen=True, eq=False)
class Program:
    """The deterministic problem that a model makes of a Problem, and that a method solves.

    It asks to optimise `aim` over lower ≤ x ≤ upper, row_lower ≤ matrix·x ≤ row_upper and the `cones`.
    A method gets one as its first argument, and `frpexp.prepare` returns one. Its arrays are read-only.

    Attributes:
        problem: The problem as it was written.
        lower: Each variable's lower bound, which may be −∞.
        upper: Each variable's upper bound, which may be ∞.
        integer: A mask of the integer variables.
        matrix: The linear constraints, as a SciPy CSR array.
        row_lower: The lower limit of each row of `matrix`.
        row_upper: The upper limit of each row of `matrix`.
        row_names: The name of each row.
        cones: The constraints of the form a·x + K·σ(x) ≤ b.
        criteria: What the model makes of each objective.
        aim: What is optimised: the one criterion, or a combination of memberships.
        memberships: The memberships that the aim is made of, if it is.
        min_satisfaction: A floor on the first of those.

    Example:
        >>> program = frpexp.prepare("examples/hybrid-misses.yaml")
        >>> bool(program.feasible(program.lower)), bool(program.feasible(program.upper))
        (True, False)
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
        """The number of variables."""
        return len(self.lower)

    @property
    def names(self) -> list[str]:
        """The variables' names."""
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
        linear = self.aim.as_linear() is not None
        return linear and all(cone.risk is None for cone in self.all_cones)

    @cached_property
    def value_step(self) -> float:
        """The whole number of which any two objective values differ by a multiple, or 0 if there is none."""
        return self.aim.value_step(self.integer)

    @property
    def is_integral(self) -> bool:
        """Whether any two objective values differ by a whole number."""
        return self.value_step > 0

    @cached_property
    def region(self) -> Region:
        """The constraints as the user wrote them, without `min_satisfaction`."""
        rows = self.matrix, self.row_lower, self.row_upper
        return Region(self.lower, self.upper, self.integer, *rows, self.cones)

    @cached_property
    def whole_region(self) -> Region:
        """`region`, with `min_satisfaction` as a constraint."""
        return self.region if self.min_satisfaction is None else replace(self.region, cones=self.all_cones)

    def tolerance(self, x: Array, criterion: Criterion | None = None) -> float:
        """How far a score of the aim, or of another criterion, may be from that of `x` and still equal it."""
        if criterion is None:
            # A search asks this of its incumbent again and again, and some criteria take a millisecond.
            if (key := x.tobytes()) not in self._last_tolerance:
                self._last_tolerance.clear()
                self._last_tolerance[key] = self.tolerance(x, self.aim)
            return self._last_tolerance[key]
        if step := self.value_step if criterion is self.aim else criterion.value_step(self.integer):
            return step / 2
        score = float(criterion.score(x))
        if score == 0 and self.integer.all() and (used := np.flatnonzero(criterion.guide())).size:
            # A value of 0 has no share to take. Any other point has terms of one whole unit at least.
            unit = np.arange(self.n) == used[np.argmin(np.abs(criterion.guide()[used]))]
            return max(criterion.tolerance(score, x), criterion.tolerance(score, unit.astype(float)))
        return criterion.tolerance(score, x)

    @cached_property
    def _last_tolerance(self) -> dict[bytes, float]:
        return {}

    def objective(self, x: ArrayLike) -> Any:
        """The objective of a point, or of each row of a batch. Each point counts as an evaluation."""
        return np.asarray(self.aim.value(self._counted(x)))[()]

    def score(self, x: ArrayLike) -> Any:
        """What a local search should climb, for a point or each row of a batch.

        It is larger for a better objective, whatever the sense, and it still has a slope where a degree,
        a probability or a membership is flat. It takes no notice of the constraints. Each point counts as
        an evaluation.
        """
        return np.clip(self.aim.sloped_score(self._counted(x)), -HUGE, HUGE)[()]

    def _counted(self, x: ArrayLike) -> Array:
        points = np.asarray(x, dtype=float)
        counting.charge(self, points)
        return points

    def violation(self, x: ArrayLike) -> Any:
        """By how much in all a point, or each row of a batch, misses the constraints; 0 if it is valid."""
        return sum(part.sum(axis=-1) for part in self._rechecked(np.asarray(x, dtype=float))[1])

    def feasible(self, x: ArrayLike) -> Any:
        """Whether a point, or each row of a batch, passes the recheck."""
        return self.violation(x) == 0

    def relaxation(self, time_limit: float | None = None) -> Relaxation | None:
        """The continuous relaxation's solution, or None if it has none or the time ran out first."""
        found: Relaxation | None = resolve_name(SOLVER_SERVICES["relaxation"])(self, time_limit)
        return found

    @property
    def binary(self) -> Mask:
        """A mask of the 0-1 variables."""
        return self.region.binary

    def rounded(self, x: Array) -> Array:
        """The point that is rechecked and stored for `x`: the same without a solver's noise."""
        return self.region.rounded(x) if self.integer.all() else self.region.rechecked(x)[0]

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
        for part, (text, names) in zip(self._rechecked(x)[1], labels, strict=False):
            if part.any():
                return text.format(names[int(np.argmax(part))], part.max())
        return None

    def _checker(self) -> ProgramChecker:
        """What a `Run` checks this program's points and bounds with."""
        return ProgramChecker(self)

    def _rechecked(self, given: Array) -> tuple[Array, list[Array]]:
        """The point without its noise, and by kind of constraint how far it misses each."""
        x, misses = self.region.rechecked(given)
        if self.min_satisfaction is None:
            return x, list(misses)
        shortfall = np.asarray(self.min_satisfaction - self.memberships[0].at(x))[..., None]
        return x, [*misses, np.where(shortfall <= TOLERANCE, 0.0, shortfall)]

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
        lower, upper = self._box
        return lower.copy(), upper.copy()

    def inequalities(self, extra: Sequence[Cone] = ()) -> tuple[Any, Array]:
        """The linear rows, and the linear cones in `extra`, as (A, b) of A·x ≤ b, with A in CSR form."""
        matrix, limits = self.region.inequalities(extra)
        return matrix.copy(), limits.copy()

    @cached_property
    def _box(self) -> tuple[Array, Array]:
        if np.isfinite(self.lower).all() and np.isfinite(self.upper).all():
            return self.region.working_bounds
        box: tuple[Array, Array] = resolve_name(SOLVER_SERVICES["box"])(self)
        return box
