"""Checking a point's promised probabilities by sampling the random parts of its problem."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frpexp.core.arrays import Array
from frpexp.core.parameters import Range, check_value
from frpexp.core.tolerances import TOLERANCE
from frpexp.models.objectives import CRITERIA, risk_of
from frpexp.problem import Problem
from frpexp.problem.constraint import Constraint
from frpexp.problem.numbers import vector
from frpexp.problem.objective import Objective
from frpexp.problem.quantity import Quantity

Event = Callable[[np.random.Generator, int], Array]
"""Draws that many margins; the promise is kept where the margin is not negative."""


class Observation(NamedTuple):
    """How often an objective reached its value, or a constraint held. `mean_value` promises nothing."""

    kind: str
    name: str
    promised: float | None
    observed: float
    standard_error: float


def simulate(problem: Problem, x: ArrayLike, samples: int = 100_000, seed: int = 0) -> list[Observation]:
    """One observation for each objective and constraint that has a random part."""
    samples = check_value(samples, Annotated[int, Range(1)], "samples")
    point, rng = vector(x, problem.n, "x"), np.random.default_rng(seed)
    events = [
        ("objective", objective.name, *_objective_event(problem, objective, point))
        for objective in problem.objectives
        if objective.coefficients.is_random
    ]
    events += [
        (
            "constraint",
            row.name,
            None if problem.model == "mean_value" else row.confidence,
            _row_event(row, point),
        )
        for row in problem.constraints
        if isinstance(row, Constraint) and row.is_random
    ]
    batch = max(1, 2_000_000 // problem.n)
    observations = []
    for kind, name, promised, event in events:
        sizes = (min(batch, samples - done) for done in range(0, samples, batch))
        share = sum(int((event(rng, size) >= -TOLERANCE).sum()) for size in sizes) / samples
        observations.append(Observation(kind, name, promised, share, (share * (1 - share) / samples) ** 0.5))
    return observations


def _sampler(quantity: Quantity, x: Array, pick: Callable[[Quantity], Array]) -> Event:
    """Draws of quantity·x, with each fuzzy number at the value that `pick` takes from it."""
    used = np.flatnonzero(x)
    risk = risk_of(quantity)

    def draw(rng: np.random.Generator, size: int) -> Array:
        total = np.full(size, pick(quantity) @ x)
        if risk.factor is not None:
            total += rng.standard_normal((size, len(risk.factor))) @ risk.factor[:, used] @ x[used]
        elif quantity.is_normal:
            total += rng.normal(0, np.sqrt(risk.variances[used]), (size, len(used))) @ x[used]
        if quantity.distribution is not None:
            total += quantity.distribution.frozen.rvs(size=size, random_state=rng)
        if (factor := quantity.factor) is not None and factor.distribution is not None:
            total += factor.distribution.frozen.rvs(size=size, random_state=rng) * (pick(factor) @ x)
        return total

    return draw


def _mean(quantity: Quantity) -> Array:
    return quantity.mean_value


def _row_event(row: Constraint, x: Array) -> Event:
    left, right = _sampler(row.coefficients, x, _mean), _sampler(row.rhs, np.ones(1), _mean)

    def margin(rng: np.random.Generator, size: int) -> Array:
        room = right(rng, size) - left(rng, size)
        return -np.abs(room) if row.sense == "==" else room if row.sense == "<=" else -room

    return margin


def _objective_event(problem: Problem, objective: Objective, x: Array) -> tuple[float | None, Event]:
    model, s = problem.model, objective.sign
    value = float(CRITERIA[model](objective, problem.variables).value(x))
    level = value if model == "necessity_max" else objective.level or 1.0

    def pick(quantity: Quantity) -> Array:
        if model.startswith("possibility"):
            return quantity.center + s * quantity.reach(level) * quantity.spread(s)
        if model.startswith("necessity"):
            return quantity.center - s * quantity.reach(1 - level) * quantity.spread(-s)
        return quantity.mean_value

    promised, mark = None, value
    if model == "mean_chance":
        promised = objective.confidence
    elif model == "possibility_probability" and objective.goal is not None:
        promised, mark = value, float(objective.goal.threshold(level))
    elif model == "probability":
        promised = value
    elif model != "mean_value" and objective.probability_goal is not None:
        promised = max(0.0, float(objective.probability_goal.threshold(level)))
    if model in ("probability", "necessity_max") and objective.target is not None:
        mark = objective.target
    draw = _sampler(objective.coefficients, x, pick)
    return promised, lambda rng, size: s * (draw(rng, size) + objective.constant - mark)
