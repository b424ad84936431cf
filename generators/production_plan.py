"""Production plans with fuzzy random profits, usage rates and resources, as in Nematian's example."""

import numpy as np

from frpexp.core.parameters import Share
from frpexp.generators.forms import Flexible, Forms, Measure, RiskMeasure, Samples, Shape
from frpexp.generators.ranges import Size, Tightness, check_size, wholes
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


def production_plan(
    rng: np.random.Generator,
    *,
    n: Size = 5,
    m: Size = 3,
    objectives: Objectives = 2,
    model: Model = "mean_chance",
    integer: bool = False,
    tightness: Tightness = 0.5,
    risk: Riskiness = 0.25,
    fuzziness: Share = 0.15,
    correlation: Correlation = 0.0,
    conflict: Share = 0.7,
    level: Level = 0.6,
    confidence: Confidence = 0.9,
    shape: Shape | None = None,
    samples: Samples | None = None,
    measure: Measure | None = None,
    risk_measure: RiskMeasure = "quantile",
    tolerance: Share = 0.0,
    flexible: Flexible = "verdegay",
) -> Problem:
    """How much to make of n products from m resources, all fuzzy random, after Nematian.

    Each product has a demand as its upper bound, and a resource covers `tightness` of all demand.
    """
    check_size(m, n, "the constraints")
    forms = Forms(shape, samples, measure, risk_measure, tolerance, flexible)
    uncertainty = Uncertainty(model, risk, fuzziness, correlation, level, confidence, forms)
    demand = wholes(rng, (5, 15), n, "demand")
    usage = wholes(rng, (1, 6), (m, n), "usage")
    constraints = [
        {"name": f"resource {i + 1}", **uncertainty.row(rng, row, float(np.ceil(tightness * row @ demand)))}
        for i, row in enumerate(usage)
    ]
    gains = np.round(10 + 40 * conflicting(rng, objectives, n, conflict))
    names = ["profit", "quality", *(f"z{k + 1}" for k in range(2, objectives))]
    aims = [
        {"name": names[k], "sense": "max", **uncertainty.objective(rng, row)} for k, row in enumerate(gains)
    ]
    variables = {"count": n, "type": "integer" if integer else "continuous", "upper": demand}
    return uncertainty.problem(rng, variables, aims, constraints)
