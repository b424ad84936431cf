"""How each constraint stands at a point."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING, TOLERANCE, is_whole
from frpexp.models.base import Model, model_of
from frpexp.models.normal import risk_of
from frpexp.models.rows import SIDES, crisp_values, inequalities
from frpexp.problem import Problem
from frpexp.problem.constraint import Block, Constraint


class Standing(NamedTuple):
    """One constraint at a point.

    Attributes:
        name: The constraint's name.
        slack: How far the deterministic form is from its limit, which includes the tolerance that a
            flexible row may use.
        probability: For a chance constraint, the probability that it holds; a flexible one, to the level
            that it states or else reaches.
        confidence: The confidence that it asks for.
        membership: For a flexible row, the degree to which it is met.
    """

    name: str
    slack: float
    probability: float | None = None
    confidence: float | None = None
    membership: float | None = None


def standings(problem: Problem, x: Array) -> list[Standing]:
    """Every constraint at `x`, in the order written, and then the model's own."""
    model = model_of(problem)
    found: list[Standing] = []
    for row in problem.constraints:
        found += _block_standings(row, x) if isinstance(row, Block) else [_standing(model, row, x)]
    for objective in problem.objectives:
        for own in model.own_rows(objective):
            found.append(Standing(own.name, _without_noise(-float(own.excess(x)), float(own.terms(x)))))
    return found


def promised_allowance(model: Model, row: Constraint, x: Array) -> float:
    """How far past b the row is promised to hold: as its level allows, or else as far as `x` needs."""
    if row.level is not None or row.tolerance is None:
        return row.allowance(0.0)
    return min(max(_excess(model, row, x), 0.0), row.tolerance)


def _excess(model: Model, row: Constraint, x: Array) -> float:
    return max(float(cone.excess(x)) for cone in inequalities(model, row))


def _standing(model: Model, row: Constraint, x: Array) -> Standing:
    excess = _excess(model, row, x)
    terms = max(float(cone.terms(x)) for cone in inequalities(model, row))
    slack, membership = _without_noise(row.allowance(0.0) - excess, terms), _membership(excess, row.tolerance)
    if not model.is_chance_constraint(row):
        return Standing(row.name, slack, membership=membership)
    probability = _probability(row, x, promised_allowance(model, row, x))
    return Standing(row.name, slack, probability, row.confidence, membership)


def _block_standings(block: Block, x: Array) -> list[Standing]:
    differences = (block.matrix @ x - block.rhs).tolist()
    tolerances = [None] * len(differences) if block.tolerance is None else block.tolerance.tolist()
    found = []
    allowances, sizes = block.allowance(0.0).tolist(), (abs(block.matrix) @ np.abs(x)).tolist()
    for name, sense, difference, allowance, tolerance, terms in zip(
        block.names, block.senses, differences, allowances, tolerances, sizes, strict=True
    ):
        excess = max(side * difference for side in SIDES[sense])
        slack = _without_noise(allowance - excess, terms)
        found.append(Standing(name, slack, membership=_membership(excess, tolerance)))
    return found


def _without_noise(slack: float, terms: float) -> float:
    """A binding row has a slack of 0, not of its rounding error. A whole unit is never that."""
    return 0.0 if abs(slack) <= ROUNDING * terms and (slack == 0 or not is_whole(slack)) else slack


def _membership(excess: float, tolerance: float | None) -> float | None:
    return min(max(1 - excess / tolerance, 0.0), 1.0) if tolerance else None


def _probability(row: Constraint, x: Array, allowance: float) -> float:
    (side,) = SIDES[row.sense]
    a, b = crisp_values(row, side)
    slack = side * float(b[0] - a @ x) + allowance
    if row.rhs.distribution is not None:
        law = row.rhs.distribution.frozen
        return float(law.sf(-slack) if side > 0 else law.cdf(slack))
    sigma = float(np.hypot(risk_of(row.coefficients)(x), 0.0 if row.rhs.std is None else row.rhs.std[0]))
    return float(ndtr(slack / sigma)) if sigma > 0 else float(slack >= -TOLERANCE * (np.abs(a) @ np.abs(x)))
