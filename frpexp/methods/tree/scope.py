"""The rows as the tree gets them, and the range of numbers in which its proofs hold."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from frpexp.backends.subproblem import Subproblem
from frpexp.backends.tightening import tightened
from frpexp.backends.trusted_range import TIGHT_SPREAD, Spread
from frpexp.core.tolerances import NOISE
from frpexp.program import Program


@lru_cache(maxsize=1)
def tightened_rows(program: Program) -> Subproblem:
    """The linear rows with their big-M coefficients cut, in the box that all constraints imply."""
    lower, upper = program.box()
    implied = replace(program.whole_region, lower=lower, upper=upper).implied_bounds
    if (implied[0] <= implied[1]).all():
        lower, upper = implied
    linear = (program.integer, program.matrix, program.row_lower, program.row_upper)
    rows = Subproblem(np.zeros(program.n), lower, upper, *linear)
    return tightened(rows) or rows


def doubt(program: Program) -> str:
    """Why the tree's proofs do not hold for numbers as far apart as this program's; else nothing.

    It works to 1e-9 of each row's largest entry and rechecks each point exactly, so large whole numbers
    are no trouble, but entries of very different sizes are.
    """
    rows = tightened_rows(program)
    free = rows.lower < rows.upper
    named = [*zip(np.abs(rows.matrix.toarray()), program.row_names, strict=True)]
    named += [(cone.sizes, cone.name) for cone in program.all_cones]
    for criterion in program.criteria:
        named += [(cone.sizes, "") for cone in criterion.level_set(0.5)]
    for sizes, name in named:
        used = sizes[free & (sizes > NOISE * sizes.max())]
        if len(used) and (ratio := sizes.max() / used.min()) > TIGHT_SPREAD:
            return Spread(ratio, f"the constraint {name}" if name else "the objective").doubt
    return ""
