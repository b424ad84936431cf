"""The route of `exact` for a linear objective and one chance row a·x + K·σ(x) ≤ b with independent weights.

The variance σ² is linear in 0-1 variables, and on a range [low, high] of σ the chord

    (σ² + low·high) / (low + high)

lies below σ. Outside the range it lies above. With the chord in the place of σ the row is a knapsack, whose
optimum bounds every point with σ in the range. If that optimum keeps the true row, the range is done. If not,
its σ is inside the range, which is split there, so that neither half admits that point again.

Invariant: every point better than the incumbent has its σ in a range that waits.
"""

import heapq
import math
from collections.abc import Iterator

import numpy as np

from frpexp.core.arrays import Array, Indices
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.core.tolerances import NOISE
from frpexp.methods.knapsack.items import Items
from frpexp.methods.knapsack.objective import Objective
from frpexp.methods.knapsack.solver import solve_knapsack
from frpexp.program import Program

MOST_COLUMNS = 200_000
"""A general integer variable with a risk takes a 0-1 column for each unit of its range."""


class _ChanceRow:
    """The row in columns on which its variance is linear.

    The column for the unit from x to x + 1 adds σⱼ²·(2x + 1). Later units add more, so a knapsack gains
    nothing by taking them out of order.
    """

    def __init__(self, program: Program, profits: Array) -> None:
        (self.cone,) = program.all_cones
        assert self.cone.risk is not None
        self.risk, variances = self.cone.risk, self.cone.risk.variances
        lower, upper = (
            (program.lower, program.upper) if program.binary.all() else program.region.implied_bounds
        )
        widths = np.maximum(upper - lower, 0.0)
        copies = np.where(variances > 0, widths, 1.0)
        if not np.isfinite(widths).all() or copies.sum() > MOST_COLUMNS:
            raise Unsupported(f"the dynamic program takes variables with {MOST_COLUMNS:,} values in all")
        self.base, self.owner = lower, np.repeat(np.arange(program.n), copies.astype(np.int64))
        unit = lower[self.owner] + np.arange(len(self.owner)) - (np.cumsum(copies) - copies)[self.owner]
        self.widths = np.where(variances > 0, 1.0, widths)[self.owner]
        self.profits, self.means = profits[self.owner], self.cone.coefficients[self.owner]
        self.variances = variances[self.owner] * (2 * unit + 1)
        self.base_profits, self.base_means = profits * lower, self.cone.coefficients * lower
        self.base_variance = float(variances @ lower**2 + self.risk.constant)
        least_mean = self.base_means.sum() + np.minimum(self.means, 0.0) @ self.widths
        self.terms = abs(self.cone.limit) + np.abs(self.base_means).sum() + abs(least_mean)
        self.lowest = float(self.risk(np.clip(0.0, lower, upper)))
        self.highest = min(
            float(self.risk(np.maximum(-lower, upper))),
            (self.cone.limit - least_mean + NOISE * self.terms) / self.cone.weight,
        )

    def knapsack(self, low: float, high: float) -> Items:
        """The problem under the chord from `low` to `high`. Where they are equal, that is a tangent."""
        slope = self.cone.weight / max(low + high, 1e-9 * self.risk.size * (high == 0))
        fixed = slope * (self.base_variance + low * high)
        limit = self.cone.limit - self.base_means.sum() - fixed + NOISE * (self.terms + fixed)
        weights, lower = self.means + slope * self.variances, np.zeros(len(self.owner))
        return Items.of(self.profits, weights, limit, lower, self.widths, self.base_profits)

    def point(self, items: Items, taken: Indices) -> Array:
        return self.base + np.bincount(self.owner, items.point(taken), len(self.base))


def search(program: Program, run: Run) -> Iterator[None]:
    """Search the ranges of σ, the one with the best bound first, pausing after each."""
    objective = Objective(program, run)
    row = _ChanceRow(program, objective.profits)
    waiting = [(-math.inf, row.lowest, max(row.lowest, row.highest))]
    closed = -math.inf
    while waiting:
        negative_bound, low, high = heapq.heappop(waiting)
        items = row.knapsack(low, high)
        if items.capacity >= 0:
            incumbent = objective.incumbent(items, row.point(items, np.arange(items.split)))
            yield from solve_knapsack(items, incumbent)
            if not incumbent.is_optimal:
                return
            bound = min(objective.score_bound(items, incumbent), -negative_bound)
            x = None if incumbent.taken is None else row.point(items, incumbent.taken)
            if x is None or (program.feasible(x) and run.offer(x)):
                closed = max(closed, bound)
            elif low < (sigma := float(row.risk(x))) < high:
                heapq.heappush(waiting, (-bound, low, sigma))
                heapq.heappush(waiting, (-bound, sigma, high))
                _offer_greedy(row, sigma, program, run)
            else:
                raise Unsupported("rounding keeps the dynamic program from cutting off a point")
        if (bound := max(closed, -waiting[0][0] if waiting else closed)) > -math.inf:
            run.bound_score(max(bound, run.score))
        elif run.x is None:
            run.infeasible()
        yield


def _offer_greedy(row: _ChanceRow, sigma: float, program: Program, run: Run) -> None:
    """A tangent lies above σ everywhere, so whatever fits under it keeps the true row."""
    items = row.knapsack(sigma, sigma)
    if items.capacity >= 0:
        x = row.point(items, np.arange(items.split))
        if program.aim.score(x) > run.score and program.feasible(x):
            run.offer(x)
