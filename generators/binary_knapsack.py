"""The 0-1 knapsacks of Chu and Beasley and of Pisinger."""

from typing import Literal

import numpy as np

from frpexp.core.arrays import Array
from frpexp.generators.ranges import Natural, Size, Tightness, check_size, wholes
from frpexp.problem import Problem

Family = Literal["chu_beasley", "uncorrelated", "weakly_correlated", "strongly_correlated"]


def binary_knapsack(
    rng: np.random.Generator,
    *,
    n: Size = 100,
    m: Size = 5,
    family: Family = "chu_beasley",
    tightness: Tightness = 0.5,
    max_weight: Natural = 1000,
) -> Problem:
    """A 0-1 knapsack of Chu and Beasley's correlated family, or of one of Pisinger's three classes.

    Each capacity is `tightness` times the sum of its row. With several rows, Pisinger's profits follow an
    item's mean weight.
    """
    check_size(m, n, "the constraints")
    weights = wholes(rng, (1, max_weight), (m, n), "max_weight")
    profits = _profits(rng, family, weights.mean(axis=0), max_weight)
    return Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"name": "profit", "sense": "max", "coefficients": np.maximum(np.round(profits), 1)}],
        constraints=[{"coefficients": weights, "rhs": np.floor(tightness * weights.sum(axis=1))}],
    )


def _profits(rng: np.random.Generator, family: Family, weight: Array, max_weight: int) -> Array:
    n, tenth = len(weight), max_weight // 10
    if family == "chu_beasley":
        return weight + max_weight / 2 * rng.random(n)
    if family == "uncorrelated":
        return wholes(rng, (1, max_weight), n, "max_weight")
    if family == "weakly_correlated":
        return weight + wholes(rng, (-tenth, tenth), n, "max_weight")
    return weight + tenth
