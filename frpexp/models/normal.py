"""Linear forms with normal coefficients, as several models and the chance constraints use them."""

import numpy as np

from frpexp.core.arrays import Array
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity
from frpexp.program.criteria import Fractile
from frpexp.program.risk import Risk


def risk_of(quantity: Quantity, constant: float = 0.0) -> Risk:
    """σ(x) of quantity·x, with a further variance `constant` that does not depend on x."""
    if quantity.covariance is not None:
        return Risk.from_covariance(quantity.covariance, constant)
    return Risk(np.zeros(len(quantity.center)) if quantity.std is None else quantity.std**2, None, constant)


def fractile(objective: Objective, means: Array, safety_factor: float = 0.0) -> Fractile:
    """means·x − s·safety_factor·σ(x): the objective, that many standard deviations to its bad side."""
    s = objective.sign
    if safety_factor == 0 or not objective.coefficients.is_normal:
        return Fractile(s, s * means, s * objective.constant)
    return Fractile(s, s * means, s * objective.constant, safety_factor, risk_of(objective.coefficients))
