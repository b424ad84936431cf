"""Flexible rows as fuzzy goals, after Zimmermann.

A row a·x ≤ b with the tolerance t has the membership 1 up to b, which falls linearly to 0 at b + t. Where
the row states no level, this membership joins the objectives' in the minimum that is maximised.
"""

from collections.abc import Iterator

import numpy as np

from frpexp.core import limits
from frpexp.core.errors import InputError
from frpexp.models.base import model_of
from frpexp.models.rows import SIDES, inequalities
from frpexp.problem import Problem
from frpexp.problem.constraint import Block
from frpexp.problem.goal import Goal
from frpexp.program.cone import Cone
from frpexp.program.criteria import Fractile
from frpexp.program.membership import Membership


def row_memberships(problem: Problem) -> tuple[Membership, ...]:
    """A membership for each flexible row without a level, and two for such an equality."""
    return tuple(_membership(cone, tolerance) for cone, tolerance in _open_inequalities(problem))


def _membership(cone: Cone, tolerance: float) -> Membership:
    """The row's slack is a criterion to be maximised, and its goal rises from −tolerance to 0."""
    slack = Fractile(1, -cone.coefficients, cone.limit, cone.weight, cone.risk)
    return Membership(slack, Goal(1, np.array([-tolerance, 0.0]), np.array([0.0, 1.0])))


def _open_inequalities(problem: Problem) -> Iterator[tuple[Cone, float]]:
    """A tolerance of 0 is left out: every valid point meets such a row in full."""
    for index, row in enumerate(problem.constraints):
        if row.tolerance is None or row.level is not None:
            continue
        if not isinstance(row, Block):
            if row.tolerance > 0:
                yield from ((cone, row.tolerance) for cone in inequalities(model_of(problem), row))
            continue
        flexible = np.flatnonzero(row.tolerance)
        if len(flexible) * problem.n > limits.DENSE_ENTRIES:
            raise InputError(
                f"constraints[{index}].tolerance: {len(flexible):,} flexible rows without a level pass the "
                f"limit of {limits.DENSE_ENTRIES:,} dense numbers; give them a 'level'"
            )
        for i, coefficients in zip(flexible, row.matrix[flexible].toarray(), strict=True):
            for side in SIDES[row.senses[i]]:
                yield Cone(side * coefficients, side * float(row.rhs[i])), float(row.tolerance[i])
