"""Numbers of very different sizes within one row, which no change of units brings together."""

import itertools
import os

import numpy as np
import pytest
from scipy import stats

import frpexp

SEEDS = range(300 if os.environ.get("FRPEXP_LONG") else 8)
OTHERS = [("exact", {"backend": name}) for name in ("tree", "highs", "scip", "cbc")]
OTHERS += [(name, {}) for name in ("hybrid", "relaxation", "bisection", "minlp", "fractional", "pla")]
OTHERS += [("ga", {"generations": 20, "min_generations": 5}), ("memetic", {"evaluations": 300})]


def check(content, optimum, seed, tolerance):
    """Default `exact` proves the maximum, and three of the others in turn claim nothing false."""
    problem, slack = frpexp.Problem.from_dict(content), tolerance * abs(optimum)
    result = frpexp.solve(problem, time_limit=30)
    assert result.status == "optimal", result
    assert abs(result.objective - optimum) <= slack, (result, optimum)
    for method, parameters in (OTHERS[(3 * seed + turn) % len(OTHERS)] for turn in range(3)):
        result = frpexp.solve(problem, method, parameters=parameters, time_limit=1)
        label = (method, parameters, result, optimum)
        assert result.status in ("optimal", "feasible", "relaxed", "no_solution", "unsupported"), label
        assert result.bound is None or result.bound >= optimum - slack, label
        assert result.objective is None or result.objective <= optimum + slack, label
        assert result.status != "optimal" or result.objective >= optimum - slack, label


def corners(n):
    return np.array(list(itertools.product((0, 1), repeat=n)))


@pytest.mark.parametrize("seed", SEEDS)
def test_knapsacks_of_huge_whole_numbers_that_differ_in_their_last_digits(seed):
    rng, n = np.random.default_rng([seed, 1]), 15
    capacity, m = 10 ** int(rng.integers(6, 14)), int(rng.integers(1, 4))
    sizes = np.where(np.arange(n) < 11, capacity >> rng.integers(1, 5, n), 0)
    profits, weights = sizes + rng.integers(1, 100, n), sizes + rng.integers(1, 100, (m, n))
    points = corners(n)
    optimum = int((points @ profits)[(points @ weights.T <= capacity).all(axis=1)].max())
    content = {
        "variables": {"count": n, "type": "binary"},
        "objectives": [{"sense": "max", "coefficients": profits}],
        "constraints": [{"coefficients": row, "rhs": capacity} for row in weights],
    }
    check(content, optimum, seed, 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_few_items_that_dwarf_the_others(seed):
    rng, n = np.random.default_rng([seed, 2]), 15

    def drawn(low, high):
        return rng.uniform(low, high, n).round(2) * 10.0 ** (rng.integers(3, 10, n) * (rng.random(n) < 0.15))

    mean, std, weights = drawn(-20, 90), drawn(1, 20), np.array([drawn(5, 60), drawn(5, 60)])
    limits = weights @ (rng.random(n) < 0.5) + 17.005
    points = corners(n)
    # A point that fits only by a row's tolerance may be found or not, so a problem with one has no one truth.
    excess = (points @ weights.T - limits) / limits
    values = points @ mean - stats.norm.ppf(0.9) * np.sqrt(points @ std**2)
    optimum, lenient = (values[(excess <= share).all(axis=1)].max() for share in (0, 1e-9))
    content = {
        "model": "mean_chance",
        "variables": {"count": n, "type": "binary"},
        "objectives": [{"sense": "max", "coefficients": {"center": mean, "std": std}, "confidence": 0.9}],
        "constraints": [{"coefficients": row, "rhs": rhs} for row, rhs in zip(weights, limits, strict=True)],
    }
    check(content, optimum, seed, 1.5e-6 + (lenient - optimum) / (optimum or 1))


# Seed 10 gives HiGHS a row whose entries span 4e15.
@pytest.mark.parametrize("seed", sorted({*SEEDS, 10}))
def test_fixed_charges_with_a_big_m_that_no_row_can_cut(seed):
    """Each demand is met from the cheapest open plant, and nothing but its cost limits what a plant makes."""
    rng, plants, customers = np.random.default_rng([seed, 3]), 4, 3
    unit, big = 10.0 ** rng.integers(-4, 5), 10.0 ** rng.integers(8, 15)
    fixed, costs = rng.uniform(50, 400, plants).round(1), rng.uniform(1, 30, (plants, customers)).round(1)
    demands = rng.uniform(1, 20, customers).round(1)
    least = min(fixed @ y + demands @ costs[y == 1].min(axis=0) for y in corners(plants)[1:])
    links = np.hstack([np.kron(np.eye(plants), np.ones(customers)), -big * np.eye(plants)])
    supplies = np.hstack([np.tile(np.eye(customers), plants), np.zeros((customers, plants))])
    content = {
        "variables": {"count": links.shape[1], "type": ["continuous"] * costs.size + ["binary"] * plants},
        "objectives": [{"sense": "max", "coefficients": -np.append(costs.ravel() / unit, fixed)}],
        "constraints": [
            {"coefficients": links, "rhs": 0},
            {"coefficients": supplies, "sense": ">=", "rhs": demands * unit},
        ],
    }
    check(content, -least, seed, 1.5e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_whole_shares_of_a_large_budget_do_as_well_as_fractions(seed):
    rng, n = np.random.default_rng([seed, 4]), 4
    budget, mean, std = 10.0 ** rng.integers(7, 12), rng.uniform(0.08, 0.15, n), rng.uniform(0.02, 0.1, n)
    objective = {"sense": "max", "coefficients": {"center": mean, "std": std}, "target": 0.05 * budget}
    content = {
        "model": "probability",
        "variables": {"count": n, "type": "integer"},
        "objectives": [objective],
        "constraints": [{"coefficients": np.ones(n), "sense": "==" if seed % 2 else "<=", "rhs": budget}],
    }
    # The tangency portfolio of independent assets.
    check(content, stats.norm.cdf(np.linalg.norm((mean - 0.05) / std)), seed, 1.5e-6)


def test_a_named_solver_outside_its_range_keeps_a_true_bound_and_names_the_row():
    rng, n = np.random.default_rng(0), 14
    sizes = np.where(np.arange(n) < 11, 10**10 >> rng.integers(1, 5, n), 0) + rng.integers(1, 100, (2, n))
    problem = frpexp.Problem(
        variables={"count": n, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": sizes[0]}],
        constraints=[{"name": "budget", "coefficients": sizes[1], "rhs": 10**10}],
    )
    result = frpexp.solve(problem, parameters={"backend": "highs"})
    assert result.status == "feasible"
    assert result.bound >= frpexp.solve(problem, "enumerate").objective
    assert "the constraint budget" in result.message


@pytest.mark.parametrize("seed", range(len(SEEDS) + 4))
def test_rounding_noise_in_a_large_whole_objective_cuts_off_no_optimum(seed):
    """A subset sum with a planted solution: every relaxation's value is the optimum, but for noise."""
    rng = np.random.default_rng([seed, 60])
    weights = rng.integers(1, 10**6, 60)
    optimum = int(weights[rng.random(60) < 0.7].sum())
    problem = frpexp.Problem(
        variables={"count": 60, "type": "binary"},
        objectives=[{"sense": "max", "coefficients": weights}],
        constraints=[{"coefficients": weights, "rhs": optimum}],
    )
    result = frpexp.solve(problem, parameters={"backend": "highs", "options": {"mip_max_nodes": 30}})
    assert result.bound == optimum
    assert (result.status == "optimal") == (result.objective == optimum)
