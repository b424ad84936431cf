"""The integer knapsacks of Kato and Sakawa's relaxation study, their section V.D."""

import numpy as np

from frpexp.generators.ranges import Amount, Natural, Size, Whole, check_size, reals, wholes
from frpexp.problem import Problem


def integer_knapsack(
    rng: np.random.Generator,
    *,
    n: Size = 50,
    m: Size = 10,
    upper: Natural | tuple[Natural, Natural] = 20,
    gamma: Amount | tuple[Amount, Amount] = (5, 10),
    costs: tuple[Whole, Whole] = (-999, 0),
    weights: tuple[Whole, Whole] = (0, 999),
) -> Problem:
    """Kato and Sakawa's integer knapsack: min c·x with A·x ≤ b, where bᵢ = γᵢ·Σⱼaᵢⱼ.

    γ is drawn for each constraint: one γ for a whole instance does not give their Table I.
    """
    check_size(m, n, "the constraints")
    objective = wholes(rng, costs, n, "costs")
    matrix = wholes(rng, weights, (m, n), "weights")
    strictness = reals(rng, gamma, m, "gamma")
    bounds = wholes(rng, upper, n, "upper")
    # The left sides are whole, so rounding down loses no point.
    capacities = np.floor(strictness * matrix.sum(axis=1))
    if (capacities < 0).any():
        # Zero is infeasible, so make room for the point near γ in every variable.
        capacities = np.maximum(capacities, matrix @ np.minimum(np.round(strictness.mean()), bounds))
    return Problem(
        variables={"count": n, "type": "integer", "upper": upper if isinstance(upper, int) else bounds},
        objectives=[{"name": "cost", "sense": "min", "coefficients": objective}],
        constraints=[{"coefficients": matrix, "rhs": capacities}],
    )
