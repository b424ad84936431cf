"""The rows as the tree gets them, and the range of numbers in which its proofs hold."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from frpexp.backends.subproblem import Subproblem
from frpexp.backends.tightening import tightened
from frpexp.backends.trusted_range import TIGHT_SPREAD, Spread
from frpexp.core.tolerances import NOISE
from frpexp.program import Program

PLAIN_WIDTH, PLAIN_SPREAD = 20, 1000
"""Within these there is no idle bound and no big M, and looking for them is a third of a short search."""


@lru_cache(maxsize=1)
def tightened_rows(program: Program) -> Subproblem:
    """The linear rows with their big-M coefficients cut, in the box that all constraints imply."""
    lower, upper = program.box()
    linear = (program.integer, program.matrix, program.row_lower, program.row_upper)
    sizes = np.abs(program.matrix.data[program.matrix.data != 0])
    if (upper - lower).max() <= PLAIN_WIDTH and sizes.max(initial=0) <= PLAIN_SPREAD * sizes.min(
        initial=np.inf
    ):
        return Subproblem(np.zeros(program.n), lower, upper, *linear)
    implied = replace(program.whole_region, lower=lower, upper=upper).implied_bounds
    if (implied[0] <= implied[1]).all():
        lower, upper = implied
    rows = Subproblem(np.zeros(program.n), lower, upper, *linear)
    return tightened(rows) or rows


def doubt(program: Program) -> str:
    """Why the tree's proofs do not hold for numbers as far apart as this program's; else nothing.

    It works to 1e-9 of each row's largest entry and rechecks each point exactly, so large whole numbers
    are no trouble, but entries of very different sizes are.
    """
    rows = tightened_rows(program)
    free = rows.lower < rows.upper
    cones = [*program.all_cones, *(cone for each in program.criteria for cone in each.level_set(0.5))]
    sizes = np.vstack([np.abs(rows.matrix.toarray()), *(cone.sizes for cone in cones)])
    largest = sizes.max(axis=1)
    ratios = largest / np.where(free & (sizes > NOISE * largest[:, None]), sizes, np.inf).min(axis=1)
    if not (ratios > TIGHT_SPREAD).any():
        return ""
    at = int(np.argmax(ratios))
    name = [*program.row_names, *(cone.name for cone in cones)][at]
    return Spread(ratios[at], f"the constraint {name}" if name else "the objective").doubt
