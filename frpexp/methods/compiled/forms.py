"""Criteria and cone rows in one shape: two linear forms and a variance."""

from typing import Any, NamedTuple

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.tolerances import ROUNDING, is_whole, row_tolerance, whole_limit
from frpexp.program.cone import Cone
from frpexp.program.criteria import HUGE, Criterion, Fractile, Reversed
from frpexp.program.degree import Degree
from frpexp.program.probabilities import FactorProbability, NormalProbability
from frpexp.program.risk import Risk
from frpexp.program.rows import by_row


class Form(NamedTuple):
    """The three numbers mean·x + constant, second·x and σ(x)², from which a score or a slack follows."""

    mean: Array
    constant: float
    second: Array | None = None
    risk: Risk | None = None

    def at(self, x: Array) -> Array:
        second = 0.0 if self.second is None else self.second @ x
        return np.array(
            [self.mean @ x + self.constant, second, 0.0 if self.risk is None else self.risk(x) ** 2]
        )

    def noise(self) -> Array:
        """For each of the three, the size below which it is only rounding error."""
        second = 0.0 if self.second is None else np.abs(self.second).max()
        variances = np.zeros(0) if self.risk is None else np.append(self.risk.variances, self.risk.constant)
        variance = 1e-7 * variances[variances > 0].min() if variances.any() else 0.0
        return np.array(
            [ROUNDING * (np.abs(self.mean).max() + abs(self.constant)), ROUNDING * second, variance]
        )


def criterion_form(criterion: Criterion) -> Form:
    if isinstance(criterion, Reversed):
        return criterion_form(criterion.original)
    if isinstance(criterion, Fractile | NormalProbability):
        return Form(criterion.gain, criterion.constant, None, criterion.risk)
    if isinstance(criterion, FactorProbability):
        return Form(criterion.gain, criterion.constant, criterion.loading)
    if isinstance(criterion, Degree):
        return Form(criterion.gain, criterion.constant, criterion.spread, criterion.risk)
    raise Unsupported(f"there is no compiled form of the criterion {type(criterion).__name__}")


def cone_form(cone: Cone) -> Form:
    """The row holds where the mean is at least weight·σ."""
    return Form(
        -cone.coefficients,
        float(np.clip(cone.limit + 0.9 * row_tolerance(cone.limit, 0.0), -HUGE, HUGE)),
        None,
        cone.risk,
    )


def lenient(matrix: Any, limits: Array) -> Array:
    """The limits of matrix·x ≤ limits over integer variables, with most of the room that the recheck gives.

    A row of whole numbers has none, but a fraction of a unit admits no point and absorbs rounding.
    """
    limits, sizes = np.clip(limits, -HUGE, HUGE), np.abs(matrix.data)
    whole = by_row(np.logical_and, matrix, is_whole(sizes), True)
    smallest = by_row(np.minimum, matrix, np.where(sizes > 0, sizes, HUGE), 0.0)
    room: Array = np.where(whole, whole_limit(limits) + 1e-3, limits + 0.9 * row_tolerance(limits, smallest))
    return room


def cone_weights(cones: list[Cone]) -> Array:
    """A row for each cone: its weight, and the noise of its variance."""
    rows = [(np.clip(cone.weight, -HUGE, HUGE), cone_form(cone).noise()[2]) for cone in cones]
    return np.array(rows, dtype=float).reshape(len(cones), 2)
