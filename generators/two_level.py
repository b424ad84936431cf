"""Two-level integer problems in the shape of Kato and Sakawa's example, their section VI."""

from typing import Annotated, Any

import numpy as np
from scipy.special import ndtri

from frpexp.core import limits
from frpexp.core.arrays import Array
from frpexp.core.parameters import Range, Share
from frpexp.generators.forms import Flexible, Forms, Measure, RiskMeasure, Samples, Shape
from frpexp.generators.ranges import Natural, Size, Tightness, check_size, rounded, wholes
from frpexp.generators.uncertainty import (
    Confidence,
    Correlation,
    Level,
    Model,
    Riskiness,
    Uncertainty,
    conflicting,
)
from frpexp.problem import Problem

_LARGEST_COST = 10
_ROW_CONFIDENCES = (0.8, 0.85, 0.9, 0.95)


def two_level(
    rng: np.random.Generator,
    *,
    n: Annotated[int, Range(2, limits.VARIABLES)] = 30,
    m: Size = 10,
    model: Model = "probability",
    upper: Natural = 30,
    negative: Share = 0.3,
    tightness: Tightness = 0.5,
    risk: Riskiness = 1.0,
    fuzziness: Share = 0.2,
    correlation: Correlation = 0.0,
    conflict: Share = 0.5,
    level: Level = 0.6,
    confidence: Confidence = 0.9,
    shape: Shape | None = None,
    samples: Samples | None = None,
    measure: Measure | None = None,
    risk_measure: RiskMeasure = "quantile",
    tolerance: Share = 0.0,
    flexible: Flexible = "verdegay",
) -> Problem:
    """Two decision makers' costs over integer variables and chance constraints, after Kato and Sakawa.

    The share `negative` of the constraints has a negative right-hand side, which makes zero infeasible.
    """
    check_size(m, n, "the constraints")
    forms = Forms(shape, samples, measure, risk_measure, tolerance, flexible)
    uncertainty = Uncertainty(model, risk, fuzziness, correlation, level, confidence, forms)
    # The point with this value in every variable meets every row, which keeps the instance feasible.
    planted = max(1, round(0.8 * tightness * upper))
    demands = rng.permutation(m) < round(negative * m)
    constraints = [_row(rng, n, is_demand, planted, tightness * upper, model) for is_demand in demands]
    costs = np.round(_LARGEST_COST * (2 * conflicting(rng, 2, n, conflict) - 1)) + 0.0
    # A cost near 0 is as uncertain as any other.
    scale = np.full(n, _LARGEST_COST / 2)
    objectives = [
        {"name": f"{owner} level", "sense": "min", **uncertainty.objective(rng, row, scale)}
        for owner, row in zip(("upper", "lower"), costs, strict=True)
    ]
    owners = ["upper"] * (n // 2) + ["lower"] * (n - n // 2)
    variables = {"count": n, "type": "integer", "upper": upper, "owner": owners}
    return uncertainty.problem(rng, variables, objectives, constraints, {"ratio": [0.75, 0.85]})


def _row(
    rng: np.random.Generator, n: int, is_demand: bool, planted: int, room: float, model: str
) -> dict[str, Any]:
    """A constraint that the point with `planted` in every variable meets, with its confidence."""
    coefficients = _positive_in_sum(rng, n) * (-1 if is_demand else 1) + 0.0
    limit = float(coefficients.sum()) * (0.75 * planted if is_demand else max(room, planted))
    confidence = float(rng.choice(_ROW_CONFIDENCES))
    std = rounded(abs(limit) * rng.uniform(0.003, 0.02), 2)
    if model == "linear":
        return {"coefficients": coefficients, "rhs": limit}
    center = rounded(limit + float(ndtri(confidence)) * std, 5, np.ceil)
    return {"coefficients": coefficients, "rhs": {"center": center, "std": std}, "confidence": confidence}


def _positive_in_sum(rng: np.random.Generator, n: int) -> Array:
    while (row := wholes(rng, (-10, 35), n, "coefficients")).sum() <= 0:
        pass
    return row
