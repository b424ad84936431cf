"""How each constraint stands at a point."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from frpexp.core.arrays import Array
from frpexp.core.tolerances import TOLERANCE
from frpexp.models.objectives import risk_of
from frpexp.models.rows import chance_constraint
from frpexp.problem import Problem
from frpexp.problem.constraint import Block, Constraint


class Standing(NamedTuple):
    """`slack` is the room left in the deterministic form; `probability` is for chance constraints."""

    name: str
    slack: float
    probability: float | None = None
    confidence: float | None = None


def standings(problem: Problem, x: Array) -> list[Standing]:
    found: list[Standing] = []
    for row in problem.constraints:
        if isinstance(row, Block):
            room = row.rhs - row.matrix @ x
            found += map(Standing, row.names, map(_slack, room.tolist(), row.senses))
        elif problem.model == "mean_value" or not row.is_random:
            found.append(
                Standing(
                    row.name, _slack(row.rhs.expectation[0] - row.coefficients.expectation @ x, row.sense)
                )
            )
        else:
            slack = -float(chance_constraint(row).excess(x))
            found.append(Standing(row.name, slack, _probability(row, x), row.confidence))
    return found


def _slack(room: float, sense: str) -> float:
    return float({"<=": room, ">=": -room, "==": -abs(room)}[sense]) + 0.0


def _probability(row: Constraint, x: Array) -> float:
    room = float(row.rhs.mean_value[0] - row.coefficients.mean_value @ x)
    if row.rhs.distribution is not None:
        law = row.rhs.distribution.frozen
        return float(law.sf(-room) if row.sense == "<=" else law.cdf(-room))
    sigma = float(np.hypot(risk_of(row.coefficients)(x), 0.0 if row.rhs.std is None else row.rhs.std[0]))
    slack = _slack(room, row.sense)
    return float(ndtr(slack / sigma)) if sigma > 0 else float(slack >= -TOLERANCE)
