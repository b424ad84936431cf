"""Seeded uncertainty over a deterministic problem file."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from scipy.special import ndtri

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, located
from frpexp.core.parameters import Range, Share
from frpexp.formats import read_problems
from frpexp.generators.forms import Flexible, Forms, Measure, RiskMeasure, Samples, Shape
from frpexp.generators.uncertainty import (
    Confidence,
    Correlation,
    Level,
    Model,
    Objectives,
    Riskiness,
    Uncertainty,
)
from frpexp.problem import Problem
from frpexp.problem.objective import Objective


def uncertain_file(
    rng: np.random.Generator,
    *,
    file: Path,
    index: Annotated[int, Range(0)] | None = None,
    model: Model = "necessity_max",
    objectives: Objectives | None = None,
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
    """A deterministic file of any format, with seeded uncertainty around its objectives' coefficients.

    The variables and constraints stay as they are. Where `objectives` is more than the file has, each
    further one rearranges the first one's coefficients, the more against their order the more `conflict`.
    """
    forms = Forms(shape, samples, measure, risk_measure, tolerance, flexible)
    uncertainty = Uncertainty(model, risk, fuzziness, correlation, level, confidence, forms)
    base = _deterministic(file, index)
    fuzzy = base.variables.lower >= 0
    aims = [
        {"name": each.name, "sense": each.sense}
        | ({"constant": each.constant} if each.constant else {})
        | uncertainty.objective(rng, each.coefficients.center, fuzzy=fuzzy)
        for each in _objectives(rng, base.objectives, objectives or len(base.objectives), conflict)
    ]
    content: dict[str, Any] = base.to_dict()
    with located(file):
        return uncertainty.problem(rng, content["variables"], aims, content.get("constraints", []))


def _deterministic(file: Path, index: int | None) -> Problem:
    problems = read_problems(file)
    last = len(problems) - 1
    if (index is None and last) or (index or 0) > last:
        raise InputError(f"index: {file} has {last + 1} problem(s); give an index from 0 to {last}")
    problem = problems[index or 0]
    if problem.model != "linear":
        raise InputError(f"{file}: expected a deterministic problem, but its model is '{problem.model}'")
    return problem


def _objectives(
    rng: np.random.Generator, own: list[Objective], count: int, conflict: float
) -> list[Objective]:
    first, more = own[0], []
    for k in range(len(own), count):
        center = _rearranged(rng, first.coefficients.center, conflict)
        more.append(replace(first, name=f"z{k + 1}", coefficients=replace(first.coefficients, center=center)))
    return [*own[:count], *more]


def _rearranged(rng: np.random.Generator, center: Array, conflict: float) -> Array:
    """Each coefficient goes to a variable whose own had the same sign, so a cost stays a cost."""
    correlation, result = 1 - 2 * conflict, center.copy()
    for group in (np.flatnonzero(center > 0), np.flatnonzero(center < 0)):
        order = group[np.argsort(center[group], kind="stable")]
        ranks = ndtri((np.arange(len(order)) + 0.5) / max(len(order), 1))
        noisy = correlation * ranks + np.sqrt(1 - correlation**2) * rng.normal(size=len(order))
        result[order[np.argsort(noisy, kind="stable")]] = center[order]
    return result
