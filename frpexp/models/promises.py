"""What a model or a constraint promises about a point, and how samples estimate the same figure."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import TOLERANCE
from frpexp.models.normal import risk_of
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity

Sampler = Callable[[np.random.Generator, int], Array]
"""Draws that many independent values."""

Estimator = Callable[[Array], tuple[float, float]]
"""A figure from the values drawn, and its standard error."""

CrispValues = Callable[[Quantity], Array]
"""The one value at which each fuzzy number counts, such as its mean value or an end of a cut."""


class Promise(NamedTuple):
    """`estimate`, on values from `draw`, should give the figure `promised` or a better one."""

    kind: str
    name: str
    promised: float | None
    draw: Sampler
    estimate: Estimator


def mean_values(quantity: Quantity) -> Array:
    return quantity.mean_value


def sampler(quantity: Quantity, x: Array, crisp: CrispValues = mean_values) -> Sampler:
    """Draws of quantity·x. Each coefficient is drawn, so that the formula for σ(x) is checked too."""
    used = np.flatnonzero(x)
    risk = risk_of(quantity)

    def draw(rng: np.random.Generator, size: int) -> Array:
        total = np.full(size, crisp(quantity) @ x)
        if risk.factor is not None:
            total += rng.standard_normal((size, len(risk.factor))) @ risk.factor[:, used] @ x[used]
        elif quantity.is_normal:
            total += rng.normal(0, np.sqrt(risk.variances[used]), (size, len(used))) @ x[used]
        if quantity.distribution is not None:
            total += quantity.distribution.frozen.rvs(size=size, random_state=rng)
        if (factor := quantity.factor) is not None and factor.distribution is not None:
            total += factor.distribution.frozen.rvs(size=size, random_state=rng) * (crisp(factor) @ x)
        return total

    return draw


def reaches(
    objective: Objective,
    x: Array,
    mark: float,
    probability: float | None,
    crisp: CrispValues = mean_values,
    risk_measure: str = "quantile",
) -> Promise:
    """The promise that the objective at `x` is `mark` or better, with that probability."""
    draw = sampler(objective.coefficients, x, crisp)

    def margin(rng: np.random.Generator, size: int) -> Array:
        return objective.sign * (draw(rng, size) + objective.constant - mark)

    terms = float(np.abs(crisp(objective.coefficients)) @ np.abs(x)) + abs(objective.constant)
    return Promise("objective", objective.name, probability, margin, reliability(risk_measure, terms))


def reliability(risk_measure: str, terms: float) -> Estimator:
    """The confidence with which margins are not negative, in the sense of the risk measure.

    `terms` is the size of the terms that a margin is the sum of.
    """

    def estimate(margins: Array) -> tuple[float, float]:
        # A margin that does not vary is a plain row, and gets the tolerance of one.
        if np.ptp(margins) <= TOLERANCE**2 * terms:
            return float(margins.min() >= -TOLERANCE * terms), 0.0
        return _buffered_reliability(margins) if risk_measure == "cvar" else sample_mean(margins >= 0)

    return estimate


def sample_mean(values: Array | Mask) -> tuple[float, float]:
    return float(values.mean()), float(values.std()) / math.sqrt(len(values))


def _buffered_reliability(margins: Array) -> tuple[float, float]:
    """The largest α at which the worst 1 − α of the margins still have a mean of 0 or more.

    1 − α is the buffered failure probability of Rockafellar and Royset. It equals the mean of
    max(0, 1 − margin/q), where q is the best margin of that tail, and this gives its standard error.
    """
    ordered = np.sort(margins)
    count = int(np.count_nonzero(np.cumsum(ordered) < 0))
    if count in (0, len(ordered)):
        return float(count == 0), 0.0
    failure, error = sample_mean(np.maximum(1 - margins / ordered[count], 0.0))
    return 1 - failure, error
