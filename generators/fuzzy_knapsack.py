"""Knapsacks with uncertain profits: one objective as in Hasuike et al., several as in Sakawa et al."""

from typing import Any

import numpy as np

from frpexp.core.parameters import Share
from frpexp.generators.forms import Flexible, Forms, Measure, RiskMeasure, Samples, Shape
from frpexp.generators.ranges import Natural, Size, Tightness, check_size, wholes
from frpexp.generators.uncertainty import (
    Confidence,
    Correlation,
    Level,
    Model,
    Objectives,
    Riskiness,
    Uncertainty,
    conflicting,
)
from frpexp.problem import Problem


def fuzzy_knapsack(
    rng: np.random.Generator,
    *,
    n: Size = 50,
    m: Size = 5,
    model: Model = "necessity_max",
    upper: Natural = 1,
    tightness: Tightness = 0.5,
    risk: Riskiness = 0.3,
    fuzziness: Share = 0.15,
    correlation: Correlation = 0.0,
    level: Level = 0.6,
    confidence: Confidence = 0.9,
    shape: Shape | None = None,
    samples: Samples | None = None,
    measure: Measure | None = None,
    risk_measure: RiskMeasure = "quantile",
    tolerance: Share = 0.0,
    flexible: Flexible = "verdegay",
) -> Problem:
    """A 0-1 knapsack with random fuzzy profits, after Hasuike et al.; an integer one if `upper` > 1."""
    forms = Forms(shape, samples, measure, risk_measure, tolerance, flexible)
    uncertainty = Uncertainty(model, risk, fuzziness, correlation, level, confidence, forms)
    variables, constraints = _knapsack(rng, n, m, upper, tightness)
    profit = {
        "name": "profit",
        "sense": "max",
        **uncertainty.objective(rng, wholes(rng, (10, 100), n, "profits")),
    }
    return uncertainty.problem(rng, variables, [profit], constraints)


def multiobjective_knapsack(
    rng: np.random.Generator,
    *,
    n: Size = 30,
    m: Size = 3,
    objectives: Objectives = 3,
    model: Model = "possibility_probability",
    upper: Natural = 1,
    tightness: Tightness = 0.5,
    risk: Riskiness = 0.3,
    fuzziness: Share = 0.15,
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
    """A 0-1 knapsack with several fuzzy random objectives, after Sakawa et al."""
    forms = Forms(shape, samples, measure, risk_measure, tolerance, flexible)
    uncertainty = Uncertainty(model, risk, fuzziness, correlation, level, confidence, forms)
    variables, constraints = _knapsack(rng, n, m, upper, tightness)
    profits = np.round(10 + 90 * conflicting(rng, objectives, n, conflict))
    aims = [{"sense": "max", **uncertainty.objective(rng, row)} for row in profits]
    return uncertainty.problem(rng, variables, aims, constraints)


def _knapsack(
    rng: np.random.Generator, n: int, m: int, upper: int, tightness: float
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    check_size(m, n, "the constraints")
    weights = wholes(rng, (1, 100), (m, n), "weights")
    # Every item fits by itself, so that the empty knapsack is never the only point.
    capacities = np.maximum(np.floor(tightness * upper * weights.sum(axis=1)), weights.max(axis=1))
    kind = {"type": "binary"} if upper == 1 else {"type": "integer", "upper": upper}
    return {"count": n, **kind}, [{"coefficients": weights, "rhs": capacities}]
