"""Checking what is promised of a point, by sampling the uncertain parts of its problem."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frpexp.core.arrays import Array
from frpexp.core.parameters import Range, check_value
from frpexp.core.tolerances import TOLERANCE
from frpexp.models.base import Model, model_of
from frpexp.models.promises import Promise, reliability, sample_mean, sampler
from frpexp.models.rows import SIDES, crisp_values
from frpexp.models.slacks import promised_allowance
from frpexp.problem import Problem
from frpexp.problem.constraint import Constraint
from frpexp.problem.numbers import vector
from frpexp.problem.quantity import Quantity

_NUMBERS_A_BATCH = 2_000_000
"""How many coefficients are drawn at once, which takes 16 MB."""

_MOST_SAMPLES = 200_000_000
"""One number is kept for each sample, so these take 1.6 GB."""


class Observation(NamedTuple):
    """One promise, beside what the samples show.

    Attributes:
        kind: `objective`, `constraint`, or `target` for the mean that a model holds to its target.
        name: The name of the objective or the constraint.
        promised: A probability, or the degree of a fuzzy row; for a model of moments, the variance or the
            mean. None where the model promises nothing.
        observed: The same figure, estimated from the samples.
        standard_error: The standard error of that estimate.
    """

    kind: str
    name: str
    promised: float | None
    observed: float
    standard_error: float


def simulate(problem: Problem, x: ArrayLike, samples: int = 100_000, seed: int = 0) -> list[Observation]:
    """Check by sampling each promise that the problem's model makes about a point.

    A random objective or constraint is drawn, and the share of draws that keep the promise is counted.
    Under `cvar`, the observed figure is the largest confidence at which the mean of the worst draws keeps
    it. For a fuzzy row with a `measure`, cuts are drawn, and the observed figure is the row's degree.

    Args:
        problem: The problem.
        x: The point, with a number for each variable. It need not be valid.
        samples: How many draws each promise gets.
        seed: The seed of the draws.

    Returns:
        An observation for each promise: those of the objectives first, and then those of the constraints.

    Raises:
        InputError: If `x` has the wrong length, or `samples` is not from 1 to 200,000,000.

    Example:
        >>> profit = {"sense": "max", "coefficients": {"center": [5], "std": [2]}, "confidence": 0.9}
        >>> problem = frpexp.Problem(model="mean_chance", variables={"count": 1}, objectives=[profit])
        >>> (seen,) = frpexp.simulate(problem, [3])
        >>> seen.promised, round(seen.observed, 2)
        (0.9, 0.9)
    """
    samples = check_value(samples, Annotated[int, Range(1, _MOST_SAMPLES)], "samples")
    point, rng = vector(x, problem.n, "x"), np.random.default_rng(seed)
    batch = max(1, _NUMBERS_A_BATCH // problem.n)
    observations = []
    for promise in _promises(problem, point):
        sizes = (min(batch, samples - done) for done in range(0, samples, batch))
        values = np.concatenate([promise.draw(rng, size) for size in sizes])
        observations.append(
            Observation(promise.kind, promise.name, promise.promised, *promise.estimate(values))
        )
    return observations


def _promises(problem: Problem, x: Array) -> list[Promise]:
    model = model_of(problem)
    promises = []
    for objective in problem.objectives:
        if objective.coefficients.is_random:
            value = float(model.criterion(objective, problem.variables).value(x))
            promises += model.promises(objective, x, value)
    for row in problem.constraints:
        if not isinstance(row, Constraint):
            continue
        if row.is_random:
            promises.append(_chance_promise(model, row, x))
        # In a chance constraint the level is part of the event, which the promise above covers.
        if row.measure != "mean" and not model.is_chance_constraint(row):
            promises.append(_degree_promise(model, row, x))
    return promises


def _chance_promise(model: Model, row: Constraint, x: Array) -> Promise:
    """The row holds with its confidence, with the fuzzy numbers at the values that its measure names."""
    # The random parts are drawn around the mean values, once for both sides of an equality.
    left, right = sampler(row.coefficients, x), sampler(row.rhs, np.ones(1))
    at_means = row.rhs.mean_value[0] - row.coefficients.mean_value @ x
    shifts = {}
    for side in SIDES[row.sense]:
        a, b = crisp_values(row, side)
        shifts[side] = b[0] - a @ x - at_means
    allowance = promised_allowance(model, row, x)

    def margin(rng: np.random.Generator, size: int) -> Array:
        slack = right(rng, size) - left(rng, size)
        least: Array = np.min([side * (slack + shift) for side, shift in shifts.items()], axis=0)
        return least + allowance

    if not model.is_chance_constraint(row):
        return Promise("constraint", row.name, None, margin, reliability("quantile", _terms(row, x)))
    return Promise(
        "constraint", row.name, row.confidence, margin, reliability(row.risk_measure, _terms(row, x))
    )


def _degree_promise(model: Model, row: Constraint, x: Array) -> Promise:
    """The row holds to its level, by its measure.

    For a level drawn uniformly from (0, 1), the possibility is the chance that some values in the cuts at
    that level meet the row, and the necessity is the chance that all of them do.
    """
    allowance = promised_allowance(model, row, x) + TOLERANCE * _terms(row, x)

    def holds(rng: np.random.Generator, size: int) -> Array:
        levels = rng.random(size)
        a_low, a_high = _cuts(row.coefficients, x, levels)
        b_low, b_high = _cuts(row.rhs, np.ones(1), levels)
        excesses = {1: (a_low - b_high, a_high - b_low), -1: (b_low - a_high, b_high - a_low)}
        least, most = np.max([excesses[side] for side in SIDES[row.sense]], axis=0)
        possible, necessary = (least <= allowance).astype(float), (most <= allowance).astype(float)
        degrees = {"possibility": possible, "necessity": necessary, "credibility": (possible + necessary) / 2}
        chosen: Array = degrees[row.measure]
        return chosen

    return Promise("constraint", row.name, row.level, holds, sample_mean)


def _cuts(quantity: Quantity, x: Array, levels: Array) -> list[Array]:
    """The low and the high ends of the cuts of quantity·x, with its random parts at their expectation."""
    return [
        quantity.with_expected_parts(quantity.core_end(side)) @ x
        + side * quantity.inverse_shape(levels) * (quantity.spread(side) @ x)
        for side in (-1, 1)
    ]


def _terms(row: Constraint, x: Array) -> float:
    """The size of the row's terms at `x`, which its tolerance is a share of."""
    a = row.coefficients
    return float(np.maximum(np.abs(a.cut_end(-1, 0.0)), np.abs(a.cut_end(1, 0.0))) @ np.abs(x))
