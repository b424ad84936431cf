"""What each model needs of a problem, and what it refuses."""

import math

import numpy as np

from frpexp.core.errors import InputError
from frpexp.problem.constraint import Constraint
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity
from frpexp.problem.variables import Variables

NEEDS = {
    "linear": (),
    "mean_value": (),
    "mean_chance": ("confidence",),
    "probability": ("target",),
    "possibility_probability": ("goal", "level"),
    "possibility_fractile": ("level", "probability_goal"),
    "necessity_fractile": ("level", "probability_goal"),
    "necessity_max": ("target", "probability_goal"),
}
_UNCERTAIN = [model for model in NEEDS if model != "linear"]
_NORMAL = [model for model in _UNCERTAIN if model != "possibility_probability"]
_TAKEN_IN_OBJECTIVE = {
    "factor": ["mean_value", "possibility_probability"],
    "std": _NORMAL,
    "covariance": _NORMAL,
}
_TAKEN_IN_ROW = {"factor": ["mean_value"]}


def check_objective(model: str, objective: Objective, variables: Variables, place: str) -> None:
    coefficients = objective.coefficients
    _check_parts(model, coefficients, _TAKEN_IN_OBJECTIVE, f"{place}.coefficients")
    _check_spreads(coefficients, variables, f"{place}.coefficients")
    for key in NEEDS[model]:
        if getattr(objective, key) is None and (key != "confidence" or coefficients.is_random):
            raise InputError(f"{place}: the model '{model}' needs the key '{key}'")
    if model == "possibility_probability" and coefficients.factor is None:
        raise InputError(f"{place}.coefficients: the model '{model}' needs the key 'factor'")
    if "level" in NEEDS[model]:
        key = "goal" if "goal" in NEEDS[model] else "probability_goal"
        goal = getattr(objective, key)
        threshold = goal.sign * goal.threshold(objective.level)
        if threshold == math.inf:
            raise InputError(f"{place}.{key}: it never reaches the level {objective.level:g}")
        if threshold == -math.inf or (key == "probability_goal" and threshold == 0):
            raise InputError(f"{place}.{key}: every value reaches the level {objective.level:g}")


def check_constraint(model: str, row: Constraint, variables: Variables, place: str) -> None:
    _check_parts(model, row.coefficients, _TAKEN_IN_ROW, f"{place}.coefficients")
    _check_parts(model, row.rhs, _TAKEN_IN_ROW, f"{place}.rhs")
    _check_spreads(row.coefficients, variables, f"{place}.coefficients")
    if model == "mean_value" or not row.is_random:
        return
    if row.sense == "==":
        raise InputError(f"{place}: a random equality holds with probability 0; use <= or >=")
    if row.rhs.distribution is not None and row.coefficients.is_random:
        raise InputError(f"{place}: with a 'distribution' on the right, the coefficients must not be random")
    if row.confidence is None:
        raise InputError(f"{place}: a row with a random part needs the key 'confidence'")


def _check_parts(model: str, quantity: Quantity, taken: dict[str, list[str]], place: str) -> None:
    for part in quantity.parts:
        models = taken.get(part, _UNCERTAIN)
        if model not in models:
            raise InputError(
                f"{place}.{part}: the model '{model}' does not take '{part}' here; "
                f"the models that do: {', '.join(models)}"
            )
    if model == "mean_value" and not np.isfinite(quantity.expectation).all():
        raise InputError(f"{place}: the distribution has no finite mean, which 'mean_value' needs")


def _check_spreads(quantity: Quantity, variables: Variables, place: str) -> None:
    for j in np.flatnonzero((quantity.left + quantity.right > 0) & (variables.lower < 0))[:1]:
        raise InputError(
            f"{place}: a spread multiplies {variables.names[j]}, which must then be non-negative; "
            f"its lower bound is {variables.lower[j]:g}"
        )
    if quantity.factor is not None:
        _check_spreads(quantity.factor, variables, f"{place}.factor")
