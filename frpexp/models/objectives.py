"""The criterion that each model makes of an objective.

With s = +1 for max and −1 for min, every gain below is multiplied by s, so that more is better.
"""

from collections.abc import Callable
from typing import cast

import numpy as np
from scipy.special import ndtri

from frpexp.core.arrays import Array
from frpexp.problem.distribution import Distribution
from frpexp.problem.goal import Goal
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity
from frpexp.problem.variables import Variables
from frpexp.program.criteria import Criterion, Fractile
from frpexp.program.degree import Degree
from frpexp.program.probabilities import FactorProbability, NormalProbability
from frpexp.program.risk import Risk


def risk_of(quantity: Quantity, constant: float = 0.0) -> Risk:
    if quantity.covariance is not None:
        return Risk.from_covariance(quantity.covariance, constant)
    return Risk(np.zeros(len(quantity.center)) if quantity.std is None else quantity.std**2, None, constant)


def _fractile(objective: Objective, gain: Array, probability: float) -> Fractile:
    """gain·x − Φ⁻¹(probability)·σ(x): the value that is reached with that probability."""
    s, weight = objective.sign, float(ndtri(probability))
    if weight == 0 or not objective.coefficients.is_normal:
        return Fractile(s, gain, s * objective.constant)
    return Fractile(s, gain, s * objective.constant, weight, risk_of(objective.coefficients))


def _hopeful(quantity: Quantity, s: int, level: float) -> Array:
    """s·c + L*(h)·good: the favourable end of the h-cut."""
    return s * quantity.center + quantity.reach(level) * quantity.spread(s)


def _required_probability(objective: Objective) -> float:
    """g*(h)."""
    return float(cast(Goal, objective.probability_goal).threshold(objective.level))


def mean_value(objective: Objective, _: Variables) -> Criterion:
    """E[M(c)]·x: Nematian's M-FMOLP and Er models, and c·x itself where nothing is uncertain."""
    s = objective.sign
    return Fractile(s, s * objective.coefficients.expectation, s * objective.constant)


def mean_chance(objective: Objective, _: Variables) -> Criterion:
    """M(c)·x − s·Φ⁻¹(α)·σ(x): Nematian's Mean & CCP model."""
    return _fractile(
        objective, objective.sign * objective.coefficients.mean_value, objective.confidence or 0.5
    )


def probability(objective: Objective, _: Variables) -> Criterion:
    """Φ(s·(M(c)·x − f) / σ(x)): Kato and Sakawa."""
    s, c, f = objective.sign, objective.coefficients, cast(float, objective.target)
    return NormalProbability(s * c.mean_value, s * (objective.constant - f), risk_of(c))


def possibility_probability(objective: Objective, variables: Variables) -> Criterion:
    """Pr[s·(a·x + t·b·x) ≥ s·goal*(h)], a and b being the favourable ends of the h-cuts: Sakawa et al."""
    s, c, h = objective.sign, objective.coefficients, cast(float, objective.level)
    factor = cast(Quantity, c.factor)
    enough = float(cast(Goal, objective.goal).threshold(h))
    loading = _hopeful(factor, s, h)
    can_rise = ((loading > 0) & (variables.upper > 0)) | ((loading < 0) & (variables.lower < 0))
    can_fall = ((loading < 0) & (variables.upper > 0)) | ((loading > 0) & (variables.lower < 0))
    side = 1 if not can_fall.any() else -1 if not can_rise.any() else 0
    distribution = cast(Distribution, factor.distribution)
    return FactorProbability(
        _hopeful(c, s, h), s * (objective.constant - enough), loading, distribution, side
    )


def possibility_fractile(objective: Objective, _: Variables) -> Criterion:
    """(c + s·L*(h)·good)·x − s·Φ⁻¹(g*(h))·σ(x): Theorem 1 of the two-level fractile paper."""
    gain = _hopeful(objective.coefficients, objective.sign, cast(float, objective.level))
    return _fractile(objective, gain, _required_probability(objective))


def necessity_fractile(objective: Objective, _: Variables) -> Criterion:
    """(c − s·L*(1 − h)·bad)·x − s·Φ⁻¹(g*(h))·σ(x): Hasuike et al., problem (12)."""
    s, c, h = objective.sign, objective.coefficients, cast(float, objective.level)
    return _fractile(
        objective, s * c.center - c.reach(1 - h) * c.spread(-s), _required_probability(objective)
    )


def necessity_max(objective: Objective, _: Variables) -> Criterion:
    """The largest h at which `necessity_fractile` still meets the target: Hasuike et al., problem (17)."""
    s, c, f = objective.sign, objective.coefficients, cast(float, objective.target)
    goal = cast(Goal, objective.probability_goal)
    return Degree(s * c.center, s * (objective.constant - f), c.spread(-s), c.power, risk_of(c), goal)


CRITERIA: dict[str, Callable[[Objective, Variables], Criterion]] = {
    "linear": mean_value,
    "mean_value": mean_value,
    "mean_chance": mean_chance,
    "probability": probability,
    "possibility_probability": possibility_probability,
    "possibility_fractile": possibility_fractile,
    "necessity_fractile": necessity_fractile,
    "necessity_max": necessity_max,
}
