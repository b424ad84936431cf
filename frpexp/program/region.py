"""A feasible region, and the recheck of a point against it."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import (
    LARGEST_WHOLE,
    TOLERANCE,
    is_whole,
    row_tolerance,
    whole_limit,
)
from frpexp.program.bounds import linear_relaxations, propagate
from frpexp.program.cone import Cone, weighted
from frpexp.program.magnitudes import typical_magnitudes
from frpexp.program.rows import row_of_entries, signed_rows, stacked

DENSE_ENTRIES = 50_000
"""Up to this size a dense matrix multiplies one point much sooner than a sparse one."""


IDLE_FACTOR = 1000
"""A variable's bounds are idle if they are this many times as far apart as the rows allow."""


class Misses(NamedTuple):
    """By how much a point, or each row of a batch, misses each constraint; 0 within the tolerance."""

    integrality: Array
    bounds: Array
    rows: Array
    cones: Array


@dataclass(frozen=True, eq=False)
class Region:
    """The points with lower ≤ x ≤ upper and row_lower ≤ matrix·x ≤ row_upper that meet the `cones`.

    `matrix` is in CSR form, and `integer` marks the variables that take whole values.
    """

    lower: Array
    upper: Array
    integer: Mask
    matrix: Any
    row_lower: Array
    row_upper: Array
    cones: tuple[Cone, ...]

    @property
    def n(self) -> int:
        """The number of variables."""
        return len(self.lower)

    @property
    def binary(self) -> Mask:
        """Which variables are 0-1."""
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    def is_made_as(self, other: "Region") -> bool:
        """Whether both consist of the very same arrays and cones."""
        mine, theirs = (
            (each.lower, each.upper, each.integer, each.matrix, each.row_lower, each.row_upper, *each.cones)
            for each in (self, other)
        )
        return len(mine) == len(theirs) and all(map(operator.is_, mine, theirs))

    @cached_property
    def whole_rows(self) -> Mask:
        """Which rows have only whole coefficients on integer variables, and so must hold exactly."""
        matrix = self.matrix
        other = (matrix.data != 0) & ~(is_whole(matrix.data) & self.integer[matrix.indices])
        return np.asarray(np.bincount(row_of_entries(matrix)[other], minlength=matrix.shape[0]) == 0)

    @cached_property
    def row_limits(self) -> tuple[Array, Array]:
        """`row_lower` and `row_upper`, rounded inward on the whole rows."""
        whole = self.whole_rows
        return (
            np.where(whole, -whole_limit(-self.row_lower), self.row_lower),
            np.where(whole, whole_limit(self.row_upper), self.row_upper),
        )

    @cached_property
    def implied_bounds(self) -> tuple[Array, Array]:
        """The bounds as the constraints tighten them, one at a time. They cross if the region is empty."""
        rows = self.inequalities(linear_relaxations(self.cones, self.lower))
        return propagate(*rows, self.lower, self.upper, self.integer)

    @cached_property
    def working_bounds(self) -> tuple[Array, Array]:
        """The bounds as they were given, except that an idle one is replaced by the implied one."""
        if self.integer.all() and (self.upper - self.lower <= IDLE_FACTOR).all():
            return self.lower, self.upper
        lower, upper = self.implied_bounds
        if (lower > upper).any():
            return self.lower, self.upper
        width = self.upper - self.lower
        idle = np.isfinite(width) & (width > IDLE_FACTOR * np.maximum(upper - lower, self.integer))
        return np.where(idle, lower, self.lower), np.where(idle, upper, self.upper)

    @cached_property
    def magnitudes(self) -> Array:
        """The typical size of each variable, in its own unit."""
        if self.binary.all():
            return np.ones(self.n)
        rows = self.inequalities([Cone(cone.sizes, cone.limit) for cone in self.cones])
        return typical_magnitudes(*rows, *self.implied_bounds, self.integer)

    def inequalities(self, extra: Sequence[Cone] = ()) -> tuple[Any, Array]:
        """The linear rows, and the linear cones in `extra`, as (A, b) of A·x ≤ b, with A in CSR form."""
        matrix, limits = self._one_sided
        if not extra:
            return matrix, limits
        more = np.array([cone.coefficients for cone in extra])
        return stacked(matrix, more), np.append(limits, [cone.limit for cone in extra])

    def rounded(self, x: Array) -> Array:
        """`x` with its integer variables at the nearest whole numbers."""
        return np.where(self.integer, np.round(x), x) + 0.0

    def denoised(self, given: Array, *, touching: bool = False) -> Array:
        """`given` without a solver's noise: rounded, and moved onto the bounds that it barely crosses.

        With `touching`, a value is also moved onto a bound that it nearly touches from inside.
        """
        x = self.rounded(given)
        if self.integer.all() or not (touching or ((x < self.lower) | (x > self.upper)).any()):
            return x
        for side, bound in ((1, self.lower), (-1, self.upper)):
            near = TOLERANCE * np.where(bound == 0, self.magnitudes, np.abs(bound))
            inside = side * (x - bound)
            moves = (inside >= -near) & (inside <= touching * np.minimum(near, 1e300))
            x = np.where(moves & np.isfinite(bound) & ~self.integer, bound, x)
        return x

    def rechecked(self, given: Array) -> tuple[Array, Misses]:
        """The point that stands for `given` once the noise is removed, and its misses. Takes a batch too."""
        if given.ndim > 1:
            return self._recheck(given)
        # On its way from a solver to the result, one point is asked about several times.
        if (key := given.tobytes()) not in self._last_recheck:
            self._last_recheck.clear()
            self._last_recheck[key] = self._recheck(given)
        x, misses = self._last_recheck[key]
        return x.copy(), misses

    @cached_property
    def _last_recheck(self) -> dict[bytes, tuple[Array, Misses]]:
        return {}

    def _recheck(self, given: Array) -> tuple[Array, Misses]:
        if given.ndim == 1 and self.holds_exactly(given):
            sizes = self.n, self.n, len(self.row_lower), len(self.cones)
            return given + 0.0, Misses(*map(np.zeros, sizes))
        x = self.denoised(given)
        misses = self._misses(given, x)
        if self.integer.all() or not any(part.any() for part in misses):
            return x, misses
        # A row such as x ≤ M·y has no terms to speak of at y = 0, so there only an exact 0 passes.
        moved = self.denoised(given, touching=True)
        passes = (sum(part.sum(axis=-1) for part in self._misses(given, moved)) == 0) & (
            sum(part.sum(axis=-1) for part in misses) != 0
        )
        passes = np.asarray(passes)[..., None]
        return np.where(passes, moved, x), Misses(*(np.where(passes, 0.0, part) for part in misses))

    def contains(self, x: Array) -> bool:
        """Whether one point passes the recheck."""
        return bool(np.isfinite(x).all()) and not any(part.any() for part in self.rechecked(x)[1])

    def holds_exactly(self, x: Array) -> bool:
        """Whether one point meets every constraint with no tolerance at all.

        Most offered points do, and this is several times quicker than the recheck, which they then pass
        unchanged. It is False where a row's sum could be too large for floating point to hold exactly.
        """
        if not np.abs(x).max(initial=0.0) * self._widest_row < LARGEST_WHOLE:
            return False
        activity, (low, high) = self._operators[0] @ x, self.row_limits
        return not (
            np.count_nonzero((x < self.lower) | (x > self.upper) | (self.integer & (np.rint(x) != x)))
            or np.count_nonzero((activity < low) | (activity > high))
            or not all(cone.excess(x) <= 0 for cone in self.cones)
        )

    def overshoot(self, x: Array) -> float:
        """The largest share of its terms by which `x` passes a limit; 0 if it needs no tolerance at all."""
        matrix, absolute = self._operators
        activity, (low, high) = matrix @ x, self.row_limits
        excess = np.append(np.maximum(low - activity, activity - high), [c.excess(x) for c in self.cones])
        if not (over := excess > 0).any():
            return 0.0
        terms = np.append(absolute @ np.abs(x), [cone.terms(x) for cone in self.cones])
        return float(np.max(excess[over] / np.maximum(terms[over], excess[over]), initial=0.0))

    @cached_property
    def _widest_row(self) -> float:
        """The largest sum of a row's absolute coefficients, and 1 at least."""
        return float(np.max(self._operators[1].sum(axis=1), initial=1.0))

    @cached_property
    def _one_sided(self) -> tuple[Any, Array]:
        above, below = np.isfinite(self.row_upper), np.isfinite(self.row_lower)
        if above.all() and not below.any():
            return self.matrix, self.row_upper
        rows = np.append(np.flatnonzero(above), np.flatnonzero(below))
        matrix = signed_rows(self.matrix, rows, np.where(np.arange(len(rows)) < above.sum(), 1.0, -1.0))
        return matrix, np.append(self.row_upper[above], -self.row_lower[below])

    @cached_property
    def _operators(self) -> tuple[Any, Any]:
        """The matrix and its absolute values, in the form that multiplies soonest."""
        matrix = self.matrix.toarray() if self.matrix.shape[0] * self.n <= DENSE_ENTRIES else self.matrix
        return matrix, abs(matrix)

    def _misses(self, given: Array, x: Array) -> Misses:
        fraction = np.where(self.integer, np.abs(given - x), 0.0)
        cones = np.reshape(
            [self._cone_miss(cone, x) for cone in self.cones], (len(self.cones), *x.shape[:-1])
        )
        return Misses(
            np.where(fraction <= TOLERANCE, 0.0, fraction),
            np.maximum(np.maximum(self.lower - x, x - self.upper), 0.0),
            self._row_misses(x),
            cones.T,
        )

    def _row_misses(self, x: Array) -> Array:
        matrix, absolute = self._operators
        (low, high), size = self.row_limits, np.abs(x)
        activity, terms = (matrix @ x.T).T, (absolute @ size.T).T
        miss: Array = np.maximum(np.maximum(low - activity, activity - high), 0.0)
        for *point, i in np.argwhere(self.whole_rows & (terms >= LARGEST_WHOLE) & np.isfinite(terms)):
            exact = _whole_sum(self.matrix[[i]].toarray()[0], x[tuple(point)])
            miss[(*point, i)] = max(_excess(-exact, -low[i]), _excess(exact, high[i]))
        if self.whole_rows.all():
            return miss
        continuous = 0.0 if self.integer.all() else (absolute @ (size * ~self.integer).T).T
        allowed = row_tolerance(np.where(activity > high, high, low), terms, continuous)
        return np.where(~self.whole_rows & (miss <= allowed), 0.0, miss)

    def _cone_miss(self, cone: Cone, x: Array) -> Any:
        used = cone.coefficients != 0
        if cone.risk is None and self.integer[used].all() and is_whole(cone.coefficients).all():
            return np.maximum(x @ cone.coefficients - whole_limit(cone.limit), 0.0)
        excess = cone.excess(x)
        if x.ndim == 1 and excess <= 0:
            return 0.0
        continuous = 0.0 if self.integer.all() else (np.abs(x) * ~self.integer) @ np.abs(cone.coefficients)
        if cone.risk is not None and np.isfinite(cone.weight) and not self.integer.all():
            moving = np.minimum(cone.risk(x * ~self.integer), cone.risk(x))
            continuous = continuous + weighted(abs(cone.weight), np.abs(moving - cone.risk(0 * x)))
        return np.where(excess <= row_tolerance(cone.limit, cone.terms(x), continuous), 0.0, excess)


def _whole_sum(coefficients: Array, x: Array) -> int:
    """a·x in Python's integers, which do not round."""
    return sum(int(a) * int(value) for a, value in zip(coefficients, x, strict=True) if a)


def _excess(activity: int, limit: float) -> float:
    return float(max(activity - int(limit), 0)) if np.isfinite(limit) else 0.0
