"""Scaling a subproblem so that its numbers are near 1, and undoing that afterwards.

Solvers work to absolute tolerances, so in the user's units they may see noise or nothing at all. Continuous
columns are scaled to their typical magnitudes, and rows and the objective to the geometric mean of their
extreme entries. All factors are powers of two, or the common divisor of whole numbers, so no digit is lost.
Fixed variables are moved into the limits first, since their coefficients would distort the factors.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from frpexp.backends.subproblem import ANY_POINT, Settings, Subproblem
from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import NOISE
from frpexp.program.cone import Cone
from frpexp.program.risk import Risk
from frpexp.program.rows import by_row, row_of_entries, with_entries

LARGEST_ENTRY = 2.0**20
"""No entry is scaled to more than this, however small the others."""

MIDDLE_ENTRY, MIDDLE_COST = 16.0, 1024.0
"""Where the entries of a row, and the costs of an integer program, are centred: above 1, so that a solver's
1e-6 is less than our share of 1e-6."""

NARROW = 1e-3
"""A variable whose range is this share of its distance from 0 is measured from its bound."""

IDLE_IN_CONTINUOUS, IDLE_IN_INTEGER = 1e4, 1e7
"""A limit this many times the typical size is left out, which can only relax. An interior
point method loses accuracy to it sooner than a simplex method. If a point breaks it, we solve again."""

LARGEST_OFFSET = 1e12
"""A solver gets the objective's constant, for its relative gap, up to this size."""


@dataclass(frozen=True, eq=False)
class Scaled:
    """`subproblem` is what the solver sees: its y stands for x = shift + units·y.

    `ranges` are the bounds on y that the rows imply, and `magnitudes` its typical sizes. `row_errors` and
    `cone_errors` are the most by which moving variables into the limits has rounded those.
    """

    subproblem: Subproblem
    shift: Array
    units: Array
    row_factors: Array
    objective_factor: float
    offset: float
    ranges: tuple[Array, Array]
    magnitudes: Array
    row_errors: Array
    cone_errors: Array

    @property
    def has_impossible_row(self) -> bool:
        """Whether a row that is left without a variable is broken."""
        problem = self.subproblem
        miss = np.maximum(problem.row_lower, -problem.row_upper)
        return bool(((np.diff(problem.matrix.indptr) == 0) & (miss > self.row_errors)).any())

    def point(self, y: Array) -> Array:
        """The point that a solver's `y` stands for."""
        return self.shift + self.units * y[: len(self.units)]

    def value(self, scaled_value: float) -> float:
        """The objective that a solver's value stands for."""
        return (scaled_value - self.subproblem.offset) / self.objective_factor + self.offset

    def settings(self, settings: Settings) -> Settings:
        """`settings` in the solver's units."""
        on_point, start, gap = settings.on_point, settings.start, settings.absolute_gap
        return replace(
            settings,
            absolute_gap=gap if gap >= ANY_POINT else min(gap * self.objective_factor, ANY_POINT / 2),
            start=None
            if start is None
            else (start - self.shift) / np.where(self.units > 0, self.units, np.inf),
            on_point=on_point and (lambda y: on_point(self.point(y))),
        )

    def cone(self, cone: Cone) -> Cone:
        """A further cone in the solver's units. No variable of its risk may have been shifted."""
        return _scaled_cone(cone, self.units, self.shift, {})[0]


def scaled(subproblem: Subproblem, sizes: Array | None = None, *, keep: Mask | None = None) -> Scaled:
    """Scale `subproblem`. `sizes`, where positive and finite, replace the variables' typical magnitudes.

    The variables in `keep` are not shifted.
    """
    shift, fixed = _shifts(subproblem, keep)
    moved, row_errors = _shifted(subproblem, shift, fixed)
    magnitudes = moved.region.magnitudes
    if sizes is not None:
        magnitudes = np.where((sizes > 0) & np.isfinite(sizes) & (shift == 0), sizes, magnitudes)
    units = np.where(subproblem.integer, 1.0, power_of_two(magnitudes))
    if subproblem.slack is not None and not fixed[-1]:
        units[-1] = magnitudes[-1] = _slack_unit(subproblem, units * ~fixed)
    magnitudes = magnitudes / units

    matrix = moved.matrix
    entries = matrix.data * units[matrix.indices]
    is_slack = (matrix.indices == subproblem.n - 1) & (subproblem.slack is not None)
    factors = _row_factors(matrix, np.abs(entries) * ~is_slack, moved.region.whole_rows)
    # Dividing by a common divisor is exact, where multiplying by its inverse is not.
    entries = entries / factors[row_of_entries(matrix)]
    row_lower, row_upper = (limit / factors for limit in moved.region.row_limits)

    idle = IDLE_IN_CONTINUOUS if subproblem.is_continuous_convex else IDLE_IN_INTEGER
    reach = idle * by_row(np.add, matrix, np.abs(entries) * magnitudes[matrix.indices], 1.0)
    costs = moved.objective * units
    cost_factor = _objective_factor(costs, subproblem)
    offset = float(subproblem.objective @ shift) + subproblem.offset
    risks: dict[Risk, Risk] = {}
    cones = [_scaled_cone(cone, units * ~fixed, shift, risks) for cone in subproblem.cones]
    curved = [(cone, error) for cone, error in cones if cone.risk is not None]
    flat = [(cone, error) for cone, error in cones if cone.risk is None]
    inner = Subproblem(
        costs * cost_factor,
        *_without_idle(moved.lower / units, moved.upper / units, idle * magnitudes),
        subproblem.integer,
        with_entries(matrix, entries),
        *_without_idle(row_lower, row_upper, reach),
        offset=float(np.clip(offset * cost_factor, -LARGEST_OFFSET, LARGEST_OFFSET)),
        slack=None,
    ).with_cones([cone for cone, _ in (*flat, *curved)])
    low, high = moved.region.implied_bounds
    return Scaled(
        *(
            inner,
            shift,
            units * ~fixed,
            factors,
            cost_factor,
            offset,
            (low / units, high / units),
            magnitudes,
        ),
        np.append(row_errors / factors, [error for _, error in flat]),
        np.array([error for _, error in curved]),
    )


def power_of_two(values: Any) -> Any:
    """The nearest power of two to each positive value."""
    return np.exp2(np.round(np.log2(values)))


def _shifts(subproblem: Subproblem, keep: Mask | None) -> tuple[Array, Mask]:
    """From where each variable is measured, and which are fixed there. A risk cannot take every shift."""
    lower, upper = subproblem.lower, subproblem.upper
    shift = np.clip(0.0, lower, upper)
    moves = upper - lower <= NARROW * np.abs(shift)
    for cone in subproblem.cones:
        if (risk := cone.risk) is not None:
            absorbed = (lower == upper) & ((risk.factor is None) | (shift == 0))
            moves[: risk.n] &= (risk.variances == 0) | absorbed[: risk.n]
    if keep is not None:
        moves &= ~keep
    return shift * moves, moves & (lower == upper)


def _shifted(subproblem: Subproblem, shift: Array, fixed: Mask) -> tuple[Subproblem, Array]:
    """The subproblem in x − shift, without the columns of `fixed`, and the rounding error of each row."""
    matrix = subproblem.matrix
    if not (fixed.any() or shift.any()):
        return subproblem, np.zeros(matrix.shape[0])
    used, terms = matrix @ shift, abs(matrix) @ np.abs(shift)
    terms[subproblem.region.whole_rows & (terms < 2.0**53)] = 0.0
    row_lower, row_upper = (_remainder(limit, used, terms) for limit in subproblem.region.row_limits)
    free = (~fixed).astype(float)
    cones = [_cone_in_units(cone, free, shift, {})[0] for cone in subproblem.cones]
    moved = replace(
        subproblem,
        objective=subproblem.objective * free,
        lower=subproblem.lower - shift,
        upper=subproblem.upper - shift,
        matrix=with_entries(matrix, matrix.data * free[matrix.indices]),
        row_lower=row_lower,
        row_upper=row_upper,
        cones=tuple(cones),
    )
    return moved, 2 * NOISE * terms


def _remainder(limit: Any, used: Any, terms: Any) -> Any:
    """limit − used, which is 0 where it is only the rounding error of 0.3 − 0.1 − 0.2."""
    return np.where(np.abs(limit - used) <= NOISE * terms, 0.0, limit - used)


def _slack_unit(subproblem: Subproblem, units: Array) -> float:
    """The unit in which the slack variable weighs no more than the largest entry of any of its rows."""
    assert subproblem.slack is not None
    pairs = zip(subproblem.slack.cones, subproblem.slack.rates, strict=True)
    sizes = [(float((cone.sizes * units[:-1]).max()) or abs(cone.limit)) / rate for cone, rate in pairs]
    return float(power_of_two(min((size for size in sizes if 0 < size < np.inf), default=1.0)))


def _divisor(smallest: Any, largest: Any, middle: float) -> Any:
    """The power of two that centres entries from `smallest` to `largest` on `middle`; 1 if there are none."""
    largest = np.where(largest > 0, largest, middle)
    centre = np.sqrt(np.minimum(smallest, largest)) * np.sqrt(largest)
    return power_of_two(np.maximum(centre / middle, largest / LARGEST_ENTRY))


def _row_factors(matrix: Any, sizes: Array, whole: Mask) -> Array:
    """What each row is divided by. A row of whole numbers stays whole if it can: solvers use that."""
    largest = by_row(np.maximum, matrix, sizes, 0.0)
    smallest = by_row(np.minimum, matrix, np.where(sizes > 0, sizes, np.inf), np.inf)
    common = by_row(np.gcd, matrix, (sizes * whole[row_of_entries(matrix)]).astype(np.int64), 1).clip(1)
    stays_whole = whole & (largest <= LARGEST_ENTRY * common) & (largest > 0)
    return np.asarray(np.where(stays_whole, common, _divisor(smallest, largest, MIDDLE_ENTRY)))


def _objective_factor(costs: Array, subproblem: Subproblem) -> float:
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return 1.0
    if subproblem.is_continuous_convex:
        return float(1 / _divisor(sizes.min(), sizes.max(), 1.0))
    if (sizes % 1 == 0).all() and sizes.max() <= LARGEST_ENTRY and not costs[~subproblem.integer].any():
        return 1.0
    return float(1 / _divisor(sizes.min(), sizes.max(), MIDDLE_COST))


def _cone_in_units(cone: Cone, units: Array, shift: Array, risks: dict[Risk, Risk]) -> tuple[Cone, float]:
    """The cone in y, and the rounding error of its limit. `risks` keeps a shared risk shared."""
    risk = cone.risk
    if risk is not None and risk not in risks:
        risks[risk] = risk.in_units(units, shift)
    terms = float(cone.terms(shift)) if shift.any() else 0.0
    moved = Cone.of(
        cone.coefficients * units,
        cone.limit - float(cone.coefficients @ shift),
        cone.weight,
        risk and risks[risk],
    )
    limit = float(_remainder(moved.limit, 0.0, terms))
    return replace(moved, limit=limit, name=cone.name), 2 * NOISE * terms


def _scaled_cone(cone: Cone, units: Array, shift: Array, risks: dict[Risk, Risk]) -> tuple[Cone, float]:
    moved, error = _cone_in_units(cone, units, shift, risks)
    sizes = moved.sizes
    # The entries are squared on their way to a solver, so here the largest is what matters.
    divisor = float(power_of_two((sizes.max() or abs(moved.limit) or MIDDLE_ENTRY) / MIDDLE_ENTRY))
    return moved.scaled(1 / divisor), error / divisor


def _without_idle(lower: Array, upper: Array, reach: Array) -> tuple[Array, Array]:
    return np.where(lower < -reach, -np.inf, lower), np.where(upper > reach, np.inf, upper)
