"""The deterministic families follow their papers' recipes."""

import numpy as np
import pytest

import frpexp
from frpexp.generators.drawing import generate


def parts(problem):
    content = problem.to_dict()
    block = content["constraints"][0]
    return [np.array(each) for each in (content["objectives"][0]["coefficients"], *block.values())]


def test_the_integer_knapsack_is_kato_and_sakawas_with_a_gamma_for_each_constraint():
    problem = generate("integer_knapsack")
    costs, weights, capacities = parts(problem)
    gammas = capacities / weights.sum(axis=1)
    assert (problem.n, problem.m, problem.sense) == (50, 10, "min")
    assert (problem.variables.upper == 20).all()
    assert -999 <= costs.min() < costs.max() <= 0 <= weights.min() < weights.max() <= 999
    assert 4.999 < gammas.min() < gammas.min() + 1 < gammas.max() <= 10


def test_every_range_can_be_set_and_includes_its_ends():
    problem = generate("integer_knapsack", n=200, upper=[2, 3], gamma=1.5, costs=[-2, 1], weights=[4, 6])
    costs, weights, capacities = parts(problem)
    assert (set(costs), set(weights.flat), set(problem.variables.upper)) == (
        {-2, -1, 0, 1},
        {4, 5, 6},
        {2, 3},
    )
    assert (capacities == np.floor(1.5 * weights.sum(axis=1))).all()


def test_negative_weights_make_zero_infeasible_but_never_the_problem():
    for number in range(20):
        problem = generate("integer_knapsack", number, n=3, m=6, upper=4, gamma=[1, 9], weights=[-9, 3])
        assert parts(problem)[2].min() < 0
        assert frpexp.solve(problem, "enumerate").status == "optimal"


@pytest.mark.parametrize(
    ("family", "m", "low", "high"),
    [("chu_beasley", 5, 0, 500), ("weakly_correlated", 1, -100, 100), ("strongly_correlated", 1, 100, 100)],
)
def test_profits_follow_the_weights_as_each_family_says(family, m, low, high):
    profits, weights, capacities = parts(
        generate("binary_knapsack", n=2000, m=m, family=family, tightness=0.25)
    )
    excess = profits - weights.mean(axis=0)
    assert (excess.min(), excess.max()) == pytest.approx((low, high), abs=3 if low < high else 0)
    assert profits.min() >= 1
    assert (capacities == weights.sum(axis=1) // 4).all()


def test_uncorrelated_profits_do_not_follow_the_weights():
    profits, weights, _ = parts(generate("binary_knapsack", n=2000, m=1, family="uncorrelated"))
    assert abs(np.corrcoef(profits, weights[0])[0, 1]) < 0.08
