"""Families of instances from the literature that the shipped generators do not draw."""

import numpy as np

from frpexp import Problem

PISINGER_CLASSES = (
    "uncorrelated",
    "weakly correlated",
    "strongly correlated",
    "inverse strongly correlated",
    "almost strongly correlated",
    "subset sum",
)
PISINGER_HARD_CLASSES = (
    "similar weights",
    "multiple strongly correlated",
    "profit ceiling",
    "circle",
    "spanner",
)


def pisinger(kind: str, n: int, largest: int, seed: int) -> Problem:
    """A 0-1 knapsack of a class in Pisinger (2005), "Where are the hard knapsack problems?"."""
    rng = np.random.default_rng([seed, n, largest])
    weights, tenth = rng.integers(1, largest + 1, n), largest // 10
    if kind == "uncorrelated":
        profits = rng.integers(1, largest + 1, n)
    elif kind == "weakly correlated":
        profits = np.maximum(weights + rng.integers(-tenth, tenth + 1, n), 1)
    elif kind == "strongly correlated":
        profits = weights + tenth
    elif kind == "inverse strongly correlated":
        profits, weights = weights, weights + tenth
    elif kind == "almost strongly correlated":
        profits = weights + tenth + rng.integers(-(largest // 500), largest // 500 + 1, n)
    elif kind == "subset sum":
        profits = weights
    elif kind == "similar weights":
        profits, weights = rng.integers(1, 1001, n), rng.integers(100 * largest, 100 * largest + 101, n)
    elif kind == "multiple strongly correlated":
        profits = weights + np.where(weights % 6 == 0, 3 * tenth, 2 * tenth)
    elif kind == "profit ceiling":
        profits = 3 * np.ceil(weights / 3)
    elif kind == "circle":
        profits = np.floor(2 / 3 * np.sqrt(4.0 * largest**2 - (weights - 2.0 * largest) ** 2))
    else:
        pair, multiples = rng.integers(0, 2, n), rng.integers(1, 11, n)
        profits, weights = (np.ceil(each[:2] / 5)[pair] * multiples for each in (weights + tenth, weights))
    return Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": profits}],
        constraints=[{"coefficients": weights, "rhs": np.floor(rng.uniform(0.1, 0.9) * weights.sum())}],
    )


def market(n: int, seed: int, observations: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Means and covariance of assets with a market factor, four sector factors and risks of their own.

    With `observations`, the covariance is that of so many sampled returns, and has no exact factors.
    """
    rng = np.random.default_rng([seed, n])
    loadings = np.vstack([rng.uniform(0.05, 0.2, n), rng.normal(0, 0.06, (4, n))])
    covariance = loadings.T @ loadings + np.diag(rng.uniform(0.1, 0.3, n) ** 2)
    if observations:
        covariance = np.cov(rng.multivariate_normal(np.zeros(n), covariance, observations).T)
    return rng.uniform(0.02, 0.1, n) + 0.4 * loadings[0], covariance


def portfolio(
    means: np.ndarray, covariance: np.ndarray, most: int, least: float = 0.0, model: str = "mean_chance"
) -> Problem:
    """Weights that sum to 1, on at most `most` assets, each of them held with at least `least`."""
    n, identity = len(means), np.eye(len(means))
    objective = {
        "sense": "max",
        "coefficients": {"center": np.append(means, np.zeros(n)), "covariance": np.pad(covariance, (0, n))},
    }
    targets = {"variance": float(np.quantile(means, 0.7)), "probability": float(means.min())}
    objective |= {"target": targets[model]} if model in targets else {"confidence": 0.95}
    constraints = [
        {"coefficients": np.repeat([1, 0], n), "sense": "==", "rhs": 1},
        {"coefficients": np.repeat([0, 1], n), "rhs": most},
        {"coefficients": np.hstack([identity, -identity]), "rhs": np.zeros(n)},
    ]
    if least:
        constraints.append({"coefficients": np.hstack([-identity, least * identity]), "rhs": np.zeros(n)})
    variables = {"count": 2 * n, "type": ["continuous"] * n + ["binary"] * n, "upper": 1}
    return Problem(model=model, variables=variables, objectives=[objective], constraints=constraints)


def sparse_rows(kind: str, n: int, m: int, density: float, seed: int) -> Problem:
    """A set `covering` or `packing` problem, in which each row has about `density` of the columns."""
    rng = np.random.default_rng([seed, n, m])
    matrix = rng.random((m, n)) < density
    matrix[np.arange(m), rng.integers(0, n, m)] = matrix[rng.integers(0, m, n), np.arange(n)] = True
    covers = kind == "covering"
    return Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "min" if covers else "max", "coefficients": rng.integers(1, 101, n)}],
        constraints=[{"coefficients": 1.0 * matrix, "sense": ">=" if covers else "<=", "rhs": np.ones(m)}],
    )


def assignment(agents: int, jobs: int, seed: int) -> Problem:
    """A generalised assignment problem of Martello and Toth's type C: equalities beside knapsack rows."""
    rng = np.random.default_rng([seed, agents, jobs])
    needs = rng.integers(5, 26, (agents, jobs))
    loads = np.repeat(np.eye(agents), jobs, axis=1) * needs.ravel()
    return Problem(
        variables={"count": agents * jobs, "type": "binary"},
        objectives=[{"sense": "min", "coefficients": rng.integers(10, 51, agents * jobs)}],
        constraints=[
            {"coefficients": np.tile(np.eye(jobs), agents), "sense": "==", "rhs": np.ones(jobs)},
            {"coefficients": loads, "rhs": np.floor(0.8 * needs.sum(axis=1) / agents)},
        ],
    )
