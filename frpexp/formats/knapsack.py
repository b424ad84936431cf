"""What the knapsack readers share."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from frpexp.core.arrays import Array
from frpexp.problem import Problem


def knapsack(
    name: str,
    profits: Array,
    weights: ArrayLike,
    capacities: ArrayLike,
    optimum: float | None = None,
) -> Callable[[], Problem]:
    """A function that builds a 0-1 knapsack. With several objectives, `profits` has a row for each."""
    return partial(
        Problem,
        name=name,
        variables={"count": profits.shape[-1], "type": "binary"},
        objectives=[{"sense": "max", "coefficients": row} for row in np.atleast_2d(profits)],
        constraints=[{"coefficients": np.atleast_2d(weights), "rhs": np.atleast_1d(capacities)}],
        best_known=optimum,
    )
