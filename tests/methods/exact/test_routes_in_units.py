"""The property test on units, on problems of the shapes that the specialised routes of `exact` take.

The truth comes from enumeration: of all points, or of all sets of assets with SciPy's SLSQP on each.
"""

import itertools
import os

import numpy as np
import pytest
from scipy import optimize, stats

import frpexp
from tests import units
from tests.methods.test_units import false_claim

SCALE = 25 if os.environ.get("FRPEXP_LONG") else 1


def one_row(rng, *, chance):
    """Coefficients of any sign that are whole, decimal or neither, in a row of either sense."""
    n, top = (10, 1) if rng.random() < 0.5 else (6, 3)
    low = -int(top > 1 and rng.random() < 0.3)
    gain, weights = (
        rng.uniform(-20 * (rng.random() < 0.4), 60, n).round(rng.choice([0, 2, 15])) for _ in range(2)
    )
    points = np.array([*itertools.product(range(low, top + 1), repeat=n)], dtype=float)
    side, sign, load = int(rng.choice([1, 1, -1])), int(rng.choice([1, -1])), points @ weights
    row = {"coefficients": (side * weights).tolist(), "sense": "<=" if side > 0 else ">="}
    rhs_std = 0.0
    if chance:
        std, rhs_std = rng.uniform(0, 30, n) * (rng.random(n) < 0.8), float(rng.choice([0, 9]))
        load = load + stats.norm.ppf(0.9) * np.sqrt(points**2 @ std**2 + rhs_std**2)
        row |= {"coefficients": {"center": row["coefficients"], "std": std.tolist()}, "confidence": 0.9}
    limit = round(float(np.quantile(load, rng.random() ** 2))) - 20 * int(rng.random() < 0.1)
    row["rhs"] = {"center": side * limit, "std": rhs_std} if rhs_std else side * limit
    fits = load <= limit + 1e-10
    return {
        "model": "mean_chance" if chance else "linear",
        "variables": {"count": n, "type": ["integer"] * n, "lower": [low] * n, "upper": [top] * n},
        "objectives": [
            {"sense": "max" if sign > 0 else "min", "coefficients": (sign * gain).tolist(), "constant": 0}
        ],
        "constraints": [row],
    }, sign * float((points @ gain)[fits].max()) if fits.any() else "infeasible"


def portfolio(rng):
    """Up to k of 6 assets, at times with least holdings, short sales, fees or a singular covariance."""
    n, most, kind = (
        6,
        int(rng.integers(2, 4)),
        rng.choice(["mean_chance", "probability", "variance", "limit"]),
    )
    low, high = rng.choice([0.0, 0.15, -0.3]), rng.choice([0.45, 0.7, 1.0])
    mean, root = rng.uniform(0.04, 0.2, n), rng.normal(0.03, 0.08, (4, n))
    covariance = root.T @ root + np.diag(rng.uniform(0.02, 0.15, n) ** 2) * (rng.random() < 0.8)
    fees, z = rng.uniform(0, 0.01, n) * rng.integers(2), stats.norm.ppf(0.9)
    target = float(np.median(mean)) if kind == "variance" else 0.01
    values = []
    for held in (list(c) for k in range(1, most + 1) for c in itertools.combinations(range(n), k)):

        def gain(x, held=held):
            return mean[held] @ x - fees[held].sum()

        def sigma(x, held=held):
            return np.sqrt(x @ covariance[np.ix_(held, held)] @ x)

        merit, slack = {
            "mean_chance": (lambda x: gain(x) - z * sigma(x), lambda x: 1.0),
            "probability": (lambda x: (gain(x) - target) / sigma(x), lambda x: 1.0),
            "variance": (lambda x: -sigma(x), lambda x: gain(x) - target),
            "limit": (gain, lambda x: gain(x) - z * sigma(x) + 0.05),
        }[kind]
        x = optimize.minimize(
            lambda x, merit=merit: -merit(x),
            np.full(len(held), 1 / len(held)),
            method="SLSQP",
            bounds=[(low, high)] * len(held),
            constraints=[{"type": "eq", "fun": lambda x: x.sum() - 1}, {"type": "ineq", "fun": slack}],
            options={"ftol": 1e-14, "maxiter": 60},
        ).x
        if abs(x.sum() - 1) < 1e-9 and slack(x) > -1e-9:
            values.append(float(merit(x)))
    uncertain = {"center": [*mean, *-fees], "covariance": np.pad(covariance, (0, n)).tolist()}
    objective = {"sense": "max", "coefficients": uncertain, "constant": 0}
    links = np.block([[np.eye(n), -high * np.eye(n)], [-np.eye(n), low * np.eye(n)]])
    rows = [{"coefficients": link, "sense": "<=", "rhs": 0} for link in links.tolist()]
    rows += [{"coefficients": [1] * n + [0] * n, "sense": "==", "rhs": 1}]
    rows += [{"coefficients": [0] * n + [1] * n, "sense": "<=", "rhs": most}]
    if kind == "limit":
        rows += [{"coefficients": uncertain, "sense": ">=", "rhs": -0.05, "confidence": 0.9}]
        objective["coefficients"] = uncertain["center"]
    else:
        objective |= {"confidence": 0.9} if kind == "mean_chance" else {"target": target}
    value = {"probability": stats.norm.cdf, "variance": np.square}.get(kind, float)
    return {
        "model": "mean_chance" if kind == "limit" else str(kind),
        "variables": {
            "count": 2 * n,
            "type": ["continuous"] * n + ["binary"] * n,
            "lower": [min(low, 0.0)] * n + [0] * n,
            "upper": [1] * 2 * n,
        },
        "objectives": [objective],
        "constraints": rows,
    }, float(value(max(values))) if values else "infeasible"


FAMILIES = {
    "linear row": (lambda rng: one_row(rng, chance=False), "knapsack", 150),
    "chance row": (lambda rng: one_row(rng, chance=True), "knapsack", 100),
    "portfolio": (portfolio, "perspective", 40),
}


def trial(family, seed):
    """The result of the family's route on one problem in awkward units, and what is false in it."""
    draw, backend, _ = FAMILIES[family]
    rng = np.random.default_rng([seed, 17])
    plain, optimum = draw(rng)
    while True:
        content, scales, factor, shift = units._awkward(plain, rng)
        # Further rows would take a knapsack off its route. Without the row behind it, a bound is not idle.
        if backend == "knapsack":
            content["constraints"], content["variables"] = content["constraints"][:1], plain["variables"]
        # A chance row that is there twice has two risks, which no such route takes.
        risks = sum("confidence" in row for row in content["constraints"])
        if risks < 2 and max(units._numbers(content)) < units.LARGEST:
            break
    factor, shift = {"probability": (1, 0), "variance": (factor**2, 0)}.get(plain["model"], (factor, shift))
    sign = -1 if plain["model"] == "variance" or plain["objectives"][0]["sense"] == "min" else 1
    result = frpexp.solve(frpexp.Problem.from_dict(content), parameters={"backend": backend}, time_limit=20)
    # The point's value is the recheck's own concern, so the case does not say that it has continuous
    # variables.
    case = units.Case(content, {"variables": {"type": []}}, optimum, optimum, sign, scales, factor, shift)
    return result, false_claim(result, case)


@pytest.mark.parametrize("family", FAMILIES)
def test_no_claim_is_false_and_the_route_settles_nearly_all(family):
    trials = [trial(family, seed) for seed in range(SCALE * FAMILIES[family][2])]
    assert [(seed, fault) for seed, (_, fault) in enumerate(trials) if fault] == []
    left = [
        (seed, each.message)
        for seed, (each, _) in enumerate(trials)
        if each.status not in ("optimal", "infeasible")
    ]
    assert len(left) <= 0.03 * len(trials), left
