"""The range in which a solver's word on an integer or nonconvex problem is repeated as ours.

Such a claim has no certificate. But a solver errs only within its tolerances, and they cannot change the
answer while the smallest step of the model is well above them. The measure of that is the *spread* of what
the solver sees: the largest ratio of two entries of one row, where a row of whole numbers also counts its
common divisor as an entry, or the size of an integer variable.
"""

from typing import NamedTuple

import numpy as np

from frpexp.backends.scaling import Scaled
from frpexp.backends.subproblem import Settings, Subproblem
from frpexp.core.arrays import Array, Mask
from frpexp.program.rows import by_row, row_of_entries

USUAL_SPREAD = 1e5
"""A tenth of the inverse of solvers' usual tolerance, 1e-6."""

TIGHT_SPREAD = 1e7
"""The same for their smallest tolerance, 1e-9, with a wider margin since they are less tested there."""

CONFIRMED_SPREAD = 1e9
"""Up to this, two solvers that agree are believed. Beyond it they drop the same coefficients."""

NEGLIGIBLE = 1e-10
"""An entry whose whole effect is this share of its row's largest is within the row's own tolerance."""

SQUARED = 100.0
"""An integer variable in a risk is squared, and counts as this many times its size."""

VISIBLE_COST = 1e-7
"""Solvers may overlook a cost under this share of the largest."""

SLACK_RESOLUTION = 1e-10
"""The share of its row's largest entry to which a slack variable is believed."""


class Spread(NamedTuple):
    """A ratio, and the row or variable that has it."""

    ratio: float
    place: str

    @property
    def doubt(self) -> str:
        """What to tell the user."""
        return (
            f"no proof: the numbers of {self.place} span a factor of {self.ratio:.0e}, "
            "at which a solver's tolerances can change its answer"
        )


def widest_spread(original: Subproblem, scaled: Scaled, y: Array | None = None) -> Spread:
    """The spread of `scaled`, which was made from `original`. `y` is the solver's point, if it has one."""
    problem = scaled.subproblem
    counted = np.ones(problem.n, dtype=bool)
    counted[-1] = original.slack is None
    extent = np.abs(scaled.ranges).max(axis=0)
    spreads = [Spread(1.0, "the objective"), _of_rows(original, scaled, counted, extent)]
    sizes = scaled.magnitudes if y is None else np.maximum(scaled.magnitudes, np.abs(y))
    for cone in problem.cones:
        assert cone.risk is not None
        place = f"the constraint {cone.name}" if cone.name else "the objective"
        spreads.append(Spread(_ratio(cone.sizes * counted, extent), place))
        std = np.sqrt(cone.risk.variances)
        if cone.weight < 0:
            # A variance that a solver drops relaxes a convex cone, but tightens this one.
            spreads.append(Spread(_ratio(std, extent[: len(std)]) ** 2 / SQUARED, place))
        squared = np.pad(std > 0, (0, problem.n - len(std))) & problem.integer
        spreads.append(_of_variables(original, SQUARED * sizes * squared))
    return max([*spreads, _of_variables(original, sizes * counted)], key=lambda each: each.ratio)


def too_large(subproblem: Subproblem, sizes: Array, *, squared: bool) -> Mask:
    """The integer variables whose `sizes` are out of the range, or with `squared` their squares."""
    in_risk = np.zeros(subproblem.n, dtype=bool)
    for cone in subproblem.cones if squared else ():
        assert cone.risk is not None
        in_risk[: cone.risk.n] |= cone.risk.variances > 0
    return subproblem.integer & (np.where(in_risk, SQUARED, 1.0) * sizes > TIGHT_SPREAD)


def hidden_gain(original: Subproblem, scaled: Scaled, settings: Settings, y: Array | None) -> float:
    """How much of the scaled objective a solver can overlook even inside the range."""
    costs = np.abs(scaled.subproblem.objective)
    if original.slack is not None:
        is_exact = y is not None and original.terms(scaled.point(np.round(y, 9))) == 0
        return 0.0 if is_exact else SLACK_RESOLUTION * costs[-1]
    least = VISIBLE_COST * costs.max()
    small = (costs > 0) & (costs < least)
    hidden = float(costs[small] @ (scaled.ranges[1] - scaled.ranges[0])[small])
    # Whole values must be told apart to their last digit, however large they are.
    if y is not None and settings.relative_gap == 0:
        step, terms = settings.absolute_gap * scaled.objective_factor, float(costs @ np.abs(y))
        if step < least or step < NEGLIGIBLE * terms:
            hidden += VISIBLE_COST * max(terms, costs.max())
    return hidden


def objective_spread(scaled: Scaled, settings: Settings) -> float:
    """The largest cost over the smallest, or over the step to which whole values must be told apart."""
    costs = np.abs(scaled.subproblem.objective)
    if np.count_nonzero(costs) <= 1:
        return 1.0
    step = settings.absolute_gap * scaled.objective_factor if settings.relative_gap == 0 else np.inf
    return float(costs.max() / min(costs[costs > 0].min(), step or np.inf))


def _ratio(sizes: Array, extent: Array) -> float:
    used = sizes > 0
    relevant = sizes[used][sizes[used] * extent[used] > NEGLIGIBLE * sizes.max()]
    return float(sizes.max() / relevant.min()) if len(relevant) else 1.0


def _of_variables(original: Subproblem, sizes: Array) -> Spread:
    j = int(np.argmax(sizes))
    return Spread(
        float(sizes[j]), f"the variable {original.names[j]}" if j < len(original.names) else "a variable"
    )


def _of_rows(original: Subproblem, scaled: Scaled, counted: Array, extent: Array) -> Spread:
    problem = scaled.subproblem
    matrix, m = problem.matrix, problem.matrix.shape[0]
    if not matrix.nnz:
        return Spread(1.0, "the objective")
    row, column = row_of_entries(matrix), matrix.indices
    sizes = np.abs(matrix.data) * counted[column]
    largest = by_row(np.maximum, matrix, sizes, 0.0)
    relevant = sizes * np.minimum(extent[column], 1e100) > NEGLIGIBLE * largest[row]
    smallest = by_row(np.minimum, matrix, np.where(relevant, sizes, np.inf), np.inf)
    # A row of whole numbers must hold to the last unit of its common divisor.
    own = len(scaled.row_factors)
    whole = np.append(original.region.whole_rows, np.zeros(m - own, dtype=bool))
    factors = np.append(scaled.row_factors, np.ones(m - own))
    units = np.round(sizes * factors[row] * whole[row]).astype(np.int64)
    smallest = np.where(whole, by_row(np.gcd, matrix, units, 1).clip(1) / factors, smallest)
    # A demand that is tiny beside the entries of continuous variables is met by a solver's 0.
    demand = np.maximum(problem.row_lower, -problem.row_upper)
    has_continuous = np.bincount(row, ~problem.integer[column], m) > 0
    is_demand = (demand > 0) & has_continuous & (np.bincount(row, ~counted[column], m) == 0)
    smallest = np.where(is_demand, np.minimum(smallest, demand), smallest)
    ratios = np.where(
        np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper), largest / smallest, 0.0
    )
    i = int(np.argmax(ratios))
    names = original.row_names
    return Spread(float(ratios[i]), f"the constraint {names[i]}" if i < len(names) else "the objective")
