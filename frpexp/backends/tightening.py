"""Tightening bounds and big-M coefficients from the rows (Savelsbergh 1994).

A solver takes an integer variable for whole within 1e-6, and in a row x ≤ 10⁹·y that opens x to a thousand.
If the other rows keep x under 200, the row x ≤ 200·y has the same integer points and no such leak.
"""

import math
from dataclasses import replace

import numpy as np

from frpexp.backends.subproblem import Subproblem
from frpexp.core.arrays import Array, Mask
from frpexp.program import Program
from frpexp.program.bounds import CANCELLATION
from frpexp.program.rows import row_of_entries, with_entries

WORTHWHILE = 10.0
"""A bound or a coefficient is changed where it shrinks by this factor. The rest is left to presolve."""

MARGIN = 0.1
"""A continuous variable's implied bound is widened by this share, lest it nearly meet its row."""


def tightened(subproblem: Subproblem, cutoff: float = -math.inf) -> Subproblem | None:
    """A subproblem that keeps every valid point whose objective reaches `cutoff`; None if there is none."""
    limited = subproblem
    if cutoff > -math.inf:
        limited = subproblem.with_rows(subproblem.objective[None, :], cutoff - subproblem.offset, np.inf)
    lower, upper = limited.region.implied_bounds
    if (lower > upper).any():
        return None
    widened = MARGIN * ~subproblem.integer * (lower < upper)
    lower = np.maximum(lower - widened * np.abs(np.nan_to_num(lower)), subproblem.lower)
    upper = np.minimum(upper + widened * np.abs(np.nan_to_num(upper)), subproblem.upper)
    reduced, relied_on = _with_smaller_coefficients(subproblem, lower, upper)
    width = subproblem.upper - subproblem.lower
    changed = relied_on | (WORTHWHILE * (upper - lower) < np.where(np.isfinite(width), width, 0.0))
    changed |= (lower == upper) | (subproblem.integer & np.isinf(width))
    changed &= (lower != subproblem.lower) | (upper != subproblem.upper)
    if not changed.any():
        return reduced
    return replace(
        reduced,
        lower=np.where(changed, lower, subproblem.lower),
        upper=np.where(changed, upper, subproblem.upper),
    )


def without_big_m(program: Program) -> Program:
    """The program with its big-M coefficients cut, for a method that works on its relaxation.

    The valid points are the same. A program without such a coefficient is returned as it is.
    """
    if not program.integer.any() or not program.matrix.nnz:
        return program
    rows = program.matrix, program.row_lower, program.row_upper
    reduced = tightened(Subproblem(np.zeros(program.n), program.lower, program.upper, program.integer, *rows))
    if reduced is None or reduced.matrix is program.matrix:
        return program
    kept = np.isfinite(reduced.row_lower) | np.isfinite(reduced.row_upper)
    if not (reduced.matrix - program.matrix)[kept].count_nonzero():
        return program
    bounded = replace(program, lower=reduced.lower, upper=reduced.upper)
    return replace(bounded, matrix=reduced.matrix, row_lower=reduced.row_lower, row_upper=reduced.row_upper)


def _with_smaller_coefficients(subproblem: Subproblem, lower: Array, upper: Array) -> tuple[Subproblem, Mask]:
    """The subproblem with its big-M coefficients cut, and the variables on whose bounds that relies.

    If a row a·x ≤ b can be passed by d at most, an integer variable one step from its worst bound already
    satisfies it with a coefficient of d. With d ≤ 0 the row is redundant, and is freed.
    """
    matrix, (row_lower, row_upper) = subproblem.matrix, subproblem.region.row_limits
    row, column, m = row_of_entries(matrix), matrix.indices, matrix.shape[0]
    side = np.isfinite(row_upper) * 1.0 - np.isfinite(row_lower)
    limit = np.where(side > 0, row_upper, np.where(side < 0, -row_lower, 0.0))
    a = side[row] * matrix.data
    worst = np.where(a > 0, upper[column], np.where(a < 0, lower[column], 0.0))
    terms = np.bincount(row, np.abs(a * worst), m) + np.abs(limit)
    rounding = np.where(subproblem.region.whole_rows & (terms < 2.0**53), 0.0, CANCELLATION * terms)
    excess = np.where(side != 0, np.bincount(row, a * worst, m) - limit + rounding, np.inf)
    redundant = excess <= 0
    too_large = subproblem.integer[column] & (np.abs(a) > WORTHWHILE * excess[row]) & ~redundant[row]
    cut = np.zeros(len(a))
    cut[too_large] = a[too_large] - np.sign(a[too_large]) * excess[row[too_large]]
    moved = np.bincount(row[too_large], cut[too_large] * worst[too_large], m)
    changed = redundant | (np.bincount(row[too_large], minlength=m) > 0)
    is_rounded = (row_lower != subproblem.row_lower) | (row_upper != subproblem.row_upper)
    if not (changed | is_rounded).any():
        return subproblem, np.zeros(subproblem.n, dtype=bool)
    limit = np.where(redundant, np.inf, limit - moved + np.where(moved != 0, rounding, 0.0))
    # Written as ±d, not as a − cut, which would round.
    entries = np.where(too_large, np.copysign(excess[row], matrix.data), matrix.data) * ~redundant[row]
    reduced = replace(
        subproblem,
        matrix=with_entries(matrix, entries) if changed.any() else matrix,
        row_lower=np.where(side < 0, -limit, row_lower),
        row_upper=np.where(side > 0, limit, row_upper),
    )
    return reduced, np.bincount(column[changed[row]], minlength=subproblem.n) > 0
