"""Constraints as the compiled heuristics hold them. Criteria bring their own form."""

from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.tolerances import is_whole, row_tolerance, whole_limit
from frpexp.program.compiled_form import HUGE, Form
from frpexp.program.cone import Cone
from frpexp.program.rows import by_row


def cone_form(cone: Cone) -> Form:
    """The row holds where the mean is at least weight·σ."""
    return Form(
        -cone.coefficients,
        float(np.clip(cone.limit + 0.9 * row_tolerance(cone.limit, 0.0), -HUGE, HUGE)),
        None,
        cone.risk,
    )


def lenient(matrix: Any, limits: Array) -> Array:
    """The limits of matrix·x ≤ limits over integer variables, with most of the slack that the recheck gives.

    A row of whole numbers has none, but a fraction of a unit admits no point and absorbs rounding.
    """
    limits, sizes = np.clip(limits, -HUGE, HUGE), np.abs(matrix.data)
    whole = by_row(np.logical_and, matrix, is_whole(sizes), True)
    smallest = by_row(np.minimum, matrix, np.where(sizes > 0, sizes, HUGE), 0.0)
    slack: Array = np.where(whole, whole_limit(limits) + 1e-3, limits + 0.9 * row_tolerance(limits, smallest))
    return slack


def cone_weights(cones: list[Cone]) -> Array:
    """A row for each cone: its weight, and the noise of its variance."""
    rows = [(np.clip(cone.weight, -HUGE, HUGE), cone_form(cone).noise()[2]) for cone in cones]
    return np.array(rows, dtype=float).reshape(len(cones), 2)
