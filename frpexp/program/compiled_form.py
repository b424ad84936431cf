"""A criterion as plain numbers, from which the compiled heuristics compute its score.

A kernel cannot call Python or SciPy. It keeps three numbers for each criterion up to date as x changes (a
`Form`), and turns them into a score by one of four formulas. Whatever else the score depends on, such as
a distribution or a goal, is tabulated as a *curve*: an array with a row for each knot, rising in its first
column, between which the kernel interpolates. Curves only steer a search; the run scores what is offered.
"""

from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING
from frpexp.program.risk import Risk

FRACTILE, RATIO, FACTOR, DEGREE = range(4)
"""The formulas: mean − weight·σ; mean/σ; a curve at −mean/second; the level at which a margin reaches 0."""

HUGE = 1e100
"""Stands for infinity, which would turn products with 0 and differences into NaN."""

KNOTS = 4096
"""The knots of a smooth curve: enough for an error near 1e-6, and few enough to stay in the cache."""

SLOPE = 1e-7
"""How far a membership sinks below its floor, so that a search can find its way off that plateau."""

NO_CURVE = np.zeros((0, 3))

_VARIANCE_NOISE = 1e-7
"""The share of the smallest variance that repeated updates of σ² may leave behind where it should be 0."""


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
        variance = _VARIANCE_NOISE * variances[variances > 0].min() if variances.any() else 0.0
        return np.array(
            [ROUNDING * (np.abs(self.mean).max() + abs(self.constant)), ROUNDING * second, variance]
        )


class CompiledForm(NamedTuple):
    """The score is `sign` times the `formula` on the numbers of `form`, with its `weight` and `curve`."""

    formula: int
    form: Form
    weight: float = 0.0
    curve: Array = NO_CURVE
    sign: int = 1


class CompiledPart(NamedTuple):
    """One term of a minimum: a criterion's score, through the curve `goal` if it has one, plus `offset`."""

    criterion: CompiledForm
    goal: Array = NO_CURVE
    offset: float = 0.0


def curve_through(knots: Array, values: Array) -> Array:
    """The curve of one function. All curves have three columns, so that one array can hold them."""
    return np.column_stack([knots, values, np.zeros(len(knots))])
