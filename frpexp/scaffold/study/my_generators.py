"""Your generators. Each is one function that draws from `rng` and from nothing else."""

import numpy as np

import frpexp


def risky_projects(rng: np.random.Generator, *, n: int = 30, confidence: float = 0.9) -> frpexp.Problem:
    """Choose projects under a budget, for the best return that is reached with the given confidence."""
    costs = rng.integers(10, 100, n)
    returns = costs * rng.uniform(0.8, 1.6, n)
    uncertain = {"center": returns, "std": returns * rng.uniform(0.1, 0.5, n)}
    return frpexp.Problem(
        model="mean_chance",
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": uncertain, "confidence": confidence}],
        constraints=[{"coefficients": costs, "rhs": costs.sum() // 2}],
    )
